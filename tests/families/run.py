"""Runs the families on a range of seeds, and prints a line for each failure.

    python tests/families/run.py 0 200 [--family planted] [--kind hall] [--save FOLDER]

With --save, a failing seed's files are kept in FOLDER/SEED. There, plan/ and other/ each hold a
plan.toml for the command line, and the planted layout.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from families.checks import FAMILIES, Seed, failures
from families.grounds import KINDS
from families.planting import kind_of


def run_seed(number, families, save):
    """Whether it passes."""
    with tempfile.TemporaryDirectory() as folder:
        seed = Seed(number, Path(folder))
        lines = [line for family in families for line in failures(seed, family)]
        for line in lines:
            print(f"{number} ({kind_of(number)}, {seed.form.__name__}) {line}", flush=True)
        if lines and save:
            shutil.copytree(folder, save / str(number), dirs_exist_ok=True)
    return not lines


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("first", type=int)
    parser.add_argument("end", type=int, help="the seed after the last")
    parser.add_argument("--family", choices=FAMILIES)
    parser.add_argument("--kind", choices=KINDS)
    parser.add_argument("--save", type=Path, metavar="FOLDER")
    given = parser.parse_args()
    numbers = [n for n in range(given.first, given.end) if given.kind in (None, kind_of(n))]
    families = [given.family] if given.family else FAMILIES
    failed = [number for number in numbers if not run_seed(number, families, given.save)]
    print(f"{len(numbers) - len(failed)} of {len(numbers)} seeds pass. Failed: {failed}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
