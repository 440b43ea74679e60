"""A sample as a plan of the user's own."""

from __future__ import annotations

import itertools

from .. import about
from ..panel.storage.folders import is_taken
from ..panel.widgets.new_plan import Wanted

_MOVES = 6  # for a sample that says who is where today


def sample_plan(sample: str) -> Wanted:
    """Each is new: an earlier one may have been edited, and a saved project may use it."""
    folder = about.data_folder() / "samples"
    folder.mkdir(parents=True, exist_ok=True)
    title = sample.replace("-", " ").title()
    names = itertools.chain([title], (f"{title} {n}" for n in itertools.count(2)))
    path = next(file for name in names if not is_taken(file := folder / f"{name}.gpkg"))
    source = about.BUNDLED / "sample_maps" / sample / "plan.toml"
    today = source.with_name("today.csv")
    settings = (("start", str(today)), ("max_moves", _MOVES)) if today.exists() else ()
    return Wanted(path, False, False, str(source), "", False, settings=settings)
