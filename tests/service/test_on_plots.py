"""A plan with plots means the same once stored, and its results can be swapped and improved."""

import json

import pandas as pd
import pytest
from shapely import Point, box
from stored_plans import settings_in, table
from toy_plans import layer
from toy_plots import BOOTHS, DOORS, LET, TODAY, allocation, displays, fair, museum

import blockplan
from blockplan._model.plan import DEFAULTS

pytestmark = [pytest.mark.xdist_group("service"), pytest.mark.filterwarnings("ignore:.crs. was")]


def as_files(plan, folder):
    settings = {}
    for name, default in DEFAULTS.items():
        if hasattr(value := getattr(plan, name), "to_file"):
            value.to_file(file := folder / f"{name}.gpkg")
            settings[name] = str(file)
        elif isinstance(value, pd.DataFrame):
            value.to_csv(file := folder / f"{name}.csv", index=False)
            settings[name] = str(file)
        elif value != default:
            settings[name] = value
    return settings


def stored(service, plan, folder):
    lines = (f"{key} = {json.dumps(value)}" for key, value in as_files(plan, folder).items())
    (source := folder / "plan.toml").write_text("\n".join(lines))
    service.answer("new_plan", file=folder / "stored.gpkg", source=source)
    return {"plan": settings_in(folder / "stored.gpkg") | {"jobs": 1, "effort": 0.1}, "homes": {}}


def files(folder, name):
    return [folder / f"{name}{end}" for end in (".gpkg", " heat.tif", " ratings.tif")]


def facts_in(result):
    return json.loads(table(result, "blockplan").set_index("key").loc["result", "value"])


def result_with(request, plots, file):
    blockplan.score(blockplan.Plan(**request["plan"]), allocation(plots)).to_file(file)
    return file


UPSTAIRS = {"zones": layer(box(0, 0, 40, 40), name=["Up"], level=["1. OG"])}
UPSTAIRS |= {"entities": displays(zone=["Up", None, None, None], plot=[None, "D", None, None])}
UPSTAIRS |= {"fixed": layer(box(10, 0, 20, 10), name=["Icons"], level=[1])}


@pytest.mark.parametrize(
    ("plan", "plots", "faults"),
    [(museum(start=allocation(TODAY), **UPSTAIRS), TODAY, 3), (fair(), LET | {"Ada": 103}, 1)],
)
def test_a_stored_plan_judges_as_its_files_do(service, tmp_path, plan, plots, faults):
    later = blockplan.Plan(**stored(service, plan, tmp_path)["plan"])
    first, second = (blockplan.score(one, allocation(plots)).to_dict() for one in (plan, later))
    assert len(first["faults"]) == faults
    for key in ("faults", "plots", "spare_plots", "rooms", "moves", "peak_crowding"):
        assert second[key] == first[key], key


def test_rooms_are_stored_before_anything_joins_them_and_take_it_later(service, tmp_path):
    given, file = as_files(museum(start=allocation(TODAY)), tmp_path), tmp_path / "rooms.gpkg"
    standing = {"plots": given["plots"], "assume_doorways": True}
    service.answer("new_plan", file=file, source=given["entities"], settings=standing)
    assert set(plan := settings_in(file)) >= {"plots", "entities"} and "site" not in plan
    assert set(table(file, "plots")["level"]) == {"0", "1"}
    for role in ("doorways", "start"):
        taken = tmp_path / f"taken {role}.gpkg"
        service.answer("take", plan=plan | {role: given[role]}, role=role, file=taken)
    assert list(table(tmp_path / "taken doorways.gpkg", "doorways")["level"]) == [*"00111"]
    assert dict(table(taken, "start").to_numpy()) == TODAY


def test_a_swap_between_equal_rooms_on_two_floors_is_judged_and_written(service, tmp_path):
    request = stored(service, museum(start=allocation(TODAY)), tmp_path)
    first = result_with(request, TODAY, tmp_path / "first.gpkg")
    edited = table(first, "entities").assign(plot=[*"CBAE"], level=[1, 0, 0, 1])
    edited.to_file(outlines := tmp_path / "edit.gpkg")
    layout, second = {"result": first, "outlines": outlines, "mends": True}, files(tmp_path, "new")
    service.answer("review", layout=layout, files=second, **request)
    written = service.answer(
        "write", layout={"result": second[0]}, file=tmp_path / "out.html", **request
    )["facts"]
    assert written["plots"] == TODAY | {"Masks": "C", "Maps": "A"}
    assert (written["moved"], written["faults"], written["warnings"][1:]) == (2, [], [])


