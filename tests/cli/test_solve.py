import json
import re
import signal
import subprocess
import sys

import geopandas as gpd
import pytest
import shapely
from click.testing import CliRunner
from support import run_blockplan
from toy_plans import programme

from blockplan._cli import main


@pytest.fixture
def plan(tmp_path):
    site = shapely.box(500_000, 5_400_000, 500_050, 5_400_050)
    gpd.GeoDataFrame(geometry=[site], crs=32632).to_file(tmp_path / "site.gpkg")
    programme([900, 900, 100]).to_csv(tmp_path / "entities.csv", index=False)
    text = 'site = "site.gpkg"\nentities = "entities.csv"\ncell_size = 10\neffort = 0.01\n'
    (tmp_path / "plan.toml").write_text(text)
    return tmp_path / "plan.toml"


def solve(plan, *flags):
    arguments = ["solve", plan, "-o", plan.with_name("out.gpkg"), *flags]
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_a_flag_wins_over_the_plan_and_json_is_alone_on_standard_output(plan):
    done = solve(plan, "--cell-size", 5, "--seed", 7, "--json")
    facts = json.loads(done.stdout)
    assert (done.exit_code, facts["valid"], facts["search"]["seed"]) == (0, True, 7)
    assert (facts["grid"]["width"], facts["grid"]["crs"]) == (10, "EPSG:32632")


def test_an_existing_output_needs_overwrite(plan):
    solve(plan)
    before = plan.with_name("out.gpkg").read_bytes()
    refused = solve(plan, "--seed", 2)
    assert refused.exit_code == 2 and "--overwrite" in refused.stderr
    assert plan.with_name("out.gpkg").read_bytes() == before
    assert solve(plan, "--seed", 2, "--overwrite").exit_code == 0
    record = dict(gpd.read_file(plan.with_name("out.gpkg"), layer="blockplan").to_numpy())
    assert record["seed"] == "2"


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (["--max-aspect", 1, "--max-corners", 4], 3, "found no place"),
        (["--setback", 10], 2, "setback of 10 m takes"),
        (["--seed", -1], 2, "seed is -1"),
    ],
)
def test_a_failure_has_its_status_and_writes_nothing(plan, flags, status, words):
    done = solve(plan, *flags)
    assert (done.exit_code, done.stdout) == (status, "")
    assert words in done.stderr
    assert not plan.with_name("out.gpkg").exists()


def test_a_program_can_follow_progress_and_errors_as_json_lines(plan):
    events = [json.loads(line) for line in solve(plan, "--progress", "json").stderr.splitlines()]
    assert events[-1]["stage"] == "finishing"
    (error,) = solve(plan, "--progress", "json").stderr.splitlines()
    assert json.loads(error)["event"] == "error"


@pytest.mark.skipif(sys.platform == "win32", reason="SIGINT cannot be sent to a child there")
def test_ctrl_c_writes_the_best_layout_so_far(plan):
    out = plan.with_name("out.gpkg")
    command = [
        sys.executable,
        "-m",
        "blockplan",
        "solve",
        plan,
        "-o",
        out,
        "--time-limit",
        "500",
        "--progress",
        "json",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if json.loads(line).get("best"))
        process.send_signal(signal.SIGINT)
        summary, _ = process.communicate(timeout=200)
    assert process.returncode == 0 and "stopped" in summary
    assert len(gpd.read_file(out, layer="entities")) == 3


@pytest.mark.parametrize("command", [[], ["solve"]])
def test_help_loads_no_heavy_library(command):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "blockplan", *command, "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "Usage" in done.stdout
    assert "numpy" not in done.stderr


def test_without_an_output_it_asks_for_one(plan):
    done = run_blockplan("solve", plan)
    assert done.returncode == 2 and "-o layout.gpkg" in done.stderr


def test_verbose_tells_each_step_and_leaves_standard_output_alone(plan):
    done = solve(plan, "--verbose", "--json")
    steps = ["site.gpkg", "5 by 5 blocks", "Annealing", "0 broken rules", "Wrote out.gpkg"]
    assert re.search("(?s)" + ".*".join(steps), done.stderr) and json.loads(done.stdout)
    events = solve(plan, "--overwrite", "-v", "--progress", "json").stderr.splitlines()
    assert "log" in {json.loads(line)["event"] for line in events}
    assert "blocks" not in solve(plan, "--overwrite").stderr
