"""Poses a hall for the search."""

from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._grid.encode import encode
from blockplan._grid.rasterize import rasterize
from blockplan._kinds.hall.aisles import Aisles
from blockplan._kinds.hall.floor import floor_of
from blockplan._kinds.hall.misfits import misfits
from blockplan._kinds.hall.problem import NARROWEST, Hall, HallProblem
from blockplan._kinds.hall.rectangles import NONE, grown, nearest_point, pieces, shared, sides
from blockplan._kinds.posed import Posed, Refusal, bare_site
from blockplan._model.brief import Brief
from blockplan._model.graph import route_to
from blockplan._model.grid import Grid
from blockplan._model.land import buildable_land, fixed_ground
from blockplan._model.layout import Study
from blockplan._model.pillars import pillars_of
from blockplan._model.stand_types import sides_ordered
from blockplan._model.tolerances import CLEAR_HALF, NOISE, PAVED_HALF
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.reach import Reachable

_MUCH_STANDS = 0.25  # of the programme's area: then what stands tells where the aisles are
_GIVEN_LENGTH = 4  # aisle widths. Floor that is kept free serves as an aisle if it is so long
_WALL_LENGTH = 2  # aisle widths. An obstacle that is longer, and thin, is an inner wall
_THIN = 25  # its perimeter squared over its area, which is 25 for sides of 4 to 1


grid_for = rasterize


def pose(study: Study) -> Posed | Refusal:
    (study, bare), brief, grid = bare_site(study), study.brief, study.grid
    free = (buildable_land(brief) - fixed_ground(brief)).buffer(0)  # without stray lines
    beyond, doorways = _beyond_reach(brief)
    hall = _hall(bare, grid, free - beyond - doorways, beyond)
    smallest = min((entity.area for entity in brief.movable), default=np.inf)
    if (lost := (free & beyond).area) >= smallest:
        hall = replace(hall, unreached=lost)
        study = study.warned(
            f"{lost:,.0f} m² of floor cannot be reached from a door by an aisle {bare.width:g} m "
            "wide, and gets no entity. Add a door there, or lower walkway_width."
        )
    if doorways:
        study = study.warned(
            f"An opening between two parts of the floor is narrower than the {bare.width:g} m of "
            "an aisle. It is kept clear, but nobody is taken to walk through it."
        )
    if reasons := list(misfits(brief, hall.with_pillars, grid.cell_size)):
        return Refusal(reasons)
    return Posed(study, encode(brief, grid, study.detours, partial(HallProblem, hall=hall)))


def _beyond_reach(brief: Brief) -> tuple[BaseGeometry, BaseGeometry]:
    """The parts of the floor that no door leads to, and the floor at narrow ways between parts."""
    bare = Reachable(brief, [None] * len(brief.entities))
    middles = shapely.get_parts(bare.ground.buffer(-CLEAR_HALF * bare.width))
    parts = shapely.buffer(middles, PAVED_HALF * bare.width, join_style="mitre")
    rest = shapely.get_parts(bare.ground - shapely.union_all(parts))
    meets = shapely.dwithin(parts[:, None], rest, NOISE).sum(axis=0)
    necks = shapely.union_all(shapely.buffer(rest[meets > 1], bare.width / 2, join_style="mitre"))
    return shapely.union_all(parts[~shapely.intersects(middles, bare.space)]), necks


