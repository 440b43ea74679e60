"""Set outlines in the search: a ready-made shape for each turn, which is only ever shifted."""

import math
from typing import NamedTuple

import numpy as np

from blockplan._model.problem import RIM_POINTS, Blocks, Movable, Pose, Problem
from blockplan._search.board import BORDER
from blockplan._search.compiled import Record, kernel
from blockplan._search.references import copy_record
from blockplan._search.rng import below, between
from blockplan._search.shapes import SHAPE, box, measure, shape_from, shift, squared_gap


class Turns(NamedTuple):
    shapes: np.ndarray  # SHAPE: x and y are the centroid from the top left, and cost is its own
    radians: np.ndarray
    rims: np.ndarray  # [turn, point]: (x, y) from the top left


def new_turns(problem: Problem) -> Turns:
    turns = [(entity, turn) for entity in problem.movable for turn in entity.turns]
    shapes = np.array([shape_from(turn.cover) for _, turn in turns], SHAPE)
    for number, (shape, (entity, turn)) in enumerate(zip(shapes, turns, strict=True)):
        shape["turn"], (shape["x"], shape["y"]) = number, turn.centroid
        shape["cost"] = math.log(entity.shape_ratio)
    rims = np.array([turn.rim for _, turn in turns], float).reshape(-1, RIM_POINTS, 2)
    return Turns(shapes, np.radians([turn.pose.degrees for _, turn in turns]), rims)


def start_of(entity: Movable, first_turn: int, blocks: Blocks, pose: Pose | None) -> np.ndarray:
    """The turn that lies on just these blocks or, failing that, only a hint of where to look."""
    shape = shape_from(blocks)
    own = {*zip(*(side - side.min() for side in blocks), strict=True)} if len(blocks[0]) else None
    for number, turn in enumerate(entity.turns):
        if (
            pose
            and abs(turn.pose.degrees - pose.degrees) < 1e-6
            and own == {*zip(*turn.cover, strict=True)}
        ):
            shape["turn"] = first_turn + number
            return shape
    shape["bands"] = 0
    return shape


def pose_of(entity: Movable, first_turn: int, shape: np.void) -> Pose:
    pose = entity.turns[shape["turn"] - first_turn].pose
    return pose._replace(x=pose.x + shape["left"] - BORDER, y=pose.y + shape["top"] - BORDER)


@kernel
def put_down(
    turns: Turns, shape: Record, spec: Record, rng: Record, x: int, y: int, hugs: bool
) -> None:
    """In its last turn or any other: centred on the block or, if it hugs, with a corner there."""
    turn = shape.turn
    if not spec.first_turn <= turn < spec.end_turn or below(rng, 2):
        turn = between(rng, spec.first_turn, spec.end_turn - 1)
    copy_record(turns.shapes[turn], shape)
    measure(shape, spec.need)
    across, down = shape.right - shape.left, shape.bottom - shape.top
    x -= below(rng, 2) * (across - 1) if hugs else across // 2
    y -= below(rng, 2) * (down - 1) if hugs else down // 2
    shift(shape, x - shape.left, y - shape.top)


@kernel
def measure_turn(turns: Turns, shape: Record, spec: Record) -> None:
    measure(shape, spec.need)
    made = turns.shapes[shape.turn]
    shape.x, shape.y, shape.cost = shape.left + made.x, shape.top + made.y, made.cost


@kernel
def rim_to_point(turns: Turns, shape: Record, x: float, y: float) -> float:
    """The squared distance from the nearest point of its rim, so never less than the true one."""
    least = 1e18
    for point in range(turns.rims.shape[1]):
        across = shape.left + turns.rims[shape.turn, point, 0] - x
        down = shape.top + turns.rims[shape.turn, point, 1] - y
        least = min(least, across * across + down * down)
    return least


@kernel
def rim_to_shape(turns: Turns, shape: Record, other: Record, is_other_turned: bool) -> float:
    least = 1e18
    for point in range(turns.rims.shape[1]):
        x = shape.left + turns.rims[shape.turn, point, 0]
        y = shape.top + turns.rims[shape.turn, point, 1]
        if is_other_turned:
            least = min(least, rim_to_point(turns, other, x, y))
        for band in range(0 if is_other_turned else other.bands):
            least = min(least, squared_gap(box(other, band), (x, y, x, y)))
    return math.sqrt(least)
