import pytest
from shapely import LineString, Point, box
from small_park import is_same, layer, programme, read, refusal, saved

from blockplan import InputError
from blockplan._read.maps.layout import read_layout

A, B = box(0, 0, 50, 44), box(150, 0, 200, 25)


def test_fixed_outlines_are_matched_by_name_and_give_a_missing_area():
    brief = read(fixed=layer(B, Name=["otters"]), entities=programme(area=[2200, None, 400]))
    assert [entity.fixed is not None for entity in brief.entities] == [False, True, False]
    assert brief.entities[1].area == 1250


@pytest.mark.parametrize(
    ("shapes", "names", "words"),
    [
        ([A], ["Lion"], "Did you mean 'Lions'"),
        ([A, B], ["Lions", "Lions"], "duplicate"),
        ([A, box(40, 0, 60, 10)], ["Lions", "Otters"], "'Lions' and 'Otters' overlap by 100.0 m²"),
        ([box(210, 0, 250, 20)], ["Lions"], "'Lions' is off the site"),
        ([Point(5, 5)], ["Lions"], "no polygons"),
    ],
)
def test_faulty_fixed_entities_are_refused(shapes, names, words):
    assert words in refusal(fixed=layer(*shapes, name=names))


def test_a_fixed_entity_partly_on_water_is_a_warning():
    warnings = read(fixed=layer(box(70, 40, 90, 50), name=["Café"])).warnings
    assert warnings == ("50% of the fixed entity 'Café' is on water.",)


def test_keep_fixes_an_entity_where_the_start_has_it():
    start = layer(B, A, name=["Otters", "Lions"])
    brief = read(start=start, keep=["Otters"])
    assert is_same(brief.entities[1].fixed, B)
    assert is_same(brief.start[0], A)
    assert (brief.entities[0].fixed, brief.start[2]) == (None, None)
    assert "keep needs start" in refusal(keep=["Otters"])
    assert "'Café' is not in the start" in refusal(start=start, keep="Café")


def test_a_zone_is_all_polygons_of_its_name():
    zones, zoned = layer(A, B, name=["Africa", "Africa"]), programme(zone=["africa", "", None])
    assert read(zones=zones, entities=zoned).entities[0].zone.area == A.area + B.area
    assert "no zones are given" in refusal(entities=zoned)
    assert "Did you mean 'Africa'" in refusal(zones=zones, entities=programme(zone=["Afrika"] * 3))


def test_entrances_and_walkway_width_need_each_other():
    assert "No walkways" in read(entrances=layer(Point(0, 50))).warnings[0]
    assert "also need entrances" in refusal(walkway_width=3)


def test_an_entrance_far_from_the_site_is_refused():
    gates = layer(Point(0, 50), Point(-80, 50), name=["West", "Car park"])
    assert "'Car park' is 80 m outside" in refusal(entrances=gates, walkway_width=3)


def test_a_layout_comes_with_the_walkways_of_its_own_option(tmp_path):
    path = saved(layer(A, name=["Lions"]), tmp_path / "out.gpkg", layer="entities")
    saved(layer(B, name=["Lions"]), path, layer="option_2")
    saved(layer(box(0, 90, 50, 93)), path, layer="walkways")
    best, second = (read_layout(source, read()) for source in (path, f"{path}|layer=option_2"))
    assert is_same(best.shapes[0], A)
    assert (best.label, best.walkways.paving.area, best.paths) == ("out", 150, (path,))
    assert is_same(second.shapes[0], B)
    assert second.walkways is None


def test_a_hand_drawn_layout_may_have_closed_lines_and_strangers():
    drawn = layer(LineString(A.exterior), B, label=["Lions", "Oters"])
    given = read_layout(drawn, read())
    assert is_same(given.shapes[0], A)
    assert given.shapes[1:] == (None, None)
    assert "Did you mean 'Otters'" in given.warnings[0]


def test_a_layout_with_no_known_name_is_refused():
    with pytest.raises(InputError, match="no outline with a name from the programme"):
        read_layout(layer(A, name=["Zebras"]), read())


@pytest.mark.parametrize("crs", [32632, 4326, "+proj=utm +zone=32 +units=ft"])
@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "kml", "kmz", "dxf"])
def test_an_exported_layout_reads_back(tmp_path, suffix, crs):
    import blockplan

    names, shapes = ["007", "Löwen & <Co> 5%% ^2", "象"], [A, B, box(0, 80, 20, 100)]
    site = layer(box(0, 0, 200, 100)).to_crs(crs)
    brief = read(site=site, entities=programme(name=names))
    blockplan.score(brief.plan, layer(*shapes, name=names)).to_file(tmp_path / f"out.{suffix}")
    given = read_layout(tmp_path / f"out.{suffix}", brief)
    assert all(map(is_same, given.shapes, shapes))
