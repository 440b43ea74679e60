import pytest
import shapely
from small_park import LAKE, SITE, layer, read, refusal, written

POND, ISLE = shapely.box(10, 10, 30, 20), shapely.box(150, 50, 160, 80)


def ring(shape, separator=","):
    points = layer(shape).to_crs(4326).geometry[0].exterior.coords
    text = " ".join(f"{x}{separator}{y}{separator}0" for x, y in points)
    return f"<LinearRing><coordinates>{text}</coordinates></LinearRing>"


def mark(shape, *holes, name="A", separator=","):
    inner = f"<innerBoundaryIs>{''.join(map(ring, holes))}</innerBoundaryIs>"
    outer = f"<outerBoundaryIs>{ring(shape, separator)}</outerBoundaryIs>"
    return f"<Placemark><name>{name}</name><Polygon>{outer}{inner}</Polygon></Placemark>"


def folder(name, *contents):
    return f"<Folder><name>{name}</name>{''.join(contents)}</Folder>"


def kml(tmp_path, *contents, before="", after=""):
    text = f"{before}<kml><Document><name>Zoo</name>{''.join(contents)}</Document></kml>{after}"
    return written(tmp_path / "zoo.kml", text)


def test_a_folder_means_all_under_it_wherever_its_name_occurs(tmp_path):
    north = folder("North", folder("Water", mark(LAKE), folder("Ponds", mark(POND))))
    path = kml(
        tmp_path, folder("Site", mark(SITE)), north, folder("South", folder("water", mark(ISLE)))
    )
    assert read(site=path, water=path).site.water.area == pytest.approx(1200 + 200 + 300, 1e-4)
    assert read(water=f"{path}|layer=North").site.water.area == pytest.approx(1400, 1e-4)


def test_several_holes_may_share_an_element(tmp_path):
    site = read(site=kml(tmp_path, mark(SITE, POND, ISLE))).site
    assert site.boundary.area == pytest.approx(20_000 - 500, 1e-4)


@pytest.mark.parametrize(
    "fault",
    [
        {"name": "Fish & Chips&nbsp;\x0b"},
        {"separator": ", "},
        {"extra": '<atom:link xsi:type="x"/>'},
        {"before": '\ufeff\n <!-- mine -->\n<?xml version="1.0" encoding="UTF-8"?>'},
        {"after": "\n\x00rubbish"},
    ],
)
def test_small_faults_are_forgiven(tmp_path, fault):
    own = mark(SITE, **{key: fault[key] for key in fault.keys() & {"name", "separator"}})
    around = {key: fault[key] for key in fault.keys() & {"before", "after"}}
    path = kml(tmp_path, own, fault.get("extra", ""), **around)
    assert read(site=path).site.boundary.area == pytest.approx(20_000, 1e-4)


def test_a_file_that_is_cut_off_is_refused(tmp_path):
    path = kml(tmp_path, mark(LAKE), mark(POND))
    assert "cut off" in refusal(water=written(path, path.read_text()[:-150]))


def test_what_is_no_shape_is_counted(tmp_path):
    path = kml(tmp_path, mark(LAKE), "<GroundOverlay/><Placemark><Model/></Placemark>")
    said = " ".join(read(water=path).warnings)
    assert "1 image overlay" in said
    assert "1 3D model" in said


def test_an_entity_is_never_expanded(tmp_path):
    secret = written(tmp_path / "secret.txt", "Lions")
    declaration = f'<!DOCTYPE kml [<!ENTITY name SYSTEM "{secret.as_uri()}">]>'
    assert "'&name;'" in refusal(fixed=kml(tmp_path, mark(POND, name="&name;"), before=declaration))
