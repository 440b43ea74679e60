"""The service's side of each request, and of its own life."""

import pyogrio
import pytest
from small_park import SITE, layer, programme, saved

pytestmark = pytest.mark.xdist_group("service")


@pytest.fixture
def park(tmp_path):
    programme().to_csv(rides := tmp_path / "rides.csv", index=False)
    site = saved(layer(SITE), tmp_path / "site.gpkg")
    plan = {"site": site, "entities": rides, "cell_size": 10, "jobs": 1, "effort": 0.1}
    return {"plan": plan, "homes": {}}


def files(folder):
    return [[folder / name for name in ("one.gpkg", "heat.tif", "ratings.tif")]]


def test_a_result_is_written_under_the_names_asked_for(service, park, tmp_path):
    answer = service.answer("solve", files=files(tmp_path), **park)
    assert answer["count"] == 1
    assert [file.exists() for file in files(tmp_path)[0]] == [True, True, False]
    layout = pyogrio.read_dataframe(tmp_path / "one.gpkg", layer="entities")
    assert layout["required_area"].tolist() == [2200, 1250, 400]


def test_stop_keeps_the_best_so_far(service, park, tmp_path):
    park["plan"]["effort"] = 10_000
    service.send("solve", files=files(tmp_path), **park)
    while (event := service.hear())["event"] != "layout":
        assert event["event"] == "progress"
    service.send("stop")
    assert service.events()[-1]["event"] == "done"
    assert len(pyogrio.read_dataframe(tmp_path / "one.gpkg", layer="entities")) == 3


def test_it_goes_on_after_bad_input_and_after_its_own_failure(service, park, tmp_path):
    crowded = park | {"plan": park["plan"] | {"setback": 45}}
    assert "needs 3,850 m²" in service.refusal("solve", files=files(tmp_path), **crowded)
    assert service.refusal("no such task").startswith("The engine failed")
    assert service.answer("check", **park)["problems"] == []


def test_it_ends_in_mid_search_when_its_input_closes(own_service, park, tmp_path):
    park["plan"]["effort"] = 10_000
    own_service.send("solve", files=files(tmp_path), **park)
    assert own_service.hear()["event"] == "progress"
    own_service.process.stdin.close()
    assert own_service.process.wait(60) == 0
    assert not (tmp_path / "one.gpkg").exists()
