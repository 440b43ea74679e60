"""DXF drawings as CAD programs leave them."""

import json
import re

import ezdxf
import pyogrio
import pytest
import shapely
from ezdxf.acis import api as acis
from ezdxf.render import MeshBuilder
from studies import four, make_result

import blockplan
from blockplan._read.brief import read_brief

RIDES = "name,area,attraction\nLions,900,9\nOtters,600,5\nCafé,400,2\n"


def corners(*bounds):
    return shapely.box(*bounds).exterior.coords[:-1]


class Drawing:
    def __init__(self, folder, version="R2010"):
        self.document, self.path = ezdxf.new(version, units=6), folder / "park.dxf"
        self.space = self.document.modelspace()
        self.box("SITE", 0, 0, 200, 100)
        (folder / "rides.csv").write_text(RIDES, "utf-8")

    def box(self, layer, *bounds, space=None, **more):
        space = self.space if space is None else space
        space.add_lwpolyline(corners(*bounds), close=True, dxfattribs={"layer": layer, **more})

    def lines(self, layer, *points):
        for start, end in zip(points, points[1:], strict=False):
            self.space.add_line(start, end, dxfattribs={"layer": layer})

    def text(self, words, x, y, layer="TEXT", height=2):
        self.space.add_text(words, height=height, dxfattribs={"layer": layer}).set_placement((x, y))

    def read(self, edit=lambda data: data, **options):
        self.document.saveas(self.path)
        self.path.write_bytes(edit(self.path.read_bytes()))
        sources = {name: f"{self.path}{tail}" for name, tail in ({"site": ""} | options).items()}
        return read_brief(blockplan.Plan(entities=self.path.with_name("rides.csv"), **sources))


@pytest.fixture
def drawing(tmp_path):
    return Drawing(tmp_path)


def fixed_areas(brief):
    return {e.name: round(e.fixed.area) for e in brief.entities if e.fixed is not None}


@pytest.mark.parametrize("hide", ["freeze", "off"])
def test_a_hidden_layer_counts_only_if_it_is_named(drawing, hide):
    getattr(drawing.document.layers.add("WATER"), hide)()
    drawing.box("WATER", 10, 10, 30, 30)
    with pytest.raises(blockplan.InputError, match=r"frozen or switched off.*\|layer=WATER"):
        drawing.read(water="")
    assert drawing.read(water="|layer=water").site.water.area == 400


def test_a_hidden_text_names_nothing(drawing):
    drawing.document.layers.add("OLD").freeze()
    drawing.box("FIXED", 10, 10, 40, 40)
    drawing.text("Lions", 20, 20)
    drawing.text("Otters", 20, 25, "OLD", 5)
    assert fixed_areas(drawing.read(fixed="")) == {"Lions": 900}


@pytest.mark.parametrize(("hide", "area"), [("freeze", 100), ("off", 500), ("on", 500)])
def test_blocks_hide_as_they_do_in_cad(drawing, hide, area):
    pond = drawing.document.blocks.new("POND")
    drawing.box("WATER", 0, 0, 20, 20, space=pond)
    drawing.box("WATER", 0, 0, 80, 50, space=pond, invisible=1)
    getattr(drawing.document.layers.add("PHASE 2"), hide)()
    drawing.space.add_blockref("POND", (50, 10), dxfattribs={"layer": "PHASE 2"})
    drawing.box("WATER", 0, 0, 10, 10)
    brief = drawing.read(water="")
    assert brief.site.water.area == area
    assert any("hidden item" in warning for warning in brief.warnings)


def test_every_kind_of_item_that_encloses_an_area_is_read(drawing):
    space, on = drawing.space, {"dxfattribs": {"layer": "WATER"}}
    squares = (
        [(x, 10, 0), (x + 10, 10, 0), (x + 10, 20, 0), (x, 20, 0)] for x in range(0, 200, 20)
    )

    def mesh():
        builder = MeshBuilder()
        builder.add_face(next(squares))
        return builder

    for add in (space.add_solid, space.add_trace):
        a, b, c, d = next(squares)
        add([a, b, d, c], **on)
    space.add_3dface(next(squares), **on)
    space.add_mline(next(squares), close=True, **on)
    space.add_wipeout(next(squares)).dxf.layer = "WATER"
    mesh().render_mesh(space, **on)
    mesh().render_polyface(space, **on)
    acis.export_dxf(space.add_region(**on), [acis.body_from_mesh(mesh())])
    space.add_xline((0, 0), (1, 1), **on)
    brief = drawing.read(water="")
    assert brief.site.water.area == pytest.approx(800)
    assert any("XLINE (1)" in warning for warning in brief.warnings)


