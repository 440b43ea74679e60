"""Rectangles by default, exact sizes, drawn outlines and themed lands."""

import ezdxf
import numpy as np
import shapely
from shapely import Point, Polygon, box
from shapely.affinity import rotate, scale, translate
from toy_plans import layer, plan, programme, shapes_of

import blockplan

HOOK = Polygon([(0, 0), (50, 0), (50, 12), (14, 12), (14, 30), (0, 24)])  # no mirror symmetry
GATE = {"entrances": layer(Point(0, 80)), "walkway_width": 4}


def turn_of(shape, drawn):
    """The multiple of 15° by which `drawn` was turned, or None."""
    centred = [translate(s, -s.centroid.x, -s.centroid.y) for s in (shape, drawn)]
    for degrees in range(0, 360, 15):
        if rotate(centred[1], degrees, (0, 0)).hausdorff_distance(centred[0]) < 0.01:
            return degrees
    return None


def test_one_star_on_an_empty_field_stays_well_proportioned():
    table = programme([300] * 12, attraction=[100] + [1] * 11)
    result = blockplan.solve(plan(200, 160, table, cell_size=5, effort=0.1))
    left, bottom, right, top = result.entities.bounds.to_numpy().T
    assert (result.entities["corners"] == 4).all()
    assert np.maximum((right - left) / (top - bottom), (top - bottom) / (right - left)).max() <= 3


def test_exact_sizes_mix_with_areas_outdoors():
    table = programme([None, 900, 400, None], long=[55, None, None, 20.5], wide=[22, None, None, 9])
    sized = plan(220, 160, table, width_column="long", depth_column="wide", cell_size=5, **GATE)
    shapes = shapes_of(blockplan.solve(sized))
    assert turn_of(shapes["A"], box(0, 0, 55, 22)) is not None
    assert turn_of(shapes["D"], box(0, 0, 20.5, 9)) is not None
    assert shapes["B"].area >= 900


def test_a_width_column_means_nothing_unless_it_is_asked_for():
    table = programme([400, 400], width=["narrow", "wide"], depth=[1, 2])
    assert blockplan.solve(plan(100, 100, table)).entities.area.min() >= 400


def test_a_footprint_comes_out_as_drawn_and_keeps_the_rules():
    lake, north = box(90, 0, 130, 60), box(0, 80, 220, 160)
    table = programme([None, 900, 400], zone=["North", None, None])
    settings = {"water": layer(lake), "zones": layer(north, name=["North"]), "cell_size": 5}
    far_away = layer(translate(HOOK, 5000, -900), name=["A"])
    park = plan(220, 160, table, footprints=far_away, **settings, **GATE)
    result = blockplan.solve(park)
    assert turn_of(shapes_of(result)["A"], HOOK) is not None
    assert north.buffer(0.01).covers(shapes_of(result)["A"])
    mirrored = result.entities[["name", "geometry"]].copy()
    mirrored.loc[0, "geometry"] = scale(mirrored.geometry[0], -1, 1)
    assert any(
        fault.startswith("A is not its set outline")
        for fault in blockplan.score(park, mirrored).faults
    )


def test_a_footprint_is_turned_to_fit_a_slanting_strip():
    strip = rotate(box(0, 0, 200, 30), 30, (0, 0))
    table = programme([None, 100], width=[70, None], depth=[14, None])
    settings = {"width_column": "width", "depth_column": "depth", "cell_size": 3}
    shape = shapes_of(blockplan.solve(plan(0, 0, table, site=layer(strip), **settings)))["A"]
    assert strip.buffer(0.01).covers(shape)
    assert turn_of(shape, box(0, 0, 70, 14)) in (15, 30, 45)


def test_a_footprint_from_a_drawing_in_millimetres_goes_on_a_map(tmp_path):
    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_lwpolyline(1000 * np.array(HOOK.exterior.coords), close=True)
    drawing.modelspace().add_text("A", height=500).set_placement((5000, 5000))
    drawing.saveas(tmp_path / "ride.dxf")
    site = layer(box(500_000, 5_400_000, 500_200, 5_400_150)).set_crs(32632)
    park = plan(0, 0, programme([None, 400]), site=site, footprints=tmp_path / "ride.dxf")
    assert turn_of(shapes_of(blockplan.solve(park))["A"], HOOK) is not None


def test_each_land_is_in_one_piece():
    lands = ["Wild West", "Space", "Sea"] * 5 + [None, None]
    park = plan(300, 220, programme([600] * 17, land=lands), group_column="land", effort=0.1)
    result = blockplan.solve(park)
    x, y = np.meshgrid(np.arange(1, 300, 2), np.arange(1, 220, 2))
    nearest = shapely.STRtree(result.entities.geometry).nearest(shapely.points(x, y).ravel())
    for name in set(lands) - {None}:
        own = (np.array(lands)[nearest] == name).reshape(x.shape)
        ground = shapely.union_all(shapely.box(x[own] - 1, y[own] - 1, x[own] + 1, y[own] + 1))
        assert shapely.area(shapely.get_parts(ground)).max() > 0.99 * ground.area
    assert sorted(result.layer("lands")["name"]) == ["Sea", "Space", "Wild West"]
