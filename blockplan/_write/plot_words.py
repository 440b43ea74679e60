"""Plots, floors and what is spare, in words."""

import re
from collections import Counter
from collections.abc import Iterator

from blockplan._model.brief import Brief, Site
from blockplan._model.layout import Layout
from blockplan._model.wording import counted, listed


def about_what_stands(brief: Brief) -> dict[str, str]:
    """For `check`, by heading."""
    site, count = brief.site, len(brief.entities)
    area, kind = sum(plot.shape.area for plot in site.plots), "rooms" if site.building else "booths"
    rows = {"Plots": f"{len(site.plots):,} {kind}, with {area:,.0f} m²"}
    if building := site.building:
        ways = Counter(way.kind for way in building.ways)
        assumed = sum(way.is_assumed for way in building.ways)
        rows["Levels"] = ", ".join(site.levels)
        rows["Passages"] = f"{len(building.passages):,}, with {building.areas.sum() - area:,.0f} m²"
        rows["Doorways"] = f"{ways['doorway']:,}" + f", {assumed:,} of them assumed" * bool(assumed)
        rows["Stairs"] = f"{ways['stair']:,}"
    if count:
        settled = sum(entity.plot is not None for entity in brief.entities)
        rows["Programme"] = f"{count:,} entities, {settled:,} of them pinned, fixed or kept; "
        rows["Programme"] += counted(max(0, len(site.plots) - count), "spare plot")
    return rows


def about_plots(brief: Brief, layout: Layout) -> Iterator[str]:
    if (allocation := layout.allocation) is None:
        return
    site, spare = brief.site, [brief.site.plots[plot].name for plot in allocation.spare]
    floors = f" on {len(site.levels)} floors" if site.levels[1:] else ""
    left = f"{len(spare):,} spare: {listed(spare)}" if spare else "none spare"
    yield f"{counted(len(site.plots), 'plot')}{floors}, {left}."


def plot_noun(brief: Brief) -> str:
    return "room" if brief.site.building else "booth" if brief.kind.is_floor else "pitch"


def plots_counted(brief: Brief) -> str:
    """Such as "30 rooms on 2 floors"."""
    site, noun = brief.site, plot_noun(brief)
    floors = f" on {len(site.levels)} floors" if site.levels[1:] else ""
    return counted(len(site.plots), noun, "pitches" if noun == "pitch" else None) + floors


def floor_name(site: Site, level: int) -> str:
    name = site.levels[level]
    return f"Level {name}" if re.fullmatch(r"-?[0-9.]+", name) else name


def plot_on_floor(site: Site, plot: int) -> str:
    """Its name, with its floor where there are several."""
    name, level = site.plots[plot].name, site.plots[plot].level
    is_said = not site.levels[1:] or name.endswith(f"(level {site.levels[level]})")
    return name if is_said else f"{name} ({floor_name(site, level)})"


def share_text(share: float) -> str:
    """With the places that tell a quiet room from an empty one."""
    return f"{share:.{2 if share < 0.01 else 1 if share < 0.1 else 0}%}"
