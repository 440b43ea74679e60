import pytest
from shapely import Point, box
from toy_plans import layer, plan, programme

import blockplan

AREAS = [900, 900, 800, 600, 400]


@pytest.mark.parametrize("method", ["refine", "tabu"])
def test_extend_site_adds_the_land_that_is_needed(method):
    tight = plan(60, 50, programme([900, 900, 800, 600, 400]), method=method, stop_after=50)
    with pytest.raises(blockplan.InputError, match="3,600"):
        blockplan.solve(tight)
    result = blockplan.solve(tight, extend_site=True)
    left, bottom, right, top = result.entities.total_bounds
    assert left >= 0 and bottom >= 0 and top <= 50 and right >= 80
    assert result.to_dict()["added_land"] == pytest.approx((right - 60) * 50)


def test_added_land_includes_the_setback():
    tight = plan(80, 70, programme([900, 900, 800, 600, 400]), setback=6, stop_after=50)
    result = blockplan.solve(tight, extend_site=True, method="tabu")
    assert 80 + result.to_dict()["added_land"] / 70 == pytest.approx(
        result.entities.total_bounds[2] + 10
    )


def test_extend_site_adds_nothing_to_a_site_with_room():
    result = blockplan.solve(plan(260, 160, programme([900, 400])), extend_site=True)
    assert result.to_dict()["added_land"] == 0


@pytest.mark.parametrize("method", ["refine", "tabu"])
@pytest.mark.parametrize("setback", [0, 6, 14])
def test_score_judges_a_result_on_the_land_that_solve_added(tmp_path, method, setback):
    site = (
        layer(box(0, 0, 80, 70)).set_crs(32632).translate(500_000, 5_400_000).to_frame("geometry")
    )
    tight = plan(0, 0, programme([1900, *AREAS, 700]), site=site, setback=setback, extend_site=True)
    result = blockplan.solve(tight, method=method, stop_after=50)
    sources = [result, tmp_path / "a.gpkg", tmp_path / "a.shp", tmp_path / "a.geojson"]
    for path in sources[1:]:
        result.to_file(path)
    for source in sources:
        again = blockplan.score(tight, source, method=method)
        assert again.faults == ()
        assert again.to_dict()["added_land"] == result.to_dict()["added_land"] > 0
        assert again.scores.peak_crowding == pytest.approx(result.scores.peak_crowding)


def test_a_drawn_layout_gets_the_land_that_it_needs_with_its_setback():
    drawn = layer(box(10, 10, 40, 40), box(70, 10, 100, 40), name=["A", "B"])
    result = blockplan.score(
        plan(80, 70, programme([900, 900]), setback=6, extend_site=True), drawn
    )
    assert (result.faults, result.to_dict()["added_land"]) == ((), 30 * 70)


def test_a_site_whose_setback_takes_most_rows_is_lengthened_enough():
    strip = plan(40, 70, programme([300, 300, 200, 200]), setback=25, extend_site=True)
    bounds = blockplan.solve(strip).entities.total_bounds
    assert (bounds[1], bounds[3]) == (30, 40) and bounds[2] >= 130


def test_room_is_added_for_walkways_too():
    gate = {"entrances": layer(Point(0, 25)), "walkway_width": 4, "extend_site": True}
    table = programme([*AREAS, 400])  # without walkways, it just fills 80 by 50 m
    result = blockplan.solve(plan(60, 50, table, **gate))
    assert result.entities.distance(result.walkways.union_all()).max() < 0.1
    assert result.to_dict()["added_land"] > 20 * 50
    assert result.walkways.union_all().intersection(result.entities.union_all()).area < 0.01