def _hall(bare: Reachable, grid: Grid, free: BaseGeometry, beyond: BaseGeometry) -> Hall:
    brief, aisle, walkable = bare.brief, bare.width / grid.cell_size, floor_of(bare.ground, grid)
    if not len(rooms := walkable.rectangles(NARROWEST * aisle)):
        raise InputError(f"No straight aisle {bare.width:g} m wide fits. Lower walkway_width.")
    obstacles = shapely.get_parts(brief.site.obstacles.intersection(brief.site.land))
    lengths = shapely.length(obstacles)
    is_thin = lengths**2 > _THIN * shapely.area(obstacles)
    is_wall = is_thin & (lengths > 2 * _WALL_LENGTH * bare.width)
    start = [own or s for own, s in zip(bare.shapes, brief.start or bare.shapes, strict=True)]
    inside = brief.site.land.difference(shapely.union_all(obstacles[is_wall]))
    outline, buildable = floor_of(inside - beyond, grid), floor_of(free, grid)
    kept_free = inside - buildable_land(brief) - brief.site.obstacles
    given = floor_of(kept_free, grid).rectangles(NARROWEST * aisle) if kept_free.area else NONE
    pillars = [pillar for pillar in pillars_of(brief) if free.dwithin(pillar, NOISE)]
    with_pillars = free | (shapely.union_all(shapely.buffer(pillars, NOISE)) & (inside - kept_free))
    doors, doorways = _doors(bare, grid, rooms)
    drawn_aisles, drawn_fronts = _drawn(bare, grid, start)
    return Hall(
        aisle=aisle,
        metre=1 / grid.cell_size,
        outline=outline,
        pieces=tuple(piece for piece in outline.pieces() if len(piece.rectangles(aisle / 2))),
        lettable=floor_of(inside - kept_free, grid) if kept_free.area else outline,
        walkable=walkable,
        buildable=buildable,
        with_pillars=floor_of(with_pillars - fixed_ground(brief), grid) if pillars else buildable,
        given_aisles=given[sides(given).max(axis=1) >= _GIVEN_LENGTH * aisle],
        pillars=bounds_of(grid, pillars),
        rooms=rooms,
        doors=doors,
        doorways=doorways,
        obstacles=bounds_of(grid, obstacles[~is_wall]),
        standing=bounds_of(grid, bare.shapes),
        typed=bounds_of(grid, [e.fixed for e in brief.entities if (sides_ordered(e) or 0) > 1]),
        drawn_aisles=drawn_aisles,
        drawn_fronts=drawn_fronts,
        start={i: bounds_of(grid, [s])[0] for i, s in enumerate(start) if s and not bare.shapes[i]},
    )


def bounds_of(grid: Grid, shapes: list[BaseGeometry | None]) -> np.ndarray:
    bounds = [grid.to_blocks(shape).bounds for shape in shapes if shape and shape.area]
    return np.array(bounds).reshape(-1, 4).round(7)


def _doors(bare: Reachable, grid: Grid, rooms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `Hall` has them, and their doorways."""
    half, walls = bare.width / grid.cell_size / 2, bare.brief.site.land.boundary
    doors, doorways = [], []
    for entrance, start in bare.gates.items():
        width = max(entrance.width or 0, bare.width)
        middle = nearest_point(grown(rooms, -half), grid.points_in_blocks(start)[0])
        in_wall = shapely.shortest_line(walls, entrance.point).interpolate(0)
        is_in_wall = in_wall.dwithin(entrance.point, bare.width / 2)
        opening = walls.intersection(in_wall.buffer(width / 2)) if is_in_wall else entrance.point
        clear = shapely.GeometryCollection([opening, entrance.point])
        corners = [*grid.points_in_blocks(clear), middle - half, middle + half]
        doorways.append([*np.min(corners, axis=0), *np.max(corners, axis=0)])
        doors.append([*middle, width / grid.cell_size])
    middles = np.tile(np.array(doors)[:, :2], 2)
    room = sides(shared(grown(middles, 2 * half), rooms)).min(axis=2).argmax(axis=1)
    if len(set(pieces(rooms, 2 * NARROWEST * half)[room])) > bare.pieces:
        doorways += list(grown(np.tile(_between_doors(bare, grid), 2), half))
    return np.array(doors), np.array(doorways).round(7)


def _between_doors(bare: Reachable, grid: Grid) -> np.ndarray:
    """Points along the shortest ways between them. Where no straight aisle can join two doors, but
    a walker can, that way must stay open."""
    roadmap = (concourse := Concourse(bare, grid)).roadmap
    trees = dijkstra(roadmap.graph(roadmap.metres), False, concourse.gates, True)[1]
    route = [node for tree in trees for gate in concourse.gates for node in route_to(tree, gate)]
    return grid.points_in_blocks(shapely.multipoints(roadmap.points[np.unique(route)]))


def _drawn(
    bare: Reachable, grid: Grid, start: list[BaseGeometry | None]
) -> tuple[np.ndarray, np.ndarray]:
    """The aisles between what stands, if that is much, and the fronts of the fixed entities."""
    brief, areas = bare.brief, np.array([entity.area for entity in bare.brief.entities])
    if areas[[shape is not None for shape in start]].sum() <= _MUCH_STANDS * areas.sum():
        return NONE, NONE
    aisles = Aisles.between(Reachable(brief, start) if brief.start else bare, grid)
    if len(brief.movable) < len(brief.entities) / 2:
        aisles = aisles.without_niches()
    fronts = (aisles.front_of(index) for index, own in enumerate(bare.shapes) if own)
    middles = np.array([front[0] for front in fronts if front is not None]).reshape(-1, 2)
    return aisles.longest, grown(np.tile(middles, 2), aisles.width / 2)
