"""What tests share: the real cases, the command line, and the independent layout checker."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def require(is_present, reason):
    """Skips the test where something is absent, except in CI, which must have everything."""
    if not is_present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def case(name):
    """A file under ../shared/cases."""
    require(SHARED.is_dir(), "the real maps in ../shared are absent")
    return SHARED / "cases" / name


def run_blockplan(*arguments, **options):
    """The command line in a process of its own. It must never show a traceback."""
    command = [sys.executable, "-m", "blockplan", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def checker_report(plan, layout, summary):
    """What ../shared/tools/check_layout.py says of a written layout: scores and "faults"."""
    require(SHARED.is_dir(), "the layout checker in ../shared is absent")
    summary_file = Path(layout).with_name("summary-for-checker.json")
    summary_file.write_text(json.dumps(summary), encoding="utf-8")
    command = [sys.executable, SHARED / "tools" / "check_layout.py", plan, layout, summary_file]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.stdout, done.stderr
    return json.loads(done.stdout)
