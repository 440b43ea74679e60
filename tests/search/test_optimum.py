"""On tiny sites, the search finds what trying every layout finds."""

import itertools
from functools import cache

import numpy as np
import pandas as pd
import pytest
import shapely
from toy_plans import corners, layer, plan, programme

import blockplan


@cache
def plots(blocks, need):
    """Every simple shape of so many of the blocks, with at most 8 corners."""
    found = []
    for chosen in itertools.combinations(blocks, need):
        shape = shapely.union_all([shapely.box(x, y, x + 1, y + 1) for x, y in chosen])
        if shape.geom_type == "Polygon" and not shape.interiors and corners(shape.normalize()) <= 8:
            found.append(
                (frozenset(chosen), shape.centroid.coords[0], 4 * need**0.5 / shape.length)
            )
    return found


def layouts(blocks, needs, taken=frozenset()):
    if not needs:
        yield ()
        return
    for plot in plots(blocks, needs[0]):
        if not plot[0] & taken:
            yield from ((plot, *rest) for rest in layouts(blocks, needs[1:], taken | plot[0]))


def best_fitness(blocks, needs, attraction, wishes):
    every = list(layouts(blocks, needs))
    centres = np.array([[plot[1] for plot in layout] for layout in every])
    shape = np.array([[plot[2] for plot in layout] for layout in every]).prod(axis=1) ** (
        1 / len(needs)
    )
    distance = np.abs(centres[:, :, None] - centres[:, None]).sum(axis=3)
    share = distance / distance.max(axis=(1, 2), keepdims=True)
    links = (share <= 0.25 + 1e-9) & ~np.eye(len(needs), dtype=bool)
    z = attraction - attraction.mean()
    moran = len(needs) * (links @ z @ z) / np.maximum(links.sum(axis=(1, 2)), 1) / (z @ z)
    closeness = sum(0.2 * (share <= band / 6 + 1e-9) for band in range(1, 6))
    return ((1 - moran) * shape * (closeness * wishes).sum(axis=(1, 2)) / 2).max()


@pytest.mark.parametrize(
    ("seed", "width", "height", "pond", "needs"),
    [
        (1, 4, 3, None, (4, 3, 2, 1)),
        (2, 4, 3, (1, 1), (3, 3, 2, 2)),
        (3, 5, 2, None, (3, 2, 2, 1, 1)),
        (4, 3, 3, None, (4, 2, 2, 1)),
        (5, 6, 2, (2, 0), (2, 2, 1, 1, 1)),
        (6, 4, 3, (0, 0), (5, 3, 2, 1)),
    ],
)
def test_the_search_finds_the_optimum(seed, width, height, pond, needs):
    chance = np.random.default_rng(seed)
    attraction, wishes = (
        chance.random(len(needs)),
        np.triu(chance.integers(1, 6, (len(needs),) * 2), 1),
    )
    entities = programme(np.multiply(needs, 100), attraction)
    pairs = [(entities.name[a], entities.name[b], wishes[a, b]) for a, b in np.argwhere(wishes)]
    water = pond and layer(shapely.box(*np.multiply([*pond, pond[0] + 1, pond[1] + 1], 10)))
    tiny = plan(
        10 * width,
        10 * height,
        entities,
        water=water,
        adjacency=pd.DataFrame(pairs, columns=["a", "b", "value"]),
    )
    result = blockplan.solve(tiny, crowding_weight=0, effort=0.3)
    blocks = tuple(
        block for block in itertools.product(range(width), range(height)) if block != pond
    )
    assert result.scores.fitness == pytest.approx(
        best_fitness(blocks, needs, attraction, wishes + wishes.T)
    )
