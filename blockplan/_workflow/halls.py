"""Poses a hall for the search, and widens its busy aisles."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.brief import Brief
from blockplan._model.floor import floor_of
from blockplan._model.grid import Grid
from blockplan._model.land import buildable_land, fixed_ground
from blockplan._model.layout import Layout
from blockplan._model.problem import Found, Hall, Pose, Problem
from blockplan._walkways.aisles import Aisles
from blockplan._walkways.ground import open_ground

_MUCH_FIXED = 0.25  # of the programme's area: then the fixed entities tell where the aisles are


def pose_hall(brief: Brief, grid: Grid) -> tuple[Hall, list[str]]:
    """With any warnings. Raises InputError if no door can be used."""
    fixed = [entity.fixed for entity in brief.entities]
    bare = Aisles(brief, grid, fixed)
    shut = ", ".join(e.name for e in brief.site.entrances if e not in bare.gates)
    warning = f"No aisle {brief.plan.walkway_width:g} m wide fits from {shut} into the hall."
    if not bare.gates:
        raise InputError(f"{warning} Move the entrances onto open floor, or lower walkway_width.")
    start = [own or shape for own, shape in zip(fixed, brief.start or fixed, strict=True)]
    has_aisles = sum(
        e.area for e, s in zip(brief.entities, start, strict=True) if s
    ) > _MUCH_FIXED * sum(entity.area for entity in brief.entities)
    drawn = (Aisles(brief, grid, start) if brief.start else bare) if has_aisles else None
    if drawn and sum(map(bool, fixed)) > len(fixed) / 2:
        drawn.drop_niches()
    ways = [drawn.way_in(i) for i, own in enumerate(fixed) if own and drawn]
    hall = Hall(
        aisle=bare.width,
        metre=1 / grid.cell_size,
        outline=floor_of(grid.to_blocks(brief.site.land), grid),
        walkable=floor_of(grid.to_blocks(open_ground(brief, fixed)), grid),
        buildable=floor_of(
            grid.to_blocks(buildable_land(brief).difference(fixed_ground(brief))), grid
        ),
        doors=np.array(
            [(*at, (e.width or 0) / grid.cell_size) for e, at in bare.gates.items()]
        ).round(6),
        obstacles=_rectangles(
            grid, shapely.get_parts(brief.site.obstacles.intersection(brief.site.land))
        ),
        standing=_rectangles(grid, fixed),
        drawn_aisles=drawn.rectangles if drawn else np.zeros((0, 4)),
        drawn_fronts=np.array(
            [_corridor(way, bare.width) for way in ways if way is not None]
        ).reshape(-1, 4),
        start={i: _rectangles(grid, [s])[0] for i, s in enumerate(start) if s and not fixed[i]},
    )
    return hall, [f"{warning} It is not used."] if shut else []


def _rectangles(grid: Grid, shapes: list[BaseGeometry | None]) -> np.ndarray:
    bounds = [grid.to_blocks(shape).bounds for shape in shapes if shape and shape.area]
    return np.array(bounds).reshape(-1, 4).round(7)


def _corridor(way: np.ndarray, width: float) -> np.ndarray:
    """The square of floor in front of a door."""
    middle = way[1] + np.sign((way[0] - way[1]).round(6)) * width / 2
    return np.concatenate([middle - width / 2, middle + width / 2])


def with_wider_aisles(
    brief: Brief, grid: Grid, problem: Problem, found: Found, layout: Layout
) -> Problem | None:
    """The same bays and stands, with the spare floor given to the aisles that lack width."""
    from blockplan._search.hall.bays import widened

    network, hall = layout.network, problem.hall
    if not (hall and found.bays and network and network.day and network.day.bottlenecks):
        return None
    boxes = _rectangles(grid, [segment.line.buffer(1e-4) for segment in network.segments])
    people = np.array([segment.people for segment in network.segments])
    needed = np.ceil(2.2 * people / brief.plan.flow_limit) / 2 / grid.cell_size
    needs = []
    for axis, aisles in enumerate(found.bays.aisles):
        is_along = boxes[:, axis + 2] - boxes[:, axis] < 0.01
        is_in = is_along & (aisles[:, :1] < boxes[:, axis]) & (boxes[:, axis] < aisles[:, 1:])
        needs.append((is_in * needed).max(axis=1, initial=0))
    start = {index: _box(pose) for index, pose in found.poses.items()}
    return replace(problem, hall=replace(hall, bays=widened(hall, found.bays, needs), start=start))


def _box(pose: Pose) -> np.ndarray:
    half = (
        np.array([pose.breadth, pose.length] if pose.degrees else [pose.length, pose.breadth]) / 2
    )
    return np.concatenate([pose[:2] - half, pose[:2] + half])
