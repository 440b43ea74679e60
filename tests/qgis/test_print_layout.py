"""Print layouts as real QGIS exports them, from a saved and reopened project in degrees."""

import json
import re
import subprocess
from pathlib import Path

import printed
import pytest
from printed import ALPHA_TO_OMEGA, STANDS, crowd, hall
from small_park import saved

import blockplan
from blockplan._write.outputs import Outputs
from blockplan._write.sheets.paper import PAPERS, SheetOptions

pytestmark = pytest.mark.xdist_group("qgis")
TITLE = "[% 1 + 1 %] $CURRENT_DATE <b>"


@pytest.fixture(scope="module")
def folder(tmp_path_factory, new_profile, archive):
    profile = new_profile(tmp_path_factory.mktemp("printing")).add_plugin(archive)
    plan, layout = hall(indoor=False, group_column="land")
    plan.entities[["land", "area"]] = "[% 2 * 3 %]", 30
    halls = {"turned": hall("EPSG:3857", 30), "floor": (plan, layout), "crowd": hall(**crowd(240))}
    for name, given in halls.items():
        file, options = profile.home / f"{name}.gpkg", SheetOptions("A4", None, TITLE)
        outputs = Outputs(
            print_layers=file, sheet=file.with_name(f"{name}-engine.pdf"), sheet_options=options
        )
        outputs.write(blockplan.score(*given)._export)
    script = Path(__file__).with_name("print_layout_in_qgis.py")
    command = ["python3", script, profile.folder / "python" / "plugins", "blockplan_qgis"]
    variables = profile.variables | {"MALLOC_PERTURB_": "165"}  # so that a fault of ownership shows
    done = subprocess.run(
        [*command, *profile.home.glob("*.gpkg")], env=variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return profile.home


def facts(folder, name):
    return json.loads((folder / f"{name}.json").read_text("utf-8"))


@pytest.mark.parametrize("name", ["turned", "floor"])
def test_a_known_length_and_the_scale_bar_are_true(folder, name):
    pdf = folder / f"{name}.pdf"
    assert printed.page_sizes(pdf) == [(297, 210)] and printed.stated_scale(pdf) == 250
    assert printed.known_length(pdf) == pytest.approx(ALPHA_TO_OMEGA, rel=0.005)
    assert abs(printed.scale_bar_error(pdf)) < 0.005


def test_each_name_size_and_width_stands_where_the_engines_pdf_has_it(folder):
    ours, engines = (printed.words(folder / name) for name in ("turned.pdf", "turned-engine.pdf"))
    for wanted in (*STANDS, "17.5", "4.5", "3.0", "Foyer"):
        on_map = [place for word, place in engines if word == wanted and place.bounds[3] < 400]
        assert on_map
        for place in on_map:
            assert min(place.hausdorff_distance(p) for word, p in ours if word == wanted) < 2
    assert printed.overlaps(folder / "turned.pdf") == []


def test_the_items_are_qgiss_own_and_follow_the_map(folder):
    turned = facts(folder, "turned")
    kinds = {"Map", "Label", "Legend", "ScaleBar", "Picture"}
    assert {f"QgsLayoutItem{kind}" for kind in kinds} <= set(turned["items"])
    assert turned["north"] == pytest.approx(30, abs=0.1)
    assert turned["halved"] == f"1:{2 * printed.stated_scale(folder / 'turned.pdf')} on A4"
    assert facts(folder, "floor")["north"] is None


def test_a_second_layout_gets_another_name_and_the_canvas_is_left_alone(folder):
    first, second = facts(folder, "floor")["names"]
    assert second == f"{first} (2)"
    assert facts(folder, "floor")["on_canvas"] == []


def test_the_schedule_runs_on_with_every_row(folder):
    pdf = folder / "crowd.pdf"
    assert len(printed.page_sizes(pdf)) == len(printed.page_sizes(folder / "crowd-engine.pdf")) >= 3
    assert re.findall(r"S(\d+) 3 ?× ?4 12\b", printed.text(pdf)) == [f"{i:03}" for i in range(240)]
    assert "Total of 240 2,880" in printed.text(pdf)


def test_users_text_is_not_evaluated(folder):
    said = re.sub(r"[\s\u2060]", "", printed.text(folder / "floor.pdf"))
    assert TITLE.replace(" ", "") in said
    assert "[%2*3%]" in said


def test_the_dialog_offers_the_engines_papers(folder):
    assert facts(folder, "floor")["papers"] == list(PAPERS)


@pytest.mark.parametrize(
    ("algorithm", "key", "count"), [("score", "LAYOUT", 1), ("compare", "LAYOUTS", 2)]
)
def test_the_algorithms_write_the_pdf(ready, tmp_path, algorithm, key, count):
    plan, layout = hall("EPSG:4326")
    given = {"SITE": saved(plan.site, tmp_path / "site.gpkg"), "ENTITIES": tmp_path / "stands.csv"}
    given[key] = [saved(layout, tmp_path / f"{number}.gpkg") for number in range(count)]
    plan.entities.assign(area=30).to_csv(given["ENTITIES"], index=False)
    asked = {"SHEET": tmp_path / "hall.pdf", "PAPER": "A4", "SCALE": "1:500", "TITLE": "--Expo"}
    pdf = ready.run(algorithm, **given, **asked)["SHEET"]
    assert printed.page_sizes(pdf) == [(297, 210)] * count
    assert "Project --Expo" in printed.text(pdf) and printed.stated_scale(pdf) == 500
