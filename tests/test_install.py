"""Installed outside the checkout, the main job runs on a sample that was copied out."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
from support import ROOT, require

SOURCES = ("pyproject.toml", "metadata.txt", "README.md", "LICENSE", "blockplan", "sample_maps")


def run(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    """Built by way of the source distribution, as a release is."""
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, folder=folder)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """Of a repository that holds the work tree as it is now, committed or not."""
    require(shutil.which("git"), "git is not on the PATH")
    repository = folder / "repository"
    git = ["git", f"--git-dir={repository}", f"--work-tree={ROOT}"]
    run("git", "init", "--bare", repository, folder=folder)
    run(*git, "add", *SOURCES, folder=ROOT)
    author = ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    run(*git, *author, "commit", "--message=Test", folder=ROOT)
    return f"git+{repository.as_uri()}"


def installed(package, environment):
    """The blockplan command of a new environment, which borrows only the dependencies of this."""
    venv.create(environment, symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", vars={"base": environment, "platbase": environment})
    python = shutil.which("python", path=paths["scripts"])
    pip = [sys.executable, "-m", "pip", "--python", python]
    run(*pip, "install", "--no-deps", package, folder=environment)
    # The .pth files in a borrowed folder are not read, so the editable checkout stays hidden.
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    home = run(python, "-c", "import blockplan; print(blockplan.__file__)", folder=environment)
    assert Path(home.strip()).resolve().is_relative_to(environment.resolve())
    return shutil.which("blockplan", path=paths["scripts"])


# The default method takes longer to compile, so only one of the two tries it.
@pytest.mark.parametrize(
    ("package", "sample", "method"),
    [(wheel, "lakeside-park", "refine"), (git_url, "seaworld", "tabu")],
)
def test_the_main_job_runs_when_installed(tmp_path, package, sample, method):
    blockplan = installed(package(tmp_path), tmp_path / "environment")
    run(blockplan, "sample", sample, "park", folder=tmp_path)
    outputs = ["-o", "park.gpkg", "--plot", "park.png", "--report", "park.html", "--json"]
    search = ["--method", method, "--effort", "0.05"]
    answer = run(blockplan, "solve", "park/plan.toml", *search, *outputs, folder=tmp_path)
    names = pd.read_csv(tmp_path / "park" / "entities.csv", dtype=str)["name"].tolist()
    assert json.loads(answer)["valid"] is True
    assert gpd.read_file(tmp_path / "park.gpkg", layer="entities")["name"].tolist() == names
    assert (tmp_path / "park.png").read_bytes().startswith(b"\x89PNG")
    assert names[0] in (tmp_path / "park.html").read_text("utf-8")
