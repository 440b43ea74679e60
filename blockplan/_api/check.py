"""Checking a plan without searching."""

from __future__ import annotations

from blockplan._errors import InputError
from blockplan._grid.block_size import blocks_wanted
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid


def refuse_if_impossible(brief: Brief, grid: Grid) -> None:
    wanted, usable = blocks_wanted(brief, grid.cell_size), int(grid.usable.sum())
    if wanted > usable and not brief.plan.extend_site:
        raise InputError(f"The programme needs {wanted:,} blocks, and {usable:,} are usable.")
