"""One small zoo, in each way that OpenStreetMap gives it."""

import json
from xml.sax.saxutils import quoteattr

import osmium
import pytest

from blockplan import InputError
from blockplan._workflow.import_map import import_map


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]


SHORE, FENCE = box(100, 20, 160, 70), box(0, 0, 200, 100)
WAYS = {1: FENCE[:3], 2: FENCE[2:], 3: SHORE[:4], 4: SHORE[3:], 5: box(120, 30, 140, 40)}
WAYS |= {6: box(10, 10, 40, 40), 7: box(50, 10, 70, 40)}
TAGS = {6: {"attraction": "animal", "name": "Lions"}}
RELATIONS = {
    1: ({"tourism": "zoo", "name": "Zoo"}, {1: "outer", 2: "outer"}),
    2: ({"natural": "water"}, {3: "outer", 4: "outer", 5: "inner"}),
    3: ({"attraction": "animal", "name": "Otters"}, {7: "outer"}),
}
NODES = {point: n for n, point in enumerate(dict.fromkeys(sum(WAYS.values(), [])), 1)}


def place(point):
    return {"lon": round(9 + point[0] / 73_172, 7), "lat": round(49 + point[1] / 111_210, 7)}


def elements(has_geometry=False, lacking=None):
    def course(way):
        points = [None if point == lacking else place(point) for point in WAYS[way]]
        return {"geometry": points} if has_geometry else {}

    for point, number in () if has_geometry else NODES.items():
        if point != lacking:
            yield {"type": "node", "id": number, **place(point)}
    for number in TAGS if has_geometry else WAYS:
        nodes = [NODES[point] for point in WAYS[number]]
        yield {"type": "way", "id": number, "nodes": nodes, "tags": TAGS.get(number, {})} | course(
            number
        )
    for number, (tags, roles) in RELATIONS.items():
        members = [{"type": "way", "ref": w, "role": role} | course(w) for w, role in roles.items()]
        yield {
            "type": "relation",
            "id": number,
            "members": members,
            "tags": tags | {"type": "multipolygon"},
        }


def xml(tag, element):
    plain = {k: v for k, v in element.items() if isinstance(v, str | int | float)}
    points = element.get("geometry") or [{}] * len(element.get("nodes", ()))
    refs = [{"ref": ref} for ref in element.get("nodes", ())] or [{}] * len(points)
    inside = [xml("nd", ref | (point or {})) for ref, point in zip(refs, points, strict=True)]
    inside += [xml("member", member) for member in element.get("members", ())]
    inside += [xml("tag", {"k": k, "v": v}) for k, v in element.get("tags", {}).items()]
    attributes = " ".join(
        f"{k}={quoteattr(str(v))}" for k, v in plain.items() if (k, v) != ("type", tag)
    )
    return f"<{tag} {attributes}>{''.join(inside)}</{tag}>"


def imported(folder, suffix, items, **more):
    items, path = list(items), folder / f"zoo.{suffix}"
    text = f'<osm version="0.6">{"".join(xml(one["type"], one) for one in items)}</osm>'
    path.write_text(json.dumps({"elements": items, **more}) if suffix == "json" else text)
    if suffix == "pbf":
        with osmium.SimpleWriter(str(path), overwrite=True) as writer:
            for one in osmium.FileProcessor(osmium.io.FileBuffer(text.encode(), "osm")):
                writer.add(one)
    return import_map(path, folder / "plan")


KINDS = [("osm", False), ("osm", True), ("json", False), ("json", True), ("pbf", False)]


@pytest.mark.parametrize(("suffix", "has_geometry"), KINDS)
def test_each_export_gives_the_whole_zoo(tmp_path, suffix, has_geometry):
    facts = imported(tmp_path, suffix, elements(has_geometry))
    assert (facts["area"], facts["water"]) == pytest.approx((20_000, 2800), rel=0.003)
    assert (facts["park"], facts["measured"]) == ("Zoo", 2)
    assert not [warning for warning in facts["warnings"] if "incomplete" in warning]


@pytest.mark.parametrize(("suffix", "has_geometry"), KINDS)
@pytest.mark.parametrize(
    ("lacking", "words"),
    [((200, 0), "outline of 'Zoo' is incomplete"), ((160, 20), "1 feature incomplete")],
)
def test_a_cut_outline_is_named(tmp_path, suffix, has_geometry, lacking, words):
    assert words in " ".join(
        imported(tmp_path, suffix, elements(has_geometry, lacking))["warnings"]
    )


def test_features_without_coordinates_and_a_servers_complaint_are_told(tmp_path):
    items = [
        *elements(True),
        {"type": "way", "id": 99, "nodes": [998, 999], "tags": {"name": "Bog"}},
    ]
    said = " ".join(imported(tmp_path, "json", items, remark="Query timed out")["warnings"])
    assert "1 feature without coordinates ('Bog')" in said
    assert "Query timed out" in said


def test_an_export_without_any_nodes_says_how_to_get_them(tmp_path):
    with pytest.raises(InputError, match="out geom"):
        imported(tmp_path, "json", (one for one in elements() if one["type"] != "node"))
