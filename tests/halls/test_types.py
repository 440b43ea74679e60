"""Stand types and pillars, judged on a fair whose open sides can be counted by eye."""

import pytest
from drawn_fair import GAP, PLACES, drawn, fair, field, on_map
from shapely import box

import blockplan
from blockplan._model.stand_types import sides_meant

WORDS = {
    1: "row|In-Line|inline booth|Linear|Perimeter|Reihenstand|stand linéaire|rijstand|1|en línea",
    2: "CORNER|2.0|2,0|2 sides open|Eckstand|stand d'angle|esquina|ad angolo|Corner (2 sides)",
    3: "End cap|head stand|open on 3 sides|Kopfstand|presqu'île|penisola|3 Seiten offen",
    4: "Island Booth|block|Blockstand|Inselstand|Îlot|isla|isola|eilandstand|four-sided",
    None: "0|5|-2|2.5|stand|premium|corner or island|not corner|3x3",
}


@pytest.mark.parametrize("sides", WORDS)
def test_the_words_of_the_trade(sides):
    words = WORDS[sides].split("|")
    assert {word: sides_meant(word) for word in words} == dict.fromkeys(words, sides)


@pytest.mark.parametrize(
    "cells",
    [
        "<2|> 2|\N{EN DASH}2|.2|2%|$2|corner?",  # signs that change the meaning
        "1.1|3.3|2/2|4-4",  # halls, dates and sizes
        "A1|D 2|2a|Row A|Block D",  # places
        "1 wall|one wall|two-corner booth|2 corner",  # these count walls and corners, not sides
    ],
)
def test_what_only_looks_like_a_type_is_refused(cells):
    assert {cell: sides for cell in cells.split("|") if (sides := sides_meant(cell))} == {}


def test_a_type_may_have_a_code_or_a_minimum():
    cells = ["02", "2+", "≥ 2", ">=2", "2 - Corner", "2. Corner", "a 2 caras", "a corner", "2.000"]
    assert {cell: sides_meant(cell) for cell in cells} == dict.fromkeys(cells, 2)


def test_an_unknown_word_is_refused_with_its_row(tmp_path):
    (file := tmp_path / "stands.csv").write_text("Company;Area;Art\nA;9;Eckstand\nB;9;de luxe\n")
    with pytest.raises(
        blockplan.InputError, match=r"stands.csv, row 3: Art is 'de luxe'. Give row"
    ):
        blockplan.score(fair(entities=file, sides_column="Art"), drawn())
    with pytest.raises(blockplan.InputError, match="sides_column needs indoor"):
        blockplan.score(fair(types={"A0": 1}, indoor=False), drawn())


def test_a_column_of_types_means_nothing_until_it_is_named():
    result = blockplan.score(fair(columns={"sides": "island"}), drawn())
    assert result.valid and "ordered" not in result.entities


def test_each_stand_is_held_to_its_order():
    types = {"A0": "Eckstand", "A1": "corner", "Isle": 4, "N1": "inline", "S1": "row", "B1": "row"}
    plan = fair(types=types)
    plan.entities.loc[plan.entities["name"] == "B1", ["width", "depth"]] = 3, 4
    result = blockplan.score(plan, drawn())
    assert result.faults == (
        "A1 ordered a corner stand (2 open sides, 4 m of frontage), but has 1 open side.",
        "B1 ordered a row stand (1 open side, 3 m of frontage), but has 4 m on the aisle.",
    )
    sides, given = field(result, "open_sides"), field(result, "given")
    assert [sides[name] for name in ("A0", "A1", "S1", "S3", "Isle")] == [2, 1, 2, 3, 4]
    assert (field(result, "ordered")["S1"], given["S1"]) == ("row", "corner")


@pytest.mark.parametrize(
    ("obstacle", "sides"),
    [(box(8, 4, 9, 5), 1), (box(7, 4.4, 8.55, 4.5), 1), (box(7, 4.4, 9, 4.5), 0)],
)
def test_a_wall_before_half_a_side_closes_it_and_a_pillar_does_not(obstacle, sides):
    result = blockplan.score(fair(obstacles=on_map(obstacle)), drawn())
    assert field(result, "open_sides")["A1"] == sides


def test_a_fixed_stand_keeps_its_type_or_is_warned_of():
    places = PLACES | {"Late": GAP}
    plan = fair(places, {"S1": "corner", "A1": "island"}, fixed=drawn())
    shut_in = blockplan.score(plan, drawn(places))
    assert [fault[:25] for fault in shut_in.faults] == ["S1 ordered a corner stand"]
    assert any(warning.startswith("'A1' ordered an island") for warning in shut_in.warnings)
    late = blockplan.solve(plan).entities.geometry.iloc[-1]
    assert late.intersection(on_map(box(11, 0, 14, 3)).geometry[0]).area < 0.01


@pytest.mark.parametrize(
    ("pillars", "fault"),
    [
        ([box(25, 8, 25.6, 8.6)], None),  # 0.36 m², which is 0.5% of 72
        ([box(25, 8, 25.6, 8.6), box(30, 8, 30.2, 8.2)], "2 pillars of 0.4 m²"),
        ([box(25, 5.8, 25.4, 6.2)], "wholly inside"),
        ([box(25, 8, 26.6, 8.1)], "stands on an obstacle."),
    ],
)
def test_a_small_pillar_may_stand_inside_a_large_stand(pillars, fault):
    result = blockplan.score(fair(obstacles=on_map(*pillars)), drawn())
    if fault:
        assert len(result.faults) == 1 and fault in result.faults[0]
    else:
        assert result.valid and "A pillar stands inside 1 stand: 'Isle'." in result.summary()
        assert field(result, "pillars") == dict.fromkeys(PLACES, 0) | {"Isle": 1}
