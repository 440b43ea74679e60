import json
import struct
from xml.sax.saxutils import quoteattr

import pytest
from click.testing import CliRunner
from independent import assert_sound
from shapely import LineString, Point, box, get_coordinates
from small_park import LAKE, SITE, layer, saved, written
from support import case

import blockplan
from blockplan._cli import main
from blockplan._read.brief import read_brief

PARK = [
    (SITE, {"tourism": "theme_park", "name": "Otter Land"}),
    (LAKE, {"natural": "water"}),
    (box(10, 10, 40, 30), {"attraction": "roller_coaster", "name": "=Comet"}),
    (box(150, 10, 170, 20), {"tourism": "attraction", "name": 'The "Maze"'}),
    (Point(20, 20), {"attraction": "kiddie_ride", "name": "Inside the Comet"}),
    (Point(60, 80), {"attraction": "carousel", "name": "Carousel"}),
    (Point(0, 50), {"entrance": "main", "name": "West gate"}),
    (Point(200, 50), {"entrance": "service"}),
    (LineString([(100, 35), (100, 75)]), {"highway": "footway", "bridge": "yes"}),
]
NEIGHBOUR = (box(300, 0, 400, 100), {"tourism": "zoo", "name": "City Zoo"})


def in_degrees(features):
    return zip(
        layer(*(shape for shape, _ in features)).to_crs(4326).geometry, features, strict=True
    )


def elements(features):
    """Nodes as (id, x, y, tags) and ways as (id, node ids, tags)."""
    nodes, ways = {}, []
    for shape, (_, tags) in in_degrees(features):
        own = tags if shape.geom_type == "Point" else {}
        ids = [
            nodes.setdefault((x, y), (len(nodes) + 1, own))[0] for x, y in get_coordinates(shape)
        ]
        ways += [] if own else [(len(ways) + 1, ids, tags)]
    return [(number, x, y, tags) for (x, y), (number, tags) in nodes.items()], ways


def as_geojson(folder, features):
    items = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": tags}
        for shape, (_, tags) in in_degrees(features)
    ]
    return written(
        folder / "map.geojson", json.dumps({"type": "FeatureCollection", "features": items})
    )


def as_xml(folder, features):
    """With the ways first, as Overpass may write it."""

    def tagged(tags):
        return "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in tags.items())

    nodes, ways = elements(features)
    text = "<osm version='0.6'>"
    for number, ids, tags in ways:
        text += f"<way id='{number}'>" + "".join(f"<nd ref='{i}'/>" for i in ids) + tagged(tags)
        text += "</way>"
    for number, x, y, tags in nodes:
        text += f"<node id='{number}' lon='{x:.7f}' lat='{y:.7f}'>{tagged(tags)}</node>"
    return written(folder / "map.osm", text + "</osm>")


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def field(number, value):
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    return varint(number << 3 | 2) + varint(len(value)) + value


def as_pbf(folder, features):
    words = ["", *sorted({word for _, tags in features for pair in tags.items() for word in pair})]

    def tagged(tags):
        lists = [b"".join(varint(words.index(w)) for w in part) for part in (tags, tags.values())]
        return field(2, lists[0]) + field(3, lists[1]) if tags else b""

    def blob(kind, data):
        body = field(1, data)
        header = field(1, kind) + field(3, len(body))
        return struct.pack(">I", len(header)) + header + body

    nodes, ways = elements(features)
    points = lines = b""
    for number, x, y, tags in nodes:  # signed numbers are stored doubled
        place = field(8, 2 * round(y * 1e7)) + field(9, 2 * round(x * 1e7))
        points += field(1, field(1, 2 * number) + tagged(tags) + place)
    for number, ids, tags in ways:
        steps = [b - a for a, b in zip([0, *ids], ids, strict=False)]
        refs = b"".join(varint(2 * step if step >= 0 else -2 * step - 1) for step in steps)
        lines += field(3, field(1, number) + tagged(tags) + field(8, refs))
    table = field(1, b"".join(field(1, word.encode()) for word in words))
    data = blob(b"OSMHeader", field(4, b"OsmSchema-V0.6"))
    data += b"".join(blob(b"OSMData", table + field(2, group)) for group in (points, lines))
    (folder / "map.osm.pbf").write_bytes(data)
    return folder / "map.osm.pbf"


def run(file, folder, *options):
    return CliRunner().invoke(main, ["import", str(file), "-o", str(folder), *options])


def imported(file, folder, *options):
    done = run(file, folder, *options)
    assert done.exit_code == 0, done.output
    return read_brief(blockplan.load_plan(folder / "plan.toml"))


@pytest.mark.parametrize("save", [as_geojson, as_xml, as_pbf])
def test_each_format_gives_the_same_park(tmp_path, save):
    brief = imported(save(tmp_path, PARK), tmp_path / "park")
    assert brief.site.land.area == pytest.approx(18_800, rel=1e-3)
    areas = {entity.name: entity.area for entity in brief.entities}
    assert areas == pytest.approx({"Carousel": 400, "Comet": 600, 'The "Maze"': 200}, abs=1)
    assert [gate.name for gate in brief.site.entrances] == ["West gate"]
    assert (len(brief.site.crossings), brief.has_walkways, brief.warnings) == (1, True, ())


def test_several_parks_are_listed_and_one_can_be_chosen(tmp_path):
    file = as_geojson(tmp_path, [*PARK, NEIGHBOUR])
    done = run(file, tmp_path / "park")
    assert done.exit_code == 2
    assert "- Otter Land (2.0 ha)\n- City Zoo (1.0 ha)" in done.stderr
    assert not (tmp_path / "park").exists()
    zoo = imported(file, tmp_path / "park", "--park", "city zoo")
    assert zoo.site.boundary.area == pytest.approx(10_000)


def test_a_missing_outline_is_estimated_with_a_warning_or_can_be_given(tmp_path):
    file = as_geojson(tmp_path, PARK[1:])
    assert "only an estimate" in run(file, tmp_path / "guess").stderr
    fence = saved(layer(SITE), tmp_path / "fence.gpkg")
    brief = imported(file, tmp_path / "park", "--boundary", str(fence))
    assert brief.site.boundary.area == pytest.approx(20_000)


def test_an_edited_programme_is_not_overwritten(tmp_path):
    edited = written(tmp_path / "entities.csv", "mine")
    assert "--overwrite" in run(as_geojson(tmp_path, PARK), tmp_path).stderr
    assert (edited.read_text(), (tmp_path / "site.geojson").exists()) == ("mine", False)


@pytest.mark.parametrize("name", ["familypark.osm", "karlsruhe-everything.geojson"])
def test_the_plan_of_a_real_export_solves_as_it_is(tmp_path, name):
    brief = imported(case(f"raw/{name}"), tmp_path)
    assert_sound(blockplan.solve(brief.plan, effort=0.02), brief.site.land)
