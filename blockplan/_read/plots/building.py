"""Joins rooms into a building."""

from collections.abc import Sequence

from blockplan._errors import InputError
from blockplan._model.building import Building, Way
from blockplan._model.plan import Plan
from blockplan._model.plots import Plot
from blockplan._model.shared_walls import THICKEST
from blockplan._model.wording import counted, listed
from blockplan._read.log import Log
from blockplan._read.maps.reader import MapReader
from blockplan._read.plots.levels import Levels
from blockplan._read.plots.ways import WayReader
from blockplan._read.source import parse_source, read_if_set

_MOST_NAMED = 30


def read_building(
    plan: Plan, plots: Sequence[Plot], passages: Sequence[Plot], levels: Levels, maps: MapReader
) -> Building:
    log, reader = maps.log, WayReader([*plots, *passages], levels, maps)
    before, needs_doorways = len(log.problems), len(plots) + len(passages) > len(levels.names)
    doorways = read_if_set(plan, "doorways", log, reader.doorways) or []
    stairs = read_if_set(plan, "stairs", log, reader.stairs) or []
    if plan.assume_doorways:
        doorways += _assumed(reader, doorways, log)
    elif needs_doorways and not doorways and len(log.problems) == before:
        log.problem(
            "No doorway joins two rooms. Give doorways, as points in the walls, or set "
            "assume_doorways to have one assumed in each shared wall. For booths, which nobody "
            "walks through, leave out passages, doorways and stairs."
        )
    if plan.entrances is None:
        raise InputError("Rooms need entrances. Give them as points, on the rooms that they open.")
    entrances = reader.entrances(parse_source("entrances", plan.entrances))
    building = Building(tuple(plots), tuple(passages), (*doorways, *stairs, *entrances))
    if len(log.problems) == before:
        _name_what_is_cut_off(building, levels, log)
    return building


def _assumed(reader: WayReader, drawn: Sequence[Way], log: Log) -> list[Way]:
    assumed = reader.assumed_doorways(drawn)
    where = "each shared wall" + " of a room that has none drawn" * bool(drawn)
    if assumed:
        log.warn(
            f"Assumed {counted(len(assumed), 'doorway')}, in the middle of {where}. Real walks may "
            "be longer. To correct them, edit the result's layer doorways and give it as doorways."
        )
    elif not drawn:
        log.problem(
            f"assume_doorways is set, but no two rooms share a wall of at most {THICKEST:g} m. "
            "Draw the doorways, or the floor between the rooms as passages. If they are booths, "
            "remove the setting."
        )
    return assumed


def _name_what_is_cut_off(building: Building, levels: Levels, log: Log) -> None:
    pairs = list(zip(building.rooms, building.is_reached, strict=True))
    reached_floors = {room.level for room, is_reached in pairs if is_reached}
    remedy = "Add stairs, with level and to_level."
    if len(levels.names) > 2:
        remedy += (
            " Each joins only those two floors: for a lift that stops at every floor, give level "
            f"'{';'.join(levels.names)}' and no to_level."
        )
    for level, name in enumerate(levels.names):
        if level not in reached_floors:
            log.warn(f"Nothing leads to level {name}. {remedy}")
    lost = [room for room, is_reached in pairs if not is_reached]
    if plots := [room.name for room in lost if room in building.plots]:
        log.warn(
            f"Nothing leads from an entrance to {counted(len(plots), 'room')}, which can take no "
            f"entity: {listed(plots, _MOST_NAMED)}. Add a doorway or a stair."
        )
    if passages := [room.name for room in lost if room in building.passages]:
        log.warn(f"Nothing leads from an entrance to these passages: {listed(passages)}.")
