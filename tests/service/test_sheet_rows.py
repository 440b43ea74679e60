"""A sheet is never refused for a cell."""

import pandas as pd
import pytest
from small_park import LAKE, SITE, layer, saved, written

pytestmark = pytest.mark.xdist_group("service")


def test_an_untidy_sheet_gives_metres_and_names_its_bad_cells(service, tmp_path):
    text = (
        "Phase 2;;;;\nRide;Size (ha);Popularity;Waterfront;Area (gross)\n"
        "Lions;0,2;9;ja;1\nOwls;ask Bo;1,5;maybe;2\n007;400 m²;-;;3\nTotal;0,24;;;\n"
    )
    source = written(tmp_path / "rides.csv", text)
    meanings = ["name", "area", "attraction", "waterfront", "own"]
    answer = service.answer("rows", source=source, meanings=meanings)
    assert [list(row.values()) for row in answer["meant"]] == [
        ["Lions", 2000, 9, "yes"],
        ["Owls", None, 1.5, None],
        ["007", 400, None, None],
    ]
    assert answer["unread"] == [{}, {"area": "ask Bo", "waterfront": "maybe"}, {}]
    assert answer["own"][0] == {"own Area (gross)": 1}
    assert answer["warnings"] == ["rides.csv, row 6 is a total, and was left out."]


def test_a_workbook_offers_its_sheets_and_a_guess(service, tmp_path):
    stands = pd.DataFrame({"Exhibit": ["A"], "Area": [9], "Width": [3], "Group": ["x"]})
    with pd.ExcelWriter(book := tmp_path / "fair.xlsx") as writer:
        for name in ("2025", "2026"):
            stands.to_excel(writer, sheet_name=name, index=False)
    park = service.answer("survey", source=book, is_indoor=False)
    assert (park["sheets"], park["sheet"]) == (["2025", "2026"], "2025")
    assert park["meanings"] == ["name", "area", "own", "own"]
    hall = service.answer("survey", source=f"{book}|sheet=2026", is_indoor=True)
    assert (hall["sheet"], hall["meanings"][2]) == ("2026", "width")
    assert hall["preview"] == [["A", "9", "3", "x"]]


@pytest.mark.parametrize("heading", ["Exhibitor", "Company name"])
def test_the_name_is_guessed_in_a_list_for_a_fair(service, tmp_path, heading):
    source = written(tmp_path / "fair.csv", f"Hall 5,,\n{heading},Width,Depth\nAcme,3,4\n")
    meanings = service.answer("survey", source=source, is_indoor=True)["meanings"]
    assert meanings == ["name", "width", "depth"]


def test_the_polygons_of_a_map_in_degrees_are_measured(service, tmp_path):
    source = saved(layer(SITE, LAKE, name=["A", "B"]).to_crs(4326), tmp_path / "houses.gpkg")
    rows = service.answer("rows", source=source, meanings=["name"])["meant"]
    assert rows == [{"name": "A", "area": 20_000}, {"name": "B", "area": 1200}]


def test_a_column_of_stand_types_is_known_by_its_cells(service, tmp_path):
    text = (
        "Company,Width,Depth,Stand type,Type\nA,3,4,shell,Eckstand\nB,3,3,raw,3\nC,3,3,raw,nice\n"
    )
    source = written(tmp_path / "fair.csv", text)
    meanings = service.answer("survey", source=source, is_indoor=True)["meanings"]
    assert meanings == ["name", "width", "depth", "own", "sides"]
    answer = service.answer("rows", source=source, meanings=meanings)
    assert [row["sides"] for row in answer["meant"]] == ["corner", "peninsula", None]
    assert answer["unread"][2] == {"sides": "nice"}
