"""Runs the scenarios of in_desktop/ inside the real QGIS desktop, and restarts it once."""

import ast
import json
import shutil
from pathlib import Path

import ezdxf
import numpy as np
import pandas as pd
import pytest
import rasterio
from small_park import EAST, NORTH, UTM
from support import case

pytestmark = pytest.mark.xdist_group("qgis")
INSIDE = Path(__file__).with_name("in_desktop")
SCENARIOS = [
    f"{file.stem}.{node.name}"
    for file in [*sorted(INSIDE.glob("using_*.py")), INSIDE / "after_restart.py"]
    for node in ast.parse(file.read_bytes()).body
    if isinstance(node, ast.FunctionDef) and not node.name.startswith("_")
]


def write_inputs(folder):
    """Files that the scenarios cannot make with QGIS's Python."""
    hall = ezdxf.new(units=2)  # in feet
    for layer, side in (("HALL", 200), ("POND", 50)):
        corners = [(0, 0), (side, 0), (side, side), (0, side)]
        hall.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    hall.saveas(folder / "hall.dxf")
    table = {"Ride": ["007", "1980", "NA"], "Area (ha)": [0.2, 0.1, 0.05], "Popularity": [3, 2, 1]}
    with pd.ExcelWriter(folder / "programme.xlsx") as book:
        pd.DataFrame(table).to_excel(book, sheet_name="Rides", index=False, startrow=2)
        book.sheets["Rides"]["A1"] = "Phase 2"
    cover = np.full((1, 10, 20), 42, "uint8")
    cover[0, :2, :3] = 11
    transform = rasterio.Affine(10, 0, EAST, 0, -10, NORTH + 100)
    with rasterio.open(folder / "cover.tif", "w", "GTiff", 20, 10, 1, UTM, transform, "uint8") as f:
        f.write(cover)


@pytest.fixture(scope="module")
def outcomes(request, ready, new_profile, archive, tmp_path_factory):
    folder = tmp_path_factory.mktemp("desktop")
    write_inputs(folder)
    wanted = [
        item.callspec.params["scenario"]
        for item in request.session.items
        if getattr(item, "module", None) is request.module
    ]
    brief = {
        "home": str(INSIDE),
        "folder": str(folder),
        "archive": str(archive),
        "osm": str(case("raw/familypark.osm")),
        "python": ready.variables.get("BLOCKPLAN_PYTHON") or str(ready.engine),
    }
    profile, found = new_profile(folder), {}
    for is_restart in (False, True):
        if scenarios := [name for name in wanted if name.startswith("after_") == is_restart]:
            session = brief | {"scenarios": scenarios, "is_restart": is_restart}
            done = profile.desktop(INSIDE / "main.py", {"BRIEF": json.dumps(session)})
            assert (folder / "outcomes.json").exists(), done.stdout + done.stderr
            found |= json.loads((folder / "outcomes.json").read_text("utf-8"))
            crash = f"QGIS ended before this did.\n{(folder / 'crash.txt').read_text()}"
            found = dict.fromkeys(scenarios, crash + done.stderr[-2000:]) | found
            shutil.rmtree(profile.temporary)
            profile.temporary.mkdir()
    return found


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_in_the_desktop(outcomes, scenario):
    if failure := outcomes[scenario]:
        pytest.fail(failure, pytrace=False)
