"""The records that the hall's kernels work on. Lengths are in blocks.

A strip is the floor between aisles, with a row of stands along one side or two back to back. Its
stands fall into segments, in each of which the rows share one back line. Segments either touch or
have a short cross aisle between them.
"""

import math
from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Movable, Problem
from blockplan._model.tolerances import HAIR
from blockplan._search.form import UNBOUNDED
from blockplan._search.records import record

# `long` and `short` are 0 for a room, which has only an area. `floor` is the least that it takes
# with its share of the aisles, and `front` the length of wall that it must have on one.
# Stands from `first_twin` to `last_twin` in the order by size are alike in size and type.
STAND = record(
    "long short area need floor narrowest max_aspect front",
    "sides frontage rank first_twin last_twin",
)
ANY_SIDE, LONG_SIDE, SHORT_SIDE = range(3)  # a stand's frontage, which must be on an aisle

# `start` and `end` are along `axis`, `near` and `far` across it. `rows` has a bit for the row at
# each of those edges. A lone row may have an aisle only from `front_start` to `front_end`.
# `open_ends` has a bit for each end that is on an aisle, and `through` says how far that runs.
STRIP = record("start end near far front_start front_end", "axis rows open_ends", "through")
START, END, BOTH = 1, 2, 3

# The search chooses `strip`, `row`, `cut`, `corner` (the end that it takes if it needs one),
# `is_turned` (its long side goes back from the aisle) and `is_alone` (none stands at its back).
STALL = record(
    "left top right bottom door_x door_y width least_width depth cost fault",
    "strip row cut corner is_turned is_alone is_through segment ends",
)
JOINED, NEW_SEGMENT, CROSS_AISLE = range(3)  # a stall's cut: what comes before it

# `ends` has a bit for each end at which a stand needs an aisle, and `taken` likewise for each row.
SEGMENT = record(
    "start length",
    "ends is_alone has_aisle",
    "used depth filled pliable head cursor taken",
)
# The least aisle, the step that sizes keep to, and the depth of the shallowest stand.
MEASURES = record("aisle step shallowest metre")

_FRONT = 3.0  # metres of its wall that a stand must have on an aisle, unless it is smaller
OPEN_SHARE = 0.7  # of a side must be on an aisle, for it to be open: a margin over the rule's


class Rows(NamedTuple):
    """Who stands where. The strip after the last is for those that have no place yet."""

    members: np.ndarray  # [strip, position]
    counts: np.ndarray
    stalls: np.ndarray  # STALL, for each stand
    segments: np.ndarray  # scratch, for the strip that is being set


def new_stands(problem: Problem, metre: float, aisle: float) -> np.ndarray:
    stands = np.zeros(len(problem.movable), STAND)
    for stand, entity in zip(stands, problem.movable, strict=True):
        stand["long"], stand["short"] = entity.size or (0, 0)
        stand["area"], stand["need"] = entity.area, entity.need
        stand["front"] = min(_FRONT * metre, math.sqrt(entity.area))
        stand["narrowest"] = max(entity.form.get("narrowest", 0), stand["front"])
        stand["max_aspect"] = entity.form.get("max_aspect", UNBOUNDED)
        stand["sides"], stand["frontage"] = entity.form.get("open_sides", 0), _frontage(entity)
        long, short = entity.size or [math.sqrt(entity.area)] * 2
        cross, back = [(0, 0), (0, 0), (0.5, 0), (1, 0), (1, 0.5)][stand["sides"]]
        stand["floor"] = (long + cross * aisle) * (short + (0.5 + back) * aisle)
    keys = np.column_stack([stands[name] for name in ("area", "long", "sides")]).round(6)
    _, kind, counts = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    stands["rank"][np.argsort(kind, kind="stable")] = np.arange(len(stands))
    stands["last_twin"] = counts.cumsum()[kind] - 1
    stands["first_twin"] = stands["last_twin"] - counts[kind] + 1
    return stands


def new_measures(stands: np.ndarray, aisle: float, step: float, metre: float) -> np.ndarray:
    shallowest = np.where(stands["long"], stands["short"], stands["narrowest"]).min()
    return np.array([(aisle, step, shallowest, metre)], MEASURES)


def _frontage(entity: Movable) -> int:
    frontage = entity.form.get("frontage")
    if not (frontage and entity.size) or entity.size[0] - entity.size[1] < HAIR:
        return ANY_SIDE
    return LONG_SIDE if frontage > sum(entity.size) / 2 else SHORT_SIDE