@pytest.mark.parametrize("most", [None, 2])
def test_a_search_keeps_the_locked_and_counts_moves_from_today(service, tmp_path, most):
    today = TODAY | {"Masks": "C", "Maps": "A"}  # to swap them back is better, and takes two moves
    request = stored(service, museum(start=allocation(today), max_moves=most), tmp_path)
    edited = today | {"Coins": "D"}
    start, new = {"result": result_with(request, edited, tmp_path / "a.gpkg")}, files(tmp_path, "b")
    service.answer("solve", files=[new], start=start, keep=["Coins"], **request)
    facts = facts_in(new[0])
    assert facts["valid"] and facts["plots"]["Coins"] == "D"
    assert facts["moved"] == sum(facts["plots"][name] != plot for name, plot in today.items())
    assert (facts["plots"]["Masks"] == "C") is (most == 2)


def test_the_report_of_a_result_still_has_the_gain_by_moves(service, tmp_path):
    request, new = stored(service, museum(start=allocation(TODAY)), tmp_path), files(tmp_path, "a")
    service.answer("solve", files=[new], start=None, keep=[], **request)
    written = service.answer("write", layout={"result": new[0]}, file=tmp_path / "b.csv", **request)
    assert written["facts"]["curve"] == facts_in(new[0])["curve"] != []


def test_an_update_follows_a_renamed_plot_and_a_newly_fixed_entity(service, tmp_path):
    request = stored(service, museum(), tmp_path)
    first = result_with(request, TODAY, tmp_path / "first.gpkg")
    rooms = table(tmp_path / "stored.gpkg", "plots").replace({"name": {"C": "Attic"}})
    rooms.to_file(plots := tmp_path / "renamed.gpkg")
    allocation({"Coins": "D"}).to_csv(fixed := tmp_path / "fixed.csv", index=False)
    request["plan"] |= {"plots": plots, "fixed": fixed}
    new = files(tmp_path, "new")
    service.answer("review", layout={"result": first, "refixes": True}, files=new, **request)
    assert facts_in(new[0])["plots"] == TODAY | {"Maps": "Attic", "Coins": "D"}


@pytest.mark.parametrize("fields", [{"level": ["0;1"]}, {"level": ["0"], "repeat_on": ["1"]}])
def test_a_doorway_on_two_floors_is_stored_on_both(service, tmp_path, fields):
    stairs = layer(Point(5, 8), level=["0-1"])
    stored(service, museum(doorways=layer(DOORS[0], **fields), stairs=stairs), tmp_path)
    assert list(table(tmp_path / "stored.gpkg", "doorways")["level"]) == ["0", "1"]
    (stair,) = table(tmp_path / "stored.gpkg", "stairs").itertuples()
    assert (stair.level, stair.to_level) == ("0", "1")


def test_the_print_layout_of_a_floor_has_its_part_of_the_moves_and_the_route(service, tmp_path):
    stops = {"entities": displays(stop=[1, None, 2, 3]), "order_column": "stop"}
    request = stored(service, museum(start=allocation(TODAY), **stops), tmp_path)
    result = result_with(request, TODAY | {"Coins": "D"}, tmp_path / "first.gpkg")
    request |= {"paper": None, "scale": None, "title": None, "layout": {"result": result}}
    for floor, words in ("0", {"1", "up to Level 1"}), ("1", {"1", "2", "3", "down to Level 0"}):
        service.answer("sheet", file=(file := tmp_path / f"{floor}.gpkg"), floor=floor, **request)
        texts = set(table(file, "lettering")["text"])
        assert texts & {"1", "2", "3", "up to Level 1", "down to Level 0"} == words
        looks = json.loads(table(file, "sheet")["json"][0])["map"]["layers"]
        assert {"Route, with its stops", "Changes, with its set"} <= {x["legend"] for x in looks}
    assert list(table(file, "schedule").set_index("From").index).count("B") == 1


def test_stored_booths_keep_their_floor_and_its_checks(service, tmp_path):
    plots = layer(*BOOTHS.values(), number=list(BOOTHS), floor=["2"] * 9)
    lift = layer(Point(0, 3), level=["0"], repeat_on=["1;2"])
    plan = stored(service, fair(plots=plots, entrances=lift), tmp_path)["plan"]
    assert set(blockplan.score(blockplan.Plan(**plan), allocation(LET)).entities["level"]) == {2}
    gates = table(tmp_path / "stored.gpkg", "entrances")
    assert list(gates["level"]) == ["2"]
    with pytest.raises(blockplan.InputError, match="on level 0, but the booths are on level 2"):
        blockplan.score(
            blockplan.Plan(**plan | {"entrances": gates.assign(level="0")}), allocation(LET)
        )
