"""One floor of a judged layout as a building of its own, for a print layout to draw."""

from __future__ import annotations

from dataclasses import replace

from blockplan._errors import InputError
from blockplan._model.allocation import allocation_of
from blockplan._model.brief import cut_down
from blockplan._model.building import Building
from blockplan._model.layout import Study
from blockplan._model.tracks import Tracks
from blockplan._read.plots.levels import Levels
from blockplan._write.plot_words import floor_name
from blockplan._write.tracks import tracks_of


def one_floor(study: Study, floor: str) -> Study:
    site, (layout,) = study.brief.site, study.layouts
    if not (site.building and layout.allocation):
        return study
    level, plots = Levels(site.levels).find(floor), layout.allocation.plots
    kept = [entity for entity, plot in enumerate(plots) if site.plots[plot].level == level]
    if level is None or not kept:
        raise InputError(f"This result has nothing on the floor '{floor}'. Choose another floor.")
    own = [n for n, room in enumerate(site.building.rooms) if room.level == level]
    place = {old: new for new, old in enumerate(own)}
    rooms = tuple(replace(site.building.rooms[n], level=0) for n in own)
    ways = tuple(
        replace(way, rooms=tuple(place[n] for n in way.rooms if n in place), level=0, to_level=None)
        for way in site.building.ways
        if level in (way.level, way.to_level)
    )
    count = sum(n < len(site.plots) for n in own)
    doors = (way for way in site.building.ways if way.kind == "entrance")
    alone = replace(
        site,
        plots=rooms[:count],
        levels=(site.levels[level],),
        building=Building(rooms[:count], rooms[count:], ways),
        entrances=tuple(g for g, w in zip(site.entrances, doors, strict=True) if w.level == level),
    )
    brief = replace(cut_down(study.brief, kept), site=alone, start_plots=None)
    drawn = replace(
        layout,
        label=f"{layout.label}, {floor_name(site, level)}",
        shapes=tuple(layout.shapes[entity] for entity in kept),
        allocation=allocation_of(brief, [place[plots[entity]] for entity in kept]),
        circulation=None,
        tracks=_on_floor(tracks_of(study.brief, layout), level, place, kept),
    )
    return replace(study, brief=brief, layouts=(drawn,))


def _on_floor(tracks: Tracks, level: int, place: dict[int, int], kept: list[int]) -> Tracks:
    """Stops and sets keep their numbers, so that the floors' sheets can be read together."""
    return Tracks(
        legs=tuple(leg._replace(level=0) for leg in tracks.legs if leg.level == level),
        stops=tuple((number, place[plot]) for number, plot in tracks.stops if plot in place),
        climbs=tuple((0, point, words) for at, point, words in tracks.climbs if at == level),
        arrows=tuple(
            (number, place[a], place[b]) for number, a, b in tracks.arrows if {a, b} <= place.keys()
        ),
        last_arrowed=tracks.last_arrowed,
        changed={place[plot]: number for plot, number in tracks.changed.items() if plot in place},
        origins={new: tracks.origins[old] for new, old in enumerate(kept) if old in tracks.origins},
    )
