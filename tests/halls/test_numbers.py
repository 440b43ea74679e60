"""Stand numbers, on a fair whose aisles are known."""

import re

import numpy as np
import pandas as pd
import pytest
from drawn_fair import FLOOR, GAP, PLACES, drawn, fair, field, on_map
from scipy.ndimage import uniform_filter
from shapely import Point, box
from shapely.affinity import rotate, translate

import blockplan
from blockplan._write.pictures import figure


def parts(number):
    aisle, place = re.fullmatch(r"([A-Z]+)(\d+)", number).groups()
    return aisle, int(place)


@pytest.fixture(scope="module")
def first():
    return blockplan.score(fair(types={"Isle": "Blockstand"}), drawn())


def test_numbers_rise_along_each_aisle_with_odd_facing_even(first):
    numbers = {name: parts(number) for name, number in field(first, "number").items()}
    for row, aisle, parity in (("S", "A", 0), ("A", "A", 1), ("B", "B", 0), ("N", "B", 1)):
        aisles, places = zip(*(n for name, n in numbers.items() if name[0] == row), strict=True)
        assert set(aisles) == {aisle} and {place % 2 for place in places} == {parity}
        assert list(places) == sorted(set(places))
    assert all(numbers[f"B{n}"][1] == numbers[f"N{n}"][1] + 1 for n in range(4))
    assert numbers["Isle"][0] == "A" and numbers["Isle"][1] > numbers["A3"][1]


def test_a_turned_hall_in_degrees_has_the_same_numbers(first):
    def turned(*shapes, **columns):
        return on_map(*(rotate(shape, 31, (0, 0)) for shape in shapes), **columns).to_crs(4326)

    plan = fair(site=turned(FLOOR), entrances=turned(Point(0, 4.5)))
    again = blockplan.score(plan, turned(*PLACES.values(), name=list(PLACES)))
    assert field(again, "number") == field(first, "number")


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson", ".kml", ".dxf"])
def test_a_late_stand_fits_between_the_numbers_of_an_earlier_result(tmp_path, suffix):
    """They are not those that the layout would get afresh, nor in the user's own column."""
    given = [f"{'QR'[n[0] in 'BN']}{20 + 10 * int(n[1]) + (n[0] in 'AN')}" for n in [*PLACES][:-1]]
    given, own = [*given, "Q99"], {"Number": "X1"}
    blockplan.score(fair(columns=own), drawn().assign(number=given)).to_file(
        file := tmp_path / f"fair{suffix}"
    )
    places = PLACES | {"Late": GAP}
    late = blockplan.score(fair(places, columns=own, fixed=file), drawn(places)).entities
    assert list(late["stand_no"][:-1]) == given and set(late["Number"]) == {"X1"}
    assert late["stand_no"].iloc[-1] in ("Q38", "Q40", "Q42")


def test_a_stand_that_moved_is_renumbered_and_a_full_row_gives_a_letter(first):
    start = first.entities.set_index("name")
    start.loc[["S0", "S1", "S3"], "number"] = "A2", "A4", "A6"
    moved = blockplan.score(fair(start=start.reset_index()), drawn(PLACES | {"S0": GAP}))
    assert field(moved, "number") == start["number"].to_dict() | {"S0": "A4a"}


def test_score_repeats_the_numbers_of_solve():
    plan = fair(site=on_map(box(0, 0, 40, 30)))
    found = blockplan.solve(plan)
    again = blockplan.score(plan, found.entities[["name", "geometry"]])
    assert field(again, "number") == field(found, "number")
    assert found.entities["number"].is_unique


@pytest.mark.parametrize(
    ("names", "halls"),
    [(["Halle 7", "West"], ["7", "West"]), (["The great hall", "B"], ["2", "1"])],
)
def test_halls_are_named_by_the_site_or_from_west_to_east(names, halls):
    places = PLACES | {"Far": box(-45, 0, -41, 3)}
    site = on_map(FLOOR, translate(FLOOR, -50), name=names)
    plan = fair(places, site=site, entrances=on_map(Point(0, 4.5), Point(-13, 4.5)))
    found = blockplan.score(plan, drawn(places)).entities.iloc[[0, -1]]
    assert list(found["hall"]) == [number.split("-")[0] for number in found["number"]] == halls


def test_the_workbook_and_the_report_have_an_index_by_name(tmp_path):
    names = {"S0": "bar 10", "S1": "Ärzte <b>", "S3": "Bar 2", "A0": "=1+1"}
    places = {names.get(name, name): PLACES[name] for name in names}
    result = blockplan.score(fair(places, {"Bar 2": "row"}), drawn(places))
    ordered = ["=1+1", "Ärzte <b>", "Bar 2", "bar 10"]
    numbers = [field(result, "number")[name] for name in ordered]
    result.to_file(book := tmp_path / "fair.xlsx")
    assert pd.read_excel(book, "index", engine="openpyxl").to_dict("list") == {
        "name": ordered,
        "number": numbers,
    }
    result.to_file(report := tmp_path / "fair.html")
    index = report.read_text("utf-8").split('id="index"')[1].split("</section>")[0]
    assert re.findall(r">([A-Z]\d{3})<", index) == numbers and "&lt;b&gt;" in index
    assert re.search(r"Bar 2<.*?>row<.*?>peninsula<", index, re.DOTALL)


def test_each_number_is_on_the_map_and_drawing_in_bulk_gives_the_same_picture(first, monkeypatch):
    def pixels(picture):
        picture.canvas.draw()
        return uniform_filter(np.asarray(picture.canvas.buffer_rgba())[..., 0].astype(float), 15)

    one_by_one = first.plot()
    texts = [text.get_text() for text in one_by_one.axes[0].texts]
    assert {*PLACES, *first.entities["number"]} <= set(texts)
    monkeypatch.setattr(figure, "_MOST_ARTISTS", 0)
    assert np.abs(pixels(first.plot()) - pixels(one_by_one)).max() < 30


def test_a_short_aisle_by_a_door_has_its_sign():
    places = {"Left": box(0, 6, 6, 9), "Right": box(0, 0, 6, 3)}
    result = blockplan.score(fair(places, site=on_map(box(0, 0, 6, 9))), drawn(places))
    assert "A" in [text.get_text() for text in result.plot().axes[0].texts]


def test_levels_of_service_do_not_pass_for_aisle_letters():
    texts = blockplan.score(fair(visitors=20), drawn()).plot().axes[0].texts
    assert "Levels A, B: up to 10" in [text.get_text() for text in texts]
