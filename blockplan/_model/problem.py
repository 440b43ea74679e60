"""A brief on a grid, as arrays: all that the search is given, and gives back.

Lengths are in blocks.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from blockplan._model.detours import Detours

RIM_POINTS = 32
MOST_CORNERS = 32  # that the free search can give a shape
# Where one entity stands: the (rows, columns) of its blocks.
Blocks = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True, eq=False)
class Mark:
    """An entity's wall must come within `reach` of one of these points."""

    points: np.ndarray  # (x, y)
    reach: float


class Pose(NamedTuple):
    """Where a rectangle or a set outline stands: its centre, its sides, and its turn."""

    x: float
    y: float
    length: float
    breadth: float
    degrees: float  # of its length, anticlockwise on the map from the grid's x
    door: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Turn:
    """A set outline at one angle, with its bounding box's corner at the origin."""

    pose: Pose
    cover: Blocks  # a stack of bands that holds it
    centroid: tuple[float, float]
    rim: np.ndarray  # (x, y) of points on its wall


@dataclass(frozen=True, eq=False)
class Movable:
    """An entity for the search to place."""

    index: int  # in the programme
    need: int
    form: Mapping[str, float] = field(default_factory=dict)  # limits, as _search/form.py has them
    within: int | None = None  # the region that holds all of its blocks
    touches: tuple[int, ...] = ()  # regions that each hold at least one of its blocks
    start: Blocks | None = None
    # For an entity that is not made of blocks:
    area: float = 0.0
    size: tuple[float, float] | None = None  # of a set outline's rectangle, the longer side first
    marks: tuple[Mark, ...] = ()
    shape_ratio: float = 1.0  # of a set outline
    start_pose: Pose | None = None
    turns: tuple[Turn, ...] = ()  # each way that a set outline can stand on the blocks


@dataclass(frozen=True, eq=False)
class Fixed:
    """An entity that keeps its own outline."""

    index: int
    centre: tuple[float, float]
    shape_ratio: float
    blocks: Blocks
    bounds: tuple[float, ...] = (0, 0, 0, 0)


@dataclass(frozen=True, order=True)
class Gap:
    """Bounds on the distance between the walls of two movable entities, by programme index."""

    a: int
    b: int
    least: float
    greatest: float


@dataclass(frozen=True, eq=False)
class Access:
    """Where a walkway can run, for the search to keep every entity reachable.

    A node is a square of `side` open blocks, named by its first (row, column). A walkway fits
    between nodes that are neighbours, and along each link.
    """

    side: int
    always_open: np.ndarray  # [row, column]: blocks to walk on that no entity may take
    sources: np.ndarray  # (n, 2) nodes: one entrance for each separate piece of land
    targets: np.ndarray  # (n, 2) nodes to keep reachable: entrances and fixed entities' doors
    links: np.ndarray  # (n, 2, 2) pairs of nodes joined by a bridge or a narrow passage
    margins: np.ndarray | None = None  # [row, column]: blocks to leave open if there is room


class StreetField(NamedTuple):
    """For each block, [row, column], what follows from the nearest street or existing path."""

    heading: np.ndarray  # in radians, as a pose's turn is measured
    cost: np.ndarray  # of the paving to reach it, in the objective's logarithm
    walking: np.ndarray  # likewise, for an entity that drew all visitors


@dataclass(frozen=True, eq=False)
class Problem:
    """Checks itself when it is made, because the kernels trust every index in it."""

    usable: np.ndarray
    land: np.ndarray
    movable: tuple[Movable, ...]  # the largest first
    fixed: tuple[Fixed, ...]
    attraction: np.ndarray  # in the programme's order, as are the wishes
    wishes: np.ndarray
    regions: tuple[np.ndarray, ...] = ()  # masks, to which `Movable` refers
    gaps: tuple[Gap, ...] = ()
    detours: Detours | None = None
    access: Access | None = None
    gates: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))  # (x, y)
    gate_wishes: tuple[tuple[int, int, float], ...] = ()  # entity, gate and wish
    stops: tuple[int, ...] = ()  # entities, in the order of a visit
    groups: tuple[tuple[int, ...], ...] = ()  # entities that stay together
    cohesion: float = 1.0  # how much harder than usual a group is drawn together
    on_site: np.ndarray | None = None  # [row, column]: land and water
    streets: StreetField | None = None
    warmth: float = 0.0  # how freely a start is changed: 0 is gently, 1 as if there were none
    spare_columns: int = 0  # at the right: land that the curve adds only when it runs out

    is_on_blocks: ClassVar[bool] = True  # as in `Kind`
    counts_stranding: ClassVar[bool] = True  # whether a lone entity far from the rest costs
    most_for_splits: ClassVar[float] = np.inf  # entities, for the pieces of lands to be counted

    def __post_init__(self) -> None:
        for is_sound, demand in _demands(self):
            if not is_sound:
                raise ValueError(f"A problem must have {demand}.")

    @property
    def order(self) -> list[int]:
        """Programme indices as the search numbers them: movable entities, then fixed ones."""
        return [entity.index for entity in self.movable] + [entity.index for entity in self.fixed]

    @property
    def most_moved(self) -> int:
        """How many entities can stand elsewhere than in another layout."""
        return len(self.movable)

    def starting_from(self, layout: Found | None) -> Problem:
        """With this start in place of any other."""
        blocks, poses = (layout.blocks, layout.poses) if layout else ({}, {})
        movable = (
            replace(entity, start=blocks.get(entity.index), start_pose=poses.get(entity.index))
            for entity in self.movable
        )
        return replace(self, movable=tuple(movable))


