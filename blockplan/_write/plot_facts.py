"""The keys of the JSON object that plots bring. Other plans have none of them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from blockplan._model.allocation import Shortage
from blockplan._model.brief import Brief
from blockplan._model.building import Building
from blockplan._model.changes import changes_of
from blockplan._model.circulation import QUIET, Circulation
from blockplan._model.layout import Layout, Study
from blockplan._write.plot_layers import move_rows

_BUSIEST = 3


def plot_facts(study: Study, layout: Layout) -> dict[str, Any]:
    if (allocation := layout.allocation) is None:
        return {}
    brief, plots = study.brief, study.brief.site.plots
    building, found, has_start = brief.site.building, layout.circulation, brief.start_plots
    pairs = list(zip(brief.names, allocation.plots, strict=True))
    return {
        "plots": {name: plots[plot].name for name, plot in pairs},
        "spare_plots": [plots[plot].name for plot in allocation.spare],
        "rooms": building and found and _rooms(study, building, found, pairs),
        "moved": allocation.moved if has_start else None,
        "moves": move_rows(brief, allocation) if has_start else None,
        "changes": study.at_start
        and {
            one.key: {"before": one.before, "after": one.after, "verdict": one.verdict}
            for one in changes_of(study.at_start, layout)
        },
    }


def standing_facts(brief: Brief, shortages: Sequence[Shortage]) -> dict[str, Any]:
    """For `check`."""
    if not (plots := brief.site.plots):
        return {}
    building, names = brief.site.building, brief.names
    return {
        "plots": {
            "count": len(plots),
            "area": sum(plot.shape.area for plot in plots),
            "levels": list(brief.site.levels),
            "unreached": _unreached(building) if building else None,
            "shortages": [
                {
                    "entities": [names[entity] for entity in shortage.entities],
                    "plots": [plots[plot].name for plot in shortage.plots],
                    "rules": list(shortage.rules),
                }
                for shortage in shortages
            ],
        }
    }


def _unreached(building: Building) -> list[str]:
    return [building.rooms[room].name for room in np.flatnonzero(~building.is_reached)]


def _rooms(
    study: Study, building: Building, found: Circulation, pairs: list[tuple[str, int]]
) -> dict[str, Any]:
    levels, inner = study.brief.site.levels, found.flows[: -len(building.gates)]
    return {
        "levels": list(levels),
        "area": float(building.areas.sum()),
        "mean_walk": found.mean_walk,
        "longest_exit_walk": found.longest_exit_walk,
        "route": found.route_length,
        "quiet_rooms": found.quiet_rooms,
        "quiet": [name for name, plot in pairs if found.passing[plot] < QUIET],
        "busiest_doorway": found.busiest_flow,
        "busiest": [
            {
                "place": building.ways[n].name,
                "level": levels[building.ways[n].level],
                "flow": float(inner[n]),
                "people": found.day and float(found.day.walks_a_minute * inner[n]),
            }
            for n in np.argsort(-inner.round(9), kind="stable")[:_BUSIEST]
        ],
        "assumed_doorways": sum(way.is_assumed for way in building.ways),
        "unreached": _unreached(building),
    }