def test_loose_lines_that_close_share_an_edge_or_meet_in_a_t_are_outlines(drawing):
    drawing.lines("FIXED", (10, 10), (60, 10), (60, 40), (10, 40), (10, 10.004))
    drawing.lines("FIXED", (40, 10.003), (40, 39.997))
    drawing.lines("FIXED", (60, 15), (80, 15), (80, 35), (60, 35))
    for name, x in (("Lions", 20), ("Otters", 50), ("Café", 70)):
        drawing.text(name, x, 20)
    assert fixed_areas(drawing.read(fixed="")) == {"Lions": 900, "Otters": 600, "Café": 400}
    assert drawing.read(water="|layer=FIXED").site.water.area == pytest.approx(1900, abs=1)


def test_lines_may_part_a_closed_outline_or_lean_on_it(drawing):
    drawing.box("FIXED", 10, 10, 60, 40)
    drawing.lines("FIXED", (40, 10), (40, 40))
    drawing.lines("FIXED", (60, 15), (80, 15), (80, 35), (60, 35))
    for name, x in (("Lions", 20), ("Otters", 50), ("Café", 70)):
        drawing.text(name, x, 20)
    assert fixed_areas(drawing.read(fixed="")) == {"Lions": 900, "Otters": 600, "Café": 400}


@pytest.mark.parametrize(
    ("version", "written"), [("R2000", "utf-8"), ("R2010", "cp1252"), ("R2000", "dxf")]
)
def test_text_is_read_whatever_the_drawing_declares(tmp_path, version, written):
    drawing, name = Drawing(tmp_path, version), "Café"
    drawing.box("PLACEHOLDER", 10, 10, 30, 30)
    drawing.text("PLACEHOLDER", 20, 20)
    spelt = rb"Caf\U+00E9" if written == "dxf" else name.encode(written)
    brief = drawing.read(lambda data: data.replace(b"PLACEHOLDER", spelt), fixed=f"|layer={name}")
    assert fixed_areas(brief) == {name: 400}


@pytest.mark.parametrize("damage", [(b"\nPOND\n", b"\nGONE\n"), (b"\n77.5\n", b"\n1.#QNAN\n")])
def test_one_broken_item_is_counted_and_spoils_nothing(drawing, damage):
    drawing.document.blocks.new("POND")
    drawing.space.add_blockref("POND", (0, 0), dxfattribs={"layer": "WATER"})
    drawing.space.add_circle((77.5, 50), 5, dxfattribs={"layer": "TREES"})
    drawing.box("WATER", 0, 0, 10, 10)

    def spoil(data):
        start = data.index(b"ENTITIES")
        return data[:start] + data[start:].replace(*damage)

    brief = drawing.read(spoil, water="")
    assert brief.site.water.area == 100
    assert any("broken" in warning for warning in brief.warnings)


def test_a_drawing_that_is_cut_off_is_refused(drawing):
    with pytest.raises(blockplan.InputError, match="cut off"):
        drawing.read(lambda data: data[: data.index(b"OBJECTS")])


def test_all_layers_are_listed_and_those_with_outlines_first(drawing):
    for number in range(30):
        drawing.lines(f"Cable {number}", (0, number), (50, number))
    with pytest.raises(blockplan.InputError, match=r"layers: 'SITE', 'Cable 0'.*'Cable 9'\. "):
        drawing.read(water="")


def test_a_remedy_works_when_it_is_typed(drawing, tmp_path):
    drawing.lines("STREAM", (100, -10), (100, 110))
    (tmp_path / "maps").mkdir()
    drawing.document.saveas(tmp_path / "maps" / "park.dxf")
    plan, water = tmp_path / "plan.toml", '"maps/park.dxf|layer=STREAM"'
    for _ in range(2):
        plan.write_text(f'site = "maps/park.dxf"\nwater = {water}\n')
        found = blockplan.check(plan)
        water = found.ok or re.search('".*"', found.problems[0])[0]
        assert water is True or json.loads(water) == "maps/park.dxf|layer=STREAM|width=5"
    assert found.to_dict()["site"]["water"] == pytest.approx(500)


def test_names_in_our_own_drawing_read_right_in_gdal(tmp_path):
    names = ["Café", "Lion’s Den", "Выдры", "熊猫"]
    make_result(four(names)).to_file(tmp_path / "out.dxf")
    assert pyogrio.read_dataframe(tmp_path / "out.dxf")["Text"].dropna().tolist() == names
