"""The kernels' scores against esda and shapely, on random land and random programmes."""

import math
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import esda
import numpy as np
import pytest
import shapely
from libpysal.weights import full2W
from scipy.ndimage import gaussian_filter

from blockplan import Plan
from blockplan._model.detours import Detours
from blockplan._model.problem import Fixed, Found, Movable, Problem
from blockplan._search.board import BORDER
from blockplan._search.control import Budget, Control
from blockplan._search.crowding import POWER, add_load, log_crowding, new_probes, pick_probes
from blockplan._search.refine import refine
from blockplan._search.runs import search


def random_problem(seed):
    chance = np.random.default_rng(seed)
    height, width = chance.integers(10, 24), chance.choice([17, 30, 70, 140])
    usable = gaussian_filter(chance.normal(size=(height, width)), 2) < 0.2
    land = usable.copy()
    usable[:2, :3], land[:2, :3] = False, True
    count = chance.integers(4, 14)
    needs = np.sort(chance.integers(1, min(40, usable.sum() // (2 * count)) + 2, count))[::-1]
    limit = int(chance.choice([4, 6, 8]))
    wishes = np.triu(chance.integers(0, 6, (count + 1, count + 1)), 1)
    return Problem(
        usable,
        land,
        tuple(
            Movable(number + 1, int(need), {"max_corners": limit})
            for number, need in enumerate(needs)
        ),
        (Fixed(0, (1.5, 1.0), 10 / (4 * math.sqrt(6)), tuple(np.indices((2, 3)).reshape(2, -1))),),
        chance.random(count + 1),
        (wishes + wishes.T).astype(float),
    )


def solved(problem, **settings):
    plan = Plan(effort=0.01, runs=1, stop_after=30, **settings)
    with ThreadPoolExecutor(1) as pool:
        (found,) = search(problem, plan, Budget(Control(pool, 1, refine)))
    assert isinstance(found, Found)
    return found


def polygons(problem, found):
    blocks = {0: problem.fixed[0].blocks, **found.blocks}
    return [
        shapely.union_all(shapely.box(x, y, x + 1, y + 1)) for _, (y, x) in sorted(blocks.items())
    ]


def factors(problem, found, decay=0):
    shapes = polygons(problem, found)
    centres = shapely.get_coordinates(shapely.centroid(shapes))
    distance = np.abs(centres[:, None] - centres).sum(axis=2)
    if problem.detours:
        distance += problem.detours.between(centres)
    share = distance / distance.max()
    with np.errstate(divide="ignore"):
        weights = distance**-decay if decay else (share <= 0.25 + 1e-9).astype(float)
    np.fill_diagonal(weights, 0)
    moran = 0.0
    if weights.any():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            links = full2W(weights, silence_warnings=True)
            moran = esda.Moran(problem.attraction, links, "O", permutations=0).I
    needs = [6, *(entity.need for entity in problem.movable)]
    shape = np.prod(4 * np.sqrt(needs) / shapely.length(shapes)) ** (1 / len(shapes))
    closeness = sum(0.2 * (share <= band / 6 + 1e-9) for band in range(1, 6))
    return 1 - moran, shape, (closeness * problem.wishes).sum() / 2


@pytest.mark.parametrize("method", ["refine", "tabu"])
@pytest.mark.parametrize("seed", range(12))
def test_the_objective_is_the_fitness_by_esda_and_shapely(method, seed):
    problem = random_problem(seed)
    found = solved(problem, method=method, crowding_weight=0, seed=seed)
    assert math.exp(found.log_objective) == pytest.approx(
        math.prod(factors(problem, found)), rel=1e-7
    )


@pytest.mark.parametrize("method", ["refine", "tabu"])
@pytest.mark.parametrize("seed", range(12, 24))
def test_shapes_are_simple_polygons_on_usable_blocks(method, seed):
    problem = random_problem(seed)
    found = solved(problem, method=method, seed=seed)
    shapes, taken = polygons(problem, found), np.zeros(problem.usable.shape, int)
    for entity in problem.movable:
        shape = shapes[entity.index]
        assert shape.geom_type == "Polygon" and shape.is_valid and not shape.interiors
        assert len(shape.normalize().simplify(0).exterior.coords) - 1 <= entity.form["max_corners"]
        assert shape.area >= entity.need
        taken[found.blocks[entity.index]] += 1
    assert (taken <= problem.usable).all()


@pytest.mark.parametrize("method", ["refine", "tabu"])
@pytest.mark.parametrize(("weights", "decay"), [("inverse", 1), ("inverse-square", 2)])
def test_weights_that_fall_with_distance(method, weights, decay):
    problem = random_problem(3)
    found = solved(problem, method=method, crowding_weight=0, spatial_weights=weights)
    assert math.exp(found.log_objective) == pytest.approx(
        math.prod(factors(problem, found, decay)), rel=1e-7
    )


@pytest.mark.parametrize("method", ["refine", "tabu"])
def test_detours_add_to_the_distance(method):
    problem = random_problem(5)
    district = (np.indices(problem.usable.shape)[0] // 4 % 3).astype(np.int32)
    extra = np.array([[0, 9, 4], [9, 0, 20], [4, 20, 0]], np.float32)
    problem = replace(problem, detours=Detours(district, extra))
    found = solved(problem, method=method, crowding_weight=0)
    assert math.exp(found.log_objective) == pytest.approx(
        math.prod(factors(problem, found)), rel=1e-7
    )


def test_weights_are_the_exponents_of_the_factors():
    problem = random_problem(7)
    found = solved(problem, moran_weight=2, shape_weight=3, adjacency_weight=0.5, crowding_weight=0)
    spread, shape, adjacency = factors(problem, found)
    assert math.exp(found.log_objective) == pytest.approx(
        spread**2 * shape**3 * adjacency**0.5, rel=1e-7
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_crowding_term_follows_the_blurred_load(seed):
    problem = random_problem(seed)
    one_headliner = np.where(
        np.arange(len(problem.attraction)) == 1, 1, 0.4 + problem.attraction / 100
    )
    problem = replace(problem, attraction=one_headliner)
    found = solved(problem, seed=seed)
    load, land = np.zeros(problem.land.shape), problem.land
    for index, blocks in {0: problem.fixed[0].blocks, **found.blocks}.items():
        load[blocks] += problem.attraction[index] / len(blocks[0])
    sigma = math.sqrt(land.sum() / len(problem.attraction))
    blurred, shelter = (gaussian_filter(a, sigma, mode="constant") for a in (load, 1.0 * land))
    probes = pick_probes(land, sigma)
    crowding = blurred[probes] / shelter[probes] / (load.sum() / land.sum())
    tables = new_probes(problem)
    read = tables.fixed_load.copy()
    for index, blocks in found.blocks.items():
        for y, x in np.transpose(blocks) + BORDER:
            density = problem.attraction[index] / len(blocks[0])
            add_load(tables, read, (x, y, x + 1, y + 1), density)
    term = math.exp(log_crowding(tables, read))
    assert term == pytest.approx(np.mean(crowding**POWER) ** (1 / POWER), rel=1e-3)
    assert math.exp(found.log_objective) < 1.001 * math.prod(factors(problem, found)) / term
    assert crowding.max() > 0.93 * (blurred[land] / shelter[land]).max() / (load.sum() / land.sum())
