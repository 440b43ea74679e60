"""Reads everything that a plan names."""

import math
from dataclasses import replace

import numpy as np
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entity, Site
from blockplan._model.plan import SETTINGS, Plan
from blockplan._model.stands import Earlier
from blockplan._model.wording import by_cause, listed
from blockplan._read.log import Log
from blockplan._read.maps import anchors
from blockplan._read.maps.footprints import read_footprints, with_footprint
from blockplan._read.maps.layout import outlines_by_entity
from blockplan._read.maps.reader import MapReader
from blockplan._read.maps.site import read_site
from blockplan._read.maps.stand_numbers import numbered
from blockplan._read.maps.vector import read_layer
from blockplan._read.names import Names
from blockplan._read.offline import offline
from blockplan._read.plots.anchors import on_plots
from blockplan._read.source import Source, existing_file, parse_source, read_if_set, several
from blockplan._read.tables.programme import Programme, read_programme
from blockplan._read.tables.ties import read_ties
from blockplan._rules import rules_of
from blockplan._rules.zone import ZONE

Start = tuple[BaseGeometry | None, ...] | None
Numbered = dict[str, Earlier]
_FILES = [name for name, one in SETTINGS.items() if one.kind in ("layer", "layers", "table")]


def read_brief(plan: Plan) -> Brief:
    """The plan's maps and tables, checked. One InputError tells all their problems."""
    log = Log()
    if plan.entities is None:
        log.problem(
            'No programme is given. Add entities = "entities.csv" to the plan, or use --entities.'
        )
    brief = read_what_is_sound(plan, log)
    log.raise_problems()
    assert brief is not None  # nosec B101 # only tells mypy
    return brief


def read_what_is_sound(plan: Plan, log: Log) -> Brief | None:
    """Notes every problem in `log`, and returns as much of the brief as could be read.

    That is None if a map has a problem, and a brief without entities if the programme has one.
    """
    if plan._file is not None:
        log.record(plan._file)
    with offline():
        before, site = len(log.problems), None
        with log.carrying_on():
            site = read_site(plan, log)
        is_map_sound = len(log.problems) == before
        brief = _with_programme(plan, site, log)
    if not (brief and brief.entities):
        _look_for_unread_files(plan, log)
    if brief is None or not is_map_sound:
        return None
    return replace(brief, inputs=tuple(log.inputs), warnings=tuple(by_cause(log.warnings)))


def _with_programme(plan: Plan, site: Site | None, log: Log) -> Brief | None:
    maps = None if site is None else MapReader(site, plan.crs, log)
    bare = None if site is None else Brief(plan, site, (), np.zeros((0, 0)))
    before = len(log.problems)
    programme = read_if_set(plan, "entities", log, read_programme, plan, maps, log)
    if plan.keep and plan.start is None:
        log.problem("keep needs start: the layout in which those entities stay where they are.")
    if programme is None:
        return bare
    names = Names(entity.name for entity in programme.entities)
    entities, start, earlier, start_plots = tuple[Entity, ...](), None, Numbered(), None
    if maps and maps.site.plots:
        site, entities, start_plots = on_plots(plan, programme, names, maps)
    elif maps:
        entities, start, earlier = _anchored(plan, programme, names, maps)
    are_entities_sound = len(log.problems) == before
    gates = [entrance.name for entrance in site.entrances] if site else []
    ties = read_ties(plan, names.names, gates, log)
    if site is None or not are_entities_sound:
        return bare
    brief = Brief(
        plan,
        site,
        entities,
        ties.wishes,
        ties.listed_pairs,
        ties.distance_rules,
        programme.columns,
        start,
        gate_ties=ties.to_gates,
        earlier=earlier,
        start_plots=start_plots,
    )
    for rule in rules_of(brief):
        for warning in rule.warnings(brief):
            log.warn(warning)
    return brief


def _anchored(
    plan: Plan, programme: Programme, names: Names, maps: MapReader
) -> tuple[tuple[Entity, ...], Start, Numbered]:
    """The entities with their zones, footprints and fixed outlines, the start layout, and the
    stand numbers that came with those."""
    log, entities = maps.log, []
    start, earlier = read_if_set(plan, "start", log, _read_start, names, maps) or (None, {})
    fixed = anchors.kept_places(plan.keep, start, names, log) if start else {}
    given, standing = read_if_set(plan, "fixed", log, _read_fixed, names, maps) or ({}, {})
    kept = {names.names[position] for position in fixed.keys() - given.keys()}
    fixed |= given
    footprints = read_if_set(plan, "footprints", log, read_footprints, names, maps) or {}
    for position, entity in enumerate(_zoned(plan, programme, maps)):
        shape = fixed.get(position)
        if position in footprints and shape is None:
            entity = with_footprint(entity, footprints[position], log)
        if math.isnan(entity.area) and shape is not None:
            entity = replace(entity, area=shape.area)
        elif math.isnan(entity.area):
            log.problem(
                f"{programme.places[position]}: '{entity.name}' has no area. Give one, or remove "
                "the row. If it is a formula, open and save the workbook to have it worked out."
            )
        entities.append(replace(entity, fixed=shape))
    anchors.check_fixed(entities, kept, maps.site, log)
    return tuple(entities), start, earlier | standing


def _read_start(source: Source, names: Names, maps: MapReader) -> tuple[Start, Numbered]:
    shapes = outlines_by_entity(layer := read_layer(source, maps.log), names, maps)
    return shapes, numbered(layer, names, dict(enumerate(shapes)))


def _read_fixed(
    source: Source, names: Names, maps: MapReader
) -> tuple[dict[int, BaseGeometry], Numbered]:
    shapes = anchors.fixed_outlines(layer := read_layer(source, maps.log), names, maps)
    return shapes, numbered(layer, names, shapes)


def _zoned(plan: Plan, programme: Programme, maps: MapReader) -> list[Entity]:
    entities, log = list(programme.entities), maps.log
    if plan.zones is None:
        if named := sorted(set(filter(None, map(ZONE.of, entities)))):
            log.problem(
                f"The programme's zone column names {listed(named, 4)}, but no zones are given. "
                "Set zones to a layer of named polygons, or rename the column if it is no rule."
            )
        return entities
    zones = read_if_set(plan, "zones", log, anchors.read_zones, entities, maps)
    if zones is not None:
        for position, place in enumerate(programme.places):
            with log.carrying_on():
                entities[position] = anchors.with_zone(entities[position], zones, place)
    return entities


def _look_for_unread_files(plan: Plan, log: Log) -> None:
    """Reports missing files among those that an earlier problem kept from being read."""
    for setting in (name for name in _FILES if name not in ("site", "entities")):
        for value in several(getattr(plan, setting)):
            missing = Log()
            with missing.carrying_on():
                if (source := parse_source(setting, value)).path:
                    log.record(existing_file(source))
            log.problems.extend(set(missing.problems) - set(log.problems))
