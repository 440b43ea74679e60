import numpy as np
import pytest
import shapely
from shapely import Point, box
from shapely.affinity import rotate
from small_park import SITE, layer, programme, read

from blockplan import InputError
from blockplan._grid.rasterize import rasterize
from blockplan._model.land import land_lost


@pytest.mark.parametrize("seed", range(12))
def test_blocks_agree_with_testing_each_one(seed):
    random = np.random.default_rng(seed)

    def blobs(count, radius):
        centres = shapely.points(random.uniform(20, 180, (count, 2)))
        return shapely.buffer(centres, random.uniform(0.2, radius, count), quad_segs=2)

    site = layer(shapely.union_all([SITE, *blobs(4, 50)]))
    fixed = layer(rotate(box(30, 30, 55, 45), random.uniform(0, 90)), name=["Café"])
    size, angle = random.uniform(3, 12), random.uniform(-180, 180)
    brief = read(site=site, water=layer(*blobs(12, 15)), fixed=fixed, cell_size=size, angle=angle)
    grid = rasterize(brief)
    y, x = np.indices(grid.usable.shape)
    blocks, land = shapely.box(x, y, x + 1, y + 1), grid.to_blocks(brief.site.land)
    free = land.difference(grid.to_blocks(brief.entities[2].fixed))
    assert (grid.usable == (shapely.area(shapely.difference(blocks, free)) < 1e-11)).all()
    assert (grid.land == shapely.contains_xy(land, x + 0.5, y + 0.5)).all()


@pytest.mark.parametrize("degrees", [0, 33, 120])
def test_a_turned_rectangle_is_tiled_exactly(degrees):
    grid = rasterize(read(site=layer(rotate(SITE, degrees)), water=None))
    assert (grid.usable.shape, grid.usable.all()) == ((10, 20), True)


def test_a_rectangle_saved_in_rounded_degrees_is_still_tiled():
    rounded = layer(SITE).to_crs(4326).transform(lambda xy: xy.round(7))
    assert rasterize(read(site=rounded, water=None)).usable.sum() == 200


def test_a_pond_smaller_than_a_block_blocks_it():
    brief = read(water=layer(Point(12, 12).buffer(0.1, cap_style="square")))
    grid = rasterize(brief)
    assert (grid.usable.sum(), grid.land.sum()) == (199, 200)
    assert land_lost(brief, grid) == pytest.approx(100 - 0.04)


def test_a_million_blocks_are_allowed_and_far_more_are_refused():
    assert rasterize(read(cell_size=0.125)).usable.sum() == 18_800 * 64
    for size in (0.001, 1e-300):
        with pytest.raises(InputError, match="limit is 2,000,000"):
            rasterize(read(cell_size=size))


def test_the_chosen_size_tiles_a_rectangle_and_resolves_the_smallest_entity():
    small = programme(area=[500, 300, 20])
    grid = rasterize(
        read(site=layer(box(0, 0, 93, 57)), water=None, entities=small, cell_size=None)
    )
    assert grid.is_size_chosen
    assert grid.usable.sum() * grid.cell_size**2 == pytest.approx(93 * 57)
    assert grid.cell_size**2 <= 20


def test_the_chosen_size_leaves_a_full_programme_room():
    disc, full = layer(Point(100, 50).buffer(80)), programme(area=[6200] * 3)
    grid = rasterize(read(site=disc, water=None, entities=full, cell_size=None))
    assert grid.usable.sum() >= 3 * np.ceil(6200 / grid.cell_size**2)


def test_the_chosen_size_suits_the_walkways():
    gate = layer(Point(0, 50))
    assert 2 <= rasterize(read(cell_size=None, entrances=gate, walkway_width=2)).cell_size <= 4


@pytest.mark.parametrize("degrees", [0, 20, 90, 104, 200])
def test_rounding_never_turns_the_grid_around(degrees):
    site = layer(rotate(SITE | box(0, 0, 30, 107), degrees))
    copies = [site, *(site.to_crs(4326).transform(lambda xy, n=n: xy.round(n)) for n in (7, 8, 9))]
    assert np.ptp([rasterize(read(site=copy, water=None)).angle for copy in copies]) < 0.01


def test_a_site_whose_corners_are_a_click_out_keeps_its_rows_of_blocks():
    clicked = shapely.Polygon([(-0.03, -0.02), (200.01, -0.04), (200.04, 100.01), (-0.01, 100.03)])
    grid, exact = (
        rasterize(read(site=layer(s), cell_size=10)) for s in (clicked, box(0, 0, 200, 100))
    )
    assert (grid.angle, grid.usable.sum()) == (0, exact.usable.sum())
