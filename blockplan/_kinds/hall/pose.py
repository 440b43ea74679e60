"""Poses a hall for the search."""

from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._grid.encode import encode
from blockplan._grid.rasterize import rasterize
from blockplan._kinds.hall.aisles import Aisles
from blockplan._kinds.hall.floor import Floor, floor_of
from blockplan._kinds.hall.misfits import misfits
from blockplan._kinds.hall.problem import NARROWEST, Hall, HallProblem
from blockplan._kinds.hall.rectangles import NONE, grown, nearest_point
from blockplan._kinds.posed import Posed, Refusal, bare_site
from blockplan._model.grid import Grid
from blockplan._model.land import buildable_land, fixed_ground
from blockplan._model.layout import Study
from blockplan._walkways.reach import Reachable

_MUCH_STANDS = 0.25  # of the programme's area: then what stands tells where the aisles are
_WALL_LENGTH = 2  # aisle widths. An obstacle that is longer, and thin, is an inner wall
_THIN = 25  # its perimeter squared over its area, which is 25 for sides of 4 to 1


grid_for = rasterize


def pose(study: Study) -> Posed | Refusal:
    brief, grid = study.brief, study.grid
    buildable = floor_of(buildable_land(brief).difference(fixed_ground(brief)), grid)
    if reasons := list(misfits(brief, buildable, grid.cell_size)):
        return Refusal(reasons)
    study, bare = bare_site(study)
    make = partial(HallProblem, hall=_hall(bare, grid, buildable))
    return Posed(study, encode(brief, grid, study.detours, make))


def _hall(bare: Reachable, grid: Grid, buildable: Floor) -> Hall:
    brief, aisle, walkable = bare.brief, bare.width / grid.cell_size, floor_of(bare.ground, grid)
    if not len(rooms := walkable.rectangles(NARROWEST * aisle)):
        raise InputError(f"No straight aisle {bare.width:g} m wide fits. Lower walkway_width.")
    obstacles = shapely.get_parts(brief.site.obstacles.intersection(brief.site.land))
    lengths = shapely.length(obstacles)
    is_thin = lengths**2 > _THIN * shapely.area(obstacles)
    is_wall = is_thin & (lengths > 2 * _WALL_LENGTH * bare.width)
    start = [own or s for own, s in zip(bare.shapes, brief.start or bare.shapes, strict=True)]
    return Hall(
        aisle,
        1 / grid.cell_size,
        floor_of(brief.site.land.difference(shapely.union_all(obstacles[is_wall])), grid),
        walkable,
        buildable,
        rooms,
        *_doors(bare, grid, rooms),
        bounds_of(grid, obstacles[~is_wall]),
        bounds_of(grid, bare.shapes),
        *_drawn(bare, grid, start),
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
    return np.array(doors), np.array(doorways).round(7)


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
