"""The kernels' safety: bounds, the problem that they trust, and their cache."""

import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from blockplan._model.detours import Detours
from blockplan._model.problem import Access, Fixed, Gap, Movable, Problem

TOY = """
import sys, numpy
from blockplan._search.compiled import entry
@entry
def pick(values, at):
    return values[at]
print(pick(numpy.arange(9)[:3], int(sys.argv[1])), len(pick.stats.cache_hits))
"""


def run(*arguments, limit=None, **environment):
    def small_disk():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    command, environment = [sys.executable, *map(str, arguments)], os.environ | environment
    before = small_disk if limit else None
    return subprocess.run(
        command, env=environment, text=True, capture_output=True, preexec_fn=before
    )


@pytest.fixture
def pick(tmp_path):
    (script := tmp_path / "toy.py").write_text(TOY)
    cache = str(tmp_path / "cache")
    return lambda at, **options: run(script, at, NUMBA_CACHE_DIR=cache, **options)


def test_random_plans_stay_in_bounds_and_end_in_a_refusal_or_a_valid_file():
    done = run(Path(__file__).with_name("random_plans.py"), 0, 30, NUMBA_BOUNDSCHECK="1")
    assert done.returncode == 0, done.stdout + done.stderr
    assert int(re.search(r"(\d+) solved", done.stdout)[1]) >= 12


def test_bounds_are_checked_even_after_an_unchecked_run_filled_the_cache(pick):
    assert pick(5).stdout.split() == ["5", "0"]
    assert "IndexError" in pick(5, NUMBA_BOUNDSCHECK="1").stderr


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbc", lambda data: data[:1000]),
        ("*.nbc", lambda data: data[:900] + bytes(200) + data[1100:]),
        ("*.nbi", lambda data: b""),
    ],
    ids=["cut short", "zeroed", "empty index"],
)
def test_a_damaged_cache_is_made_anew(pick, tmp_path, pattern, damage):
    pick(1)
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    assert [pick(2).stdout.split() for _ in range(2)] == [["2", "0"], ["2", "1"]]


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_full_disk_only_costs_the_cache(pick):
    assert pick(2, limit=2000).stdout.split() == ["2", "0"]
    assert pick(1).stdout.split() == ["1", "0"]


SITE = np.ones((4, 5), bool)
SOUND = Problem(SITE, SITE, (Movable(0, 3), Movable(1, 2)), (), np.ones(2), np.zeros((2, 2)))
OFF = (np.array([4]), np.array([0]))
NODES = np.array([[0, 5]])


@pytest.mark.parametrize(
    "change",
    [
        {"usable": ~SITE},
        {"land": ~SITE},
        {"land": SITE.T},
        {"regions": (SITE[:2],)},
        {"movable": (Movable(0, 3), Movable(0, 2))},
        {"movable": (Movable(0, 3), Movable(1, 0))},
        {"movable": (Movable(0, 3, within=0), Movable(1, 2))},
        {"movable": (Movable(0, 3, {"max_aspect": np.nan}), Movable(1, 2))},
        {"movable": (Movable(0, 3, start=OFF), Movable(1, 2))},
        {"movable": (Movable(0, 3),), "fixed": (Fixed(1, (0, 0), 1, OFF),)},
        {"attraction": np.array([1, np.nan])},
        {"wishes": np.zeros((3, 3))},
        {"gaps": (Gap(0, 2, 1, 2),)},
        {"detours": Detours(np.ones((4, 5), np.int32), np.zeros((1, 1)))},
        {"access": Access(1, SITE, NODES, NODES, np.zeros((0, 2, 2), int))},
        {"spare_columns": 5},
    ],
)
def test_a_problem_that_would_mislead_the_kernels_cannot_be_made(change):
    with pytest.raises(ValueError, match="A problem must have"):
        replace(SOUND, **change)