class Rung(NamedTuple):
    """The best allocation of plots with so many moves from the start."""

    moves: int
    log_objective: float
    plots: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Found:
    """A valid layout: the blocks of each movable entity, by programme index."""

    blocks: dict[int, Blocks]
    log_objective: float | None  # None if it was not found by the plan's own objective
    poses: dict[int, Pose] = field(default_factory=dict)  # where `blocks` only lie under them
    ways: Any = None  # the walkways that it was made for, in the form that its kind of job chose
    plots: tuple[int, ...] = ()  # of each entity, where the site has plots
    rungs: tuple[Rung, ...] = ()  # what was found with other numbers of moves

    def lies_on(self, usable: np.ndarray) -> bool:
        return all(
            columns.max() < usable.shape[1] and usable[rows, columns].all()
            for rows, columns in self.blocks.values()
        )


@dataclass(frozen=True)
class Failure:
    """The nearest miss of a search that found no valid layout, by programme index."""

    unplaced: tuple[int, ...]
    misshapen: tuple[int, ...] = ()
    misplaced: tuple[int, ...] = ()
    split: tuple[int, ...] = ()  # a member of each group that is in pieces
    is_hopeful: bool = True  # a longer search might succeed


def _demands(problem: Problem) -> Iterator[tuple[bool | np.bool_, str]]:
    """Each may rely on those before it."""
    size, count, access = problem.usable.shape, len(problem.order), problem.access

    def is_on_grid(rows: np.ndarray, columns: np.ndarray) -> np.bool_:
        return np.all((rows >= 0) & (rows < size[0]) & (columns >= 0) & (columns < size[-1]))

    masks = [problem.usable, problem.land, *problem.regions]
    if access:
        masks += [mask for mask in (access.always_open, access.margins) if mask is not None]
    is_alike = all(mask.shape == size and mask.dtype == bool for mask in masks)
    yield len(size) == 2 and is_alike, "masks of one size"
    yield problem.land.any(), "land"
    yield 0 <= problem.spare_columns < size[1], "fewer spare columns than columns"
    yield sorted(problem.order) == list(range(count)), "each entity once"
    needs = [entity.need for entity in problem.movable]
    yield min(needs, default=1) > 0, "needs above 0"
    is_roomy = not problem.is_on_blocks or sum(needs) <= problem.usable.sum()
    yield is_roomy, "as many usable blocks as are needed"
    for values, shape in [(problem.attraction, (count,)), (problem.wishes, (count, count))]:
        is_finite = np.all(np.isfinite(values) & (values >= 0))
        yield values.shape == shape and is_finite, "an attraction an entity and a wish a pair"
    yield problem.attraction.any(), "some attraction"
    for entity in problem.movable:
        regions = [*entity.touches, *([] if entity.within is None else [entity.within])]
        yield all(0 <= region < len(problem.regions) for region in regions), "the regions it names"
        yield all(limit >= 0 for limit in entity.form.values()), "limits that are numbers"
        yield entity.start is None or is_on_grid(*entity.start), "its start on the grid"
    for fixed in problem.fixed:
        yield len(fixed.blocks[0]) > 0 and is_on_grid(*fixed.blocks), "fixed entities on the grid"
        yield np.isfinite([*fixed.centre, fixed.shape_ratio]).all(), "measured fixed entities"
    movable = {entity.index for entity in problem.movable}
    yield all(g.a != g.b and {g.a, g.b} <= movable for g in problem.gaps), "gaps between movables"
    wishing = [(entity, gate) for entity, gate, _ in problem.gate_wishes]
    yield all(0 <= e < count and 0 <= g < len(problem.gates) for e, g in wishing), "known gates"
    named = {*problem.stops, *(index for group in problem.groups for index in group)}
    yield named <= set(problem.order), "known stops and groups"
    fields = [*(problem.streets or ()), *([] if problem.on_site is None else [problem.on_site])]
    yield all(values.shape == size for values in fields), "fields of its grid's size"
    if problem.detours:
        district, extra = problem.detours
        is_known = district.min() >= 0 and district.max() < min(extra.shape)
        yield district.shape == size and is_known, "a known district for each block"
    if access:
        nodes = np.concatenate([access.sources, access.targets, access.links.reshape(-1, 2)])
        yield access.side > 0 and is_on_grid(*nodes.T), "its walkways' nodes on the grid"
