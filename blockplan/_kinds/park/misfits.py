"""Entities that no single piece of the land can hold."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.masks import piece_sizes
from blockplan._model.problem import Movable, Problem
from blockplan._model.wording import listed
from blockplan._rules import wording_of


def misfits(brief: Brief, grid: Grid, problem: Problem) -> list[str]:
    largest: dict[tuple[object, ...], int] = {}
    found: list[str] = []
    for entity in sorted(problem.movable, key=lambda entity: entity.index):
        if entity.turns:
            found += _unplaceable(brief, problem, entity)
            continue
        key = entity.within, entity.touches, _narrowest(entity)
        if key not in largest:
            largest[key] = _largest_piece(problem, entity)
        if (need := max(entity.need, _narrowest(entity) ** 2)) > largest[key]:
            width = _narrowest(entity) * grid.cell_size
            found.append(
                f"'{brief.entities[entity.index].name}' fits nowhere: it needs "
                f"{grid.area_of(need)}, and the largest piece of usable land that is at least "
                f"{width:g} m wide and suits its rules "
                f"({', '.join(wording_of(brief, entity.index))}) "
                f"has {grid.area_of(largest[key])}. Make it smaller, split it, relax its rules, or "
                "try a smaller cell_size."
            )
    return found or list(_scattered_land(brief, grid, problem))


def _unplaceable(brief: Brief, problem: Problem, entity: Movable) -> Iterator[str]:
    from scipy.signal import fftconvolve

    land = problem.usable & (True if entity.within is None else problem.regions[entity.within])
    for turn in entity.turns:
        cover = np.zeros([side.max() + 1 for side in turn.cover])
        cover[turn.cover] = 1
        if fftconvolve(land.astype(float), cover[::-1, ::-1]).max() > cover.sum() - 0.5:
            return
    yield (
        f"'{brief.entities[entity.index].name}' fits nowhere, however it is turned. Its rules: "
        f"{', '.join(wording_of(brief, entity.index))}. Check its size and its units, relax its "
        "rules, or try a smaller cell_size."
    )


def _narrowest(entity: Movable) -> int:
    return int(entity.form.get("narrowest", 1))


def _largest_piece(problem: Problem, entity: Movable) -> int:
    mask = problem.usable
    if entity.within is not None:
        mask = mask & problem.regions[entity.within]
    if (width := _narrowest(entity)) > 1:  # only where a square of that side can stand
        mask = ndimage.grey_opening(mask, size=(width, width), mode="constant")
    labels = ndimage.label(mask)[0]
    sizes = np.bincount(labels.ravel())
    sizes[0] = 0
    for region in entity.touches:
        sizes *= np.isin(np.arange(len(sizes)), labels[problem.regions[region]])
    return int(sizes.max())


def _scattered_land(brief: Brief, grid: Grid, problem: Problem) -> Iterator[str]:
    """Entities of some size and above can only use the pieces of that size and above."""
    pieces = piece_sizes(problem.usable)
    for least in sorted({entity.need for entity in problem.movable}, reverse=True):
        large = [entity for entity in problem.movable if entity.need >= least]
        wanted, usable = sum(entity.need for entity in large), int(pieces[pieces >= least].sum())
        if usable < wanted:
            yield (
                f"{listed(brief.entities[e.index].name for e in large)} do not all fit: they need "
                f"{grid.area_of(wanted)}, and the pieces of land that are large enough for any of "
                f"them have {grid.area_of(usable)}. Make some smaller, or split them."
            )
            return
