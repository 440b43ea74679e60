"""OpenStreetMap's nodes, ways and relations, from XML, Overpass JSON or PBF.

pyosmium reads the PBF. It knows neither the JSON nor the coordinates that `out geom` puts inside
relations, so all three are brought into the shape of Overpass JSON.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from blockplan._read.xml_tree import Element as XmlElement

Element = dict[str, Any]
_KINDS = {"n": "node", "w": "way", "r": "relation"}


def from_xml(root: XmlElement) -> Iterator[Element]:
    for one in root.all(*_KINDS.values()):
        if one.attributes.get("action") != "delete" and one.attributes.get("visible") != "false":
            yield {
                **_placed(one),
                "type": one.tag,
                "id": one.attributes["id"],
                "tags": {
                    tag.attributes["k"]: tag.attributes.get("v", "") for tag in one.all("tag")
                },
                "nodes": [point.attributes.get("ref") for point in one.all("nd")],
                "members": [member.attributes | _placed(member) for member in one.all("member")],
                "center": next((centre.attributes for centre in one.all("center")), None),
            }


def _placed(one: XmlElement) -> Element:
    return {**one.attributes, "geometry": [point.attributes for point in one.all("nd")]}


def from_pbf(path: Path) -> Iterator[Element]:
    import osmium

    # From memory, so that pyosmium has no name to take for a URL.
    reader = osmium.FileProcessor(osmium.io.FileBuffer(path.read_bytes(), "pbf")).with_locations()
    (bare_nodes := osmium.filter.EmptyTagFilter()).enable_for(osmium.osm.NODE)
    for one in reader.with_filter(bare_nodes):
        element: Element = {"type": _KINDS[one.type_str()], "id": one.id, "tags": dict(one.tags)}
        if isinstance(one, osmium.osm.Node):
            element |= _position(one.location)
        elif isinstance(one, osmium.osm.Way):
            element["nodes"] = [node.ref for node in one.nodes]
            element["geometry"] = [_position(node.location) for node in one.nodes]
        elif isinstance(one, osmium.osm.Relation):
            element["members"] = [
                {"type": _KINDS[m.type], "ref": m.ref, "role": m.role} for m in one.members
            ]
        yield element


def _position(location: Any) -> Element:
    return {"lon": location.lon, "lat": location.lat} if location.valid() else {}
