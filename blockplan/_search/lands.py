"""Keeps a group's entities together: by a pull between them, and a cost for a split land."""

import math
from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.board import BORDER
from blockplan._search.compiled import kernel

# Rows of the table of boxes. SLACK is how far an outline may lie inside its box.
LEFT, TOP, RIGHT, BOTTOM, SLACK, PIECE = range(6)
_PULL, _SPREAD = 1.5, 1.0  # a pair is pulled beyond this share of the side of its group's ground
# Counting the pieces of a land takes time by the cube of the entities. Where there are too many for
# that, neighbours of one group are rewarded instead, up to a gap of so many spacings.
_STICKINESS, _NEIGHBOURS = 2.0, 1.5
_NECK = 0.6  # blocks by which others must be further from the ground that joins two entities


class Lands(NamedTuple):
    members: np.ndarray  # of all groups, in a row
    ends: np.ndarray  # where each group's begin there, and the last one's end
    group: np.ndarray  # of each entity, or -1
    spans: np.ndarray  # of each group: the distance beyond which a pair is pulled
    pull: float
    stickiness: float  # 0 where the pieces are counted
    spacing: float  # between entities, were they spread evenly
    on_site: np.ndarray


def new_lands(problem: Problem) -> Lands:
    number = {index: place for place, index in enumerate(problem.order)}
    members = np.array([number[index] for group in problem.groups for index in group], np.int64)
    sizes = np.array(list(map(len, problem.groups)), np.int64)
    group, spacing = np.full(len(number), -1, np.int64), math.sqrt(problem.land.sum() / len(number))
    group[members] = np.repeat(np.arange(len(sizes)), sizes)
    return Lands(
        members,
        np.cumsum([0, *sizes], dtype=np.int64),
        group,
        _SPREAD * spacing * np.sqrt(sizes) / problem.cohesion,
        _PULL * problem.cohesion / max(1, (sizes * (sizes - 1) / 2).sum()),
        _STICKINESS * problem.cohesion / len(number) * (len(number) > problem.most_for_splits),
        spacing,
        np.pad(problem.land if problem.on_site is None else problem.on_site, BORDER),
    )


@kernel
def pull_on(lands: Lands, x: np.ndarray, y: np.ndarray, boxes: np.ndarray, entity: int) -> float:
    group, total, near = lands.group[entity], 0.0, -1.0  # it is its own neighbour
    for member in range(lands.ends[group], lands.ends[group + 1]):
        other = lands.members[member]
        apart = abs(x[other] - x[entity]) + abs(y[other] - y[entity])
        total += max(0.0, apart / lands.spans[group] - 1)
        if lands.stickiness:
            across = max(
                boxes[LEFT, other] - boxes[RIGHT, entity],
                boxes[LEFT, entity] - boxes[RIGHT, other],
                0.0,
            )
            down = max(
                boxes[TOP, other] - boxes[BOTTOM, entity],
                boxes[TOP, entity] - boxes[BOTTOM, other],
                0.0,
            )
            near += max(0.0, 1 - (across + down) / (_NEIGHBOURS * lands.spacing))
    return lands.pull * total - lands.stickiness * near


@kernel
def count_splits(lands: Lands, boxes: np.ndarray) -> int:
    """How many more pieces of ground there are than groups. It may count too many, never fewer."""
    splits = 0
    for group in range(len(lands.spans)):
        first, end = lands.ends[group], lands.ends[group + 1]
        pieces = end - first
        for member in range(first, end):
            boxes[PIECE, lands.members[member]] = member
        for reach in (0.6, 3.0):  # near pairs first, as they are the likeliest to be joined
            for one in range(first, end):
                for other in range(first, one):
                    a, b = lands.members[one], lands.members[other]
                    if boxes[PIECE, a] != boxes[PIECE, b] and _are_joined(
                        lands, boxes, a, b, reach
                    ):
                        old, pieces = boxes[PIECE, a], pieces - 1
                        for member in range(first, end):
                            if boxes[PIECE, lands.members[member]] == old:
                                boxes[PIECE, lands.members[member]] = boxes[PIECE, b]
        splits += pieces - 1
    return splits


@kernel
def _are_joined(lands: Lands, boxes: np.ndarray, a: int, b: int, reach: float) -> bool:
    """If no other entity is as near to the middle of the gap between them, all of it is theirs."""
    left, right = max(boxes[LEFT, a], boxes[LEFT, b]), min(boxes[RIGHT, a], boxes[RIGHT, b])
    top, bottom = max(boxes[TOP, a], boxes[TOP, b]), min(boxes[BOTTOM, a], boxes[BOTTOM, b])
    gap = math.sqrt(max(left - right, 0.0) ** 2 + max(top - bottom, 0.0) ** 2)
    if gap > reach * lands.spacing:
        return False
    x, y = (left + right) / 2, (top + bottom) / 2
    clear = (gap / 2 + max(boxes[SLACK, a], boxes[SLACK, b]) + _NECK) ** 2
    for other in range(len(lands.group)):
        across = max(boxes[LEFT, other] - x, x - boxes[RIGHT, other], 0.0)
        down = max(boxes[TOP, other] - y, y - boxes[BOTTOM, other], 0.0)
        if across * across + down * down < clear and lands.group[other] != lands.group[a]:
            return False
    for end in (a, b):
        to_x = min(max(x, boxes[LEFT, end]), boxes[RIGHT, end]) - x
        to_y = min(max(y, boxes[TOP, end]), boxes[BOTTOM, end]) - y
        for step in range(4):
            row = min(max(int(y + to_y * step / 4), 0), lands.on_site.shape[0] - 1)
            column = min(max(int(x + to_x * step / 4), 0), lands.on_site.shape[1] - 1)
            if not lands.on_site[row, column]:
                return False
    return True
