import geopandas as gpd
import pandas as pd
import pyogrio
import pytest
import rasterio
from shapely.affinity import translate
from toy_plots import LET, TODAY, allocation, displays, fair, museum

import blockplan

NEW = {"Masks": "C", "Coins": "E", "Maps": "A", "Icons": "D"}
MAPS = ("plots", "passages", "doorways", "stairs", "entrances")


def on_earth(plan, **settings):
    layers = {name: getattr(plan, name) for name in MAPS}
    for name, one in layers.items():
        moved = [translate(shape, 500_000, 5_400_000) for shape in one.geometry]
        layers[name] = gpd.GeoDataFrame(one.drop(columns="geometry"), geometry=moved, crs=25832)
    return blockplan.Plan(**layers | {"entities": plan.entities} | settings)


def test_moves_come_in_cycles_and_chains_with_what_they_bring():
    result = blockplan.score(museum(start=allocation(TODAY), max_moves=3), allocation(NEW))
    facts, before = result.to_dict(), blockplan.score(museum(), allocation(TODAY))
    assert [tuple(move.values())[:6] for move in facts["moves"]] == [
        ("Icons", "E", "D", 1, "chain", 1),
        ("Coins", "B", "E", 1, "chain", 2),
        ("Masks", "A", "C", 2, "cycle", 1),
        ("Maps", "C", "A", 2, "cycle", 2),
    ]
    assert facts["changes"]["peak_crowding"]["before"] == before.scores.peak_crowding
    assert facts["changes"]["broken_rules"] == {"before": 0, "after": 1, "verdict": "worse"}
    assert "Swap: Masks from A to C (Level 1); Maps from C to A (Level 0)." in result.summary()
    assert "Worse: peak crowding" in result.summary()


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson", ".kmz", ".dxf", ".csv", ".xlsx"])
def test_a_result_in_any_format_is_read_back(tmp_path, suffix):
    names = dict(zip(NEW, ["=Masks", "007", "Cartes é", "Icons"], strict=True))
    start, new = (allocation(one).replace({"name": names}) for one in (TODAY, NEW))
    plan = on_earth(museum(entities=displays(name=list(names.values()))), start=start)
    blockplan.score(plan, new).to_file(path := tmp_path / f"out{suffix}")
    again = blockplan.score(plan, path)
    assert again.to_dict()["plots"] == dict(new.values)
    assert not [words for words in again.warnings if "Store" not in words and "CRS" not in words]


def test_every_layer_has_a_level_and_every_output_is_written(tmp_path):
    table = displays(stop=[1, 2, 3, 4], set=["a", "b", "a", None], level="mine")
    wishes = pd.DataFrame({"a": ["Masks"], "b": ["Icons"], "value": [5]})
    settings = {"order_column": "stop", "group_column": "set", "adjacency": wishes, "visitors": 99}
    plan = museum(entities=table, start=allocation(TODAY), **settings)
    result = blockplan.score(plan, allocation(NEW))
    for suffix in ".gpkg", ".tif", ".csv", ".html":
        result.to_file(tmp_path / f"out{suffix}")
    result.to_sheet(tmp_path / "sheet.pdf")
    names = [name for name, kind in pyogrio.list_layers(tmp_path / "out.gpkg") if kind]
    assert len(names) == 10
    assert all("level" in gpd.read_file(tmp_path / "out.gpkg", layer=name) for name in names)
    with rasterio.open(tmp_path / "out.tif") as raster:
        assert list(next(raster.sample([(15, 5)]))) == [3, 1]
    assert list(pd.read_csv(tmp_path / "out.csv")["plot"]) == [*NEW.values(), "B", "Store"]


def test_without_the_field_outlines_go_by_their_level():
    drawn = blockplan.score(museum(), allocation(NEW)).entities.drop(columns="plot")
    assert blockplan.score(museum(), drawn).to_dict()["plots"] == NEW
    with pytest.raises(blockplan.InputError, match="feature 1 could be on any of 'A', 'C'"):
        blockplan.score(museum(), drawn.drop(columns="level"))


def test_an_untidy_table_is_compared_with_a_result(tmp_path):
    text = (
        "Hall 1, as sold\n\nExhibitor;Booth No.\n ada ;101,0\nBELL;0102\n;103\nCray;106\nDell;200\n"
    )
    (path := tmp_path / "sold.csv").write_text(text, "utf-16")
    other = blockplan.score(fair(), allocation(LET | {"Ada": 108}))
    sold, moved = blockplan.compare(fair(), path, other).alternatives
    assert list(sold.entities["plot"]) == ["101", "102", "106", "200"]
    assert moved.scores == other.scores
    path.write_text("name,plot\nAda,101\nBell,999\nAda,104\n")
    with pytest.raises(blockplan.InputError, match=r"(?s)row 3: there is no plot '999'.*in row 2"):
        blockplan.score(fair(), path)


@pytest.mark.parametrize(
    ("plan", "start", "sets"),
    [
        (museum, TODAY, [{"Masks": "C", "Maps": "A"}, {"Icons": "D"}]),
        (fair, LET, [{"Ada": 105}, {"Bell": 104}, {"Cray": 108}]),
    ],
)
def test_each_set_of_moves_has_its_gain_and_the_best_comes_first(plan, start, sets):
    def peak(plots):
        return blockplan.score(plan(), allocation(plots)).scores.peak_crowding

    end = start | {name: plot for one in sets for name, plot in one.items()}
    result = blockplan.score(plan(start=allocation(start)), allocation(end))
    now, left = start, sets
    for _, rows in result.layer("moves").groupby("move_set"):
        best = min(left, key=lambda one: peak(now | one))
        before, after = peak(now), peak(now := now | best)
        assert set(rows["name"]) == set(best)
        assert list(rows["gain"]) == pytest.approx([before - after] * len(best), abs=1e-4)
        assert list(rows["peak_after"]) == pytest.approx([after] * len(best), abs=1e-4)
        left = [one for one in left if one is not best]
    assert not left
    assert f"{after:.2f}" in result.summary().split(f"  {len(sets)}. ")[1].split("\n")[0]
