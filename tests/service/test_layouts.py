"""What is edited, brought up to date, exported and compared agrees with what the panel was told."""

import pyogrio
import pytest
from shapely import Point, box
from small_park import SITE, is_same, layer, programme, saved

pytestmark = pytest.mark.xdist_group("service")
PLACES = {
    "Lions": box(10, 40, 60, 90),
    "Otters": box(140, 50, 180, 90),
    "Café": box(80, 70, 100, 90),
}


def park(folder, **columns):
    programme(**columns).to_csv(
        rides := folder / f"rides {len(list(folder.iterdir()))}.csv", index=False
    )
    maps = {"site": layer(SITE), "entrances": layer(Point(100, 0))}
    plan = {role: saved(one, folder / f"{role}.gpkg") for role, one in maps.items()}
    settings = {"walkway_width": 4, "visitors": 900, "cell_size": 10, "jobs": 1, "effort": 0.1}
    return {"plan": plan | settings | {"entities": rides}, "homes": {}}


def files(folder, name):
    return [folder / f"{name}{end}" for end in (".gpkg", " heat.tif", " ratings.tif")]


def outlines(file, places):
    return saved(layer(*places.values(), name=list(places)), file, layer="entities")


def read(file, table="entities"):
    frame = pyogrio.read_dataframe(file, layer=table)
    return dict(zip(frame["name"], frame.geometry, strict=True))


def reviewed(service, request, folder, name, **layout):
    service.send("review", layout=layout | {"mends": True}, files=files(folder, name), **request)
    scores, figures, done = service.events()
    assert (scores["event"], scores["facts"]["walkways"], done["event"]) == ("scores", None, "done")
    return files(folder, name)[0], figures["facts"]


@pytest.fixture
def first(service, tmp_path):
    drawn = outlines(tmp_path / "drawn.gpkg", PLACES)
    return reviewed(service, park(tmp_path), tmp_path, "first", result=drawn)[0]


@pytest.mark.parametrize("café", [box(60, 10, 80, 30), box(50, 50, 70, 70)])
def test_an_edit_is_written_whole_and_exported_with_the_same_figures(
    service, first, tmp_path, café
):
    edit, request = outlines(tmp_path / "edit.gpkg", PLACES | {"Café": café}), park(tmp_path)
    file, shown = reviewed(service, request, tmp_path, "second", result=first, outlines=edit)
    assert is_same(read(file)["Café"], café)
    assert read(file, "doors")["Café"].distance(read(file)["Café"]) < 0.01
    assert shown["valid"] is not café.intersects(PLACES["Lions"])
    layout = {"result": file, "mends": not shown["valid"]}
    written = service.answer("write", layout=layout, file=tmp_path / "out.html", **request)["facts"]
    assert written["faults"] == shown["faults"]
    for figure in ("mean_walk", "area"):
        assert written["walkways"][figure] == pytest.approx(shown["walkways"][figure], rel=1e-4)
    times = [facts["design_day"]["time_to_clear"]["all_open"] for facts in (written, shown)]
    assert times[0]["minutes"] == pytest.approx(times[1]["minutes"])


def test_an_update_follows_names_and_fixed_outlines(service, first, tmp_path):
    request = park(tmp_path, name=["Cats", "Otters", "Café"])
    request["plan"]["fixed"] = outlines(tmp_path / "fixed.gpkg", {"Café": box(0, 0, 20, 20)})
    layout = {"result": first, "renames": {"Lions": "Cats"}, "refixes": True}
    file, facts = reviewed(service, request, tmp_path, "second", **layout)
    assert (facts["faults"], facts["warnings"]) == ([], [])
    assert is_same(read(file)["Cats"], PLACES["Lions"])
    assert is_same(read(file)["Café"], box(0, 0, 20, 20))


def test_an_entity_that_is_kept_is_still_held_to_the_rules(service, first, tmp_path):
    request = park(tmp_path, area=[600, 1250, 900])
    start = {"result": first, "mends": True}
    service.answer("solve", files=[files(tmp_path, "new")], start=start, keep=["Café"], **request)
    assert is_same(read(tmp_path / "new.gpkg")["Café"], PLACES["Café"])
    record = pyogrio.read_dataframe(tmp_path / "new.gpkg", layer="blockplan").set_index("key")
    assert "Café has 400 m², but needs 900 m²" in record.loc["result", "value"]
    assert 600 <= read(tmp_path / "new.gpkg")["Lions"].area < 900


def test_an_entity_that_is_kept_is_not_called_fixed(service, first, tmp_path):
    edit = outlines(tmp_path / "edit.gpkg", PLACES | {"Café": box(20, 50, 40, 70)})
    details = {"start": {"result": first, "outlines": edit}, "keep": list(PLACES), "files": []}
    message = service.refusal("solve", **details, **park(tmp_path))
    assert "The entities 'Lions' and 'Café' overlap" in message


def test_results_are_compared_on_the_entities_that_all_have(service, first, tmp_path):
    fewer = outlines(tmp_path / "fewer.gpkg", {n: PLACES[n] for n in ("Lions", "Otters")})
    layouts, report = [{"result": first}, {"result": fewer}], tmp_path / "both.html"
    facts = service.answer("compare", layouts=layouts, file=report, **park(tmp_path))["facts"]
    assert [(one["label"], one["valid"]) for one in facts["alternatives"]] == [
        ("first", True),
        ("fewer", True),
    ]
    assert "It leaves out 'Café'." in facts["warnings"][0]


def test_an_edit_renumbers_only_the_stand_that_moved(service, tmp_path):
    places = {name: box(x, 0, x + 20, 20) for name, x in zip(PLACES, (10, 40, 70), strict=True)}
    request = park(tmp_path)
    request["plan"] |= {"indoor": True, "visitors": None}
    drawn = layer(*places.values(), name=list(places), number=["K12", "K32", "K52"])
    result = saved(drawn, tmp_path / "drawn.gpkg", layer="entities")
    edit = outlines(tmp_path / "edit.gpkg", places | {"Lions": box(140, 0, 160, 20)})
    file, facts = reviewed(service, request, tmp_path, "second", result=result, outlines=edit)
    lions, *others = pyogrio.read_dataframe(file, layer="entities")["number"]
    assert others == ["K32", "K52"] and lions[0] == "K" and int(lions[1:]) > 52
    assert facts["misfits"] == ["Lions", "Otters"]
