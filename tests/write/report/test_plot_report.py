"""The report, the summary and the sheet of plots."""

import html
import re
from dataclasses import replace

import pyogrio
import pytest
from toy_plots import LET, TODAY, allocation, displays, fair, museum, rooms

import blockplan
from blockplan._model.allocation import CurvePoint
from blockplan._model.changes import Change
from blockplan._write.outputs import Outputs

MOVED = TODAY | {"Coins": "D", "Masks": "B"}


def page_of(result, folder):
    result.to_file(folder / "report.html")
    return (folder / "report.html").read_text("utf-8")


def words_of(page):
    prose = re.sub(r"<(style|script|svg)\b.*?</\1>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", prose)).split())


def with_curve(result, *points):
    curve = tuple(CurvePoint(moves, peak, float(moves)) for moves, peak in points)
    first, own = result._study.layouts[0], dict(points).get(2, 1.5)
    layout = replace(first, scores=replace(first.scores, peak_crowding=own))
    return blockplan.Result(replace(result._study, curve=curve, layouts=(layout,)))


@pytest.fixture(scope="module")
def moved():
    return blockplan.score(museum(start=allocation(TODAY), visitors=50), allocation(MOVED))


def test_the_report_lists_moves_in_the_order_that_frees_each_room(moved, tmp_path):
    words = words_of(page_of(moved, tmp_path))
    assert "Moving 2 of 4 entities" in words
    first = r"1\. In this order Coins B \(Level 0\) D \(Level 1\) 1 "
    gain = rf"{moved.scores.peak_crowding:.2f} \((up|down) 0\.\d\d\) "
    assert re.search(first + gain + r"Masks A \(Level 0\) B \(Level 0\) 8", words)
    assert "Left spare Room Area A (Level 0) 100 m² Store (Level 0) 100 m²" in words
    assert re.search("The busiest stairs .* Lobby and Landing Level 0 to Level 1", words)
    assert not re.search(r"\b(blocks?|paving|walkways?|land|ground|slopes)\b", words, re.IGNORECASE)


@pytest.mark.parametrize(
    ("points", "sentence"),
    [
        (
            [(0, 3.0), (2, 2.5), (8, 1.6), (30, 1.0), (60, 1.1)],
            "is 1.00, with 30 moves. Just 8 moves can give 70% of that gain. "
            "This layout gives 25%.",
        ),
        ([(0, 1.5), (2, 1.6)], "No further move that the search found lowers peak crowding."),
        ([(1, 2.0), (2, 1.0)], "gains count from a layout with 1 move that keeps all."),
    ],
)
def test_the_gain_is_told_as_a_share_of_the_most_that_was_found(moved, points, sentence):
    assert sentence in " ".join(with_curve(moved, *points).summary().split())


def test_the_report_plots_the_gain(moved, tmp_path):
    page = page_of(with_curve(moved, (0, 3.0), (2, 2.5), (90, 1.0)), tmp_path)
    assert re.search(r'<img src="data:[^>]* 3.00 with 0; 2.50 with 2; 1.00 with 90\."', page)


def test_a_hair_off_the_busiest_doorway_is_no_gain():
    verdicts = [Change("busiest_doorway", 0.126, after).verdict for after in (0.125, 0.11)]
    assert verdicts == ["same", "better"]


def test_a_room_that_nobody_enters_is_listed(tmp_path):
    result = blockplan.score(museum(entities=displays(attraction=[8, 0, 2, 4])), allocation(TODAY))
    assert "pass through. Room Entity Share of all walks B (Level 0) Coins 0.00%" in words_of(
        page_of(result, tmp_path)
    )


def test_names_of_rooms_stay_text(tmp_path):
    plots, name = rooms(), "<script>alert(1)</script>"
    plots["name"] = plots["name"].replace("B", name)
    plan = museum(plots=plots, start=allocation(TODAY | {"Coins": name}))
    both = allocation(TODAY | {"Coins": "D"}), allocation(TODAY | {"Coins": name})
    page = page_of(blockplan.compare(plan, *both), tmp_path)
    assert name not in page
    assert f"Coins {name} (Level 0) D (Level 1)" in words_of(page)


def test_booths_are_not_said_to_be_paved_or_made_of_blocks(tmp_path):
    words = words_of(page_of(blockplan.score(fair(), allocation(LET)), tmp_path))
    assert "4 entities, and 9 booths" in words
    assert not re.search(r"\b(blocks?|paving|walkways?|land)\b", words, re.IGNORECASE)


def test_the_sheet_has_every_floor_true_to_scale_and_says_who_moved(moved, tmp_path):
    Outputs(print_layers=(file := tmp_path / "sheet.gpkg")).write(moved._export)
    at = pyogrio.read_dataframe(file, layer="lettering").set_index("text").geometry
    assert at["Level 1"].distance(at["Level 0"]) > 30
    assert abs(at["B"].x - at["A"].x) == pytest.approx(10, abs=0.01)
    schedule = pyogrio.read_dataframe(file, layer="schedule").set_index("Name")
    assert list(schedule.loc["Coins", ["No.", "Level", "From"]]) == ["D", "1", "B"]
