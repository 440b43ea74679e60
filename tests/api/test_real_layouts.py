"""Short searches of the real cases, judged by the independent checker."""

import pytest
from support import case, checker_report

import blockplan

PAPER = [
    "seaworld/plan",
    "exhibition-40/plan",
    *(f"lost-formats/{n}" for n in ("moderate", "strengthened", "strong")),
]
PARKS = ["karlsruhe-zoo/plan", "disneyland/plan"]


def judged(name, folder, suffix=".gpkg", **settings):
    plan = case(f"{name}.toml")
    result = blockplan.solve(blockplan.load_plan(plan), **settings)
    result.to_file(folder / f"layout{suffix}")
    report = checker_report(plan, folder / f"layout{suffix}", result.to_dict())
    assert report["faults"] == []
    return report, result.to_dict()


@pytest.mark.parametrize("name", PAPER + PARKS)
def test_the_papers_method_gives_a_faultless_layout(name, tmp_path):
    judged(
        name,
        tmp_path,
        method="tabu",
        runs=2,
        stop_after=400 if "lost" in name else 100,
        crowding_weight=0,
    )


@pytest.mark.parametrize(
    ("name", "paper"),
    [("seaworld/plan", 985.48), *zip(PAPER[2:], (182.69, 142.32, 117.17), strict=True)],
)
def test_the_default_method_beats_the_paper(name, paper, tmp_path):
    assert judged(name, tmp_path, crowding_weight=0, effort=0.2)[0]["fitness"] > paper


@pytest.mark.parametrize("name", [*PARKS, "karlsruhe-zoo/dense", "disneyland/large"])
def test_crowds_spread_out_on_real_land(name, tmp_path):
    assert judged(name, tmp_path, effort=0.1)[0]["peak_crowding"] <= 1.3


@pytest.mark.parametrize("suffix", [".shp", ".geojson"])
def test_other_formats_are_faultless_too(suffix, tmp_path):
    judged("karlsruhe-zoo/plan", tmp_path, suffix, effort=0.01)


@pytest.mark.parametrize("distance", ["rectilinear", "walking"])
def test_the_zoo_with_its_gates_and_bridges(distance, tmp_path):
    plan = case("karlsruhe-zoo/walkways.toml")
    result = blockplan.solve(blockplan.load_plan(plan), effort=0.05, distance=distance)
    result.to_file(tmp_path / "zoo.gpkg")
    facts = result.to_dict()
    # The checker knows only the rectilinear scores.
    summary = facts if distance == "rectilinear" else {"grid": facts["grid"]}
    assert checker_report(plan, tmp_path / "zoo.gpkg", summary)["faults"] == []
    assert facts["walkways"]["share_of_land"] <= 0.15
    assert facts["walkways"]["detour"] <= 1.3
