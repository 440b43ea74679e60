"""Growing, repair and reachability on their own, each against scipy on random land."""

import numpy as np
import pytest
from numba import njit
from scipy import ndimage

from blockplan import Plan
from blockplan._model.problem import Access, Movable, Problem
from blockplan._search.board import BORDER, pack
from blockplan._search.form import new_specs
from blockplan._search.free.chain import new_chain, new_problem_data
from blockplan._search.free.grow import grow
from blockplan._search.free.reach import all_reachable, new_ground
from blockplan._search.free.repair import repair
from blockplan._search.shapes import SHAPE, blocks_of, shape_from

pytestmark = pytest.mark.xdist_group("steps")
NO_LINKS = np.zeros((0, 2, 2), int)


def random_land(seed, level=0.15):
    rng = np.random.default_rng(seed)
    size = (rng.integers(12, 24), rng.choice([20, 62, 63, 130]))
    return ndimage.gaussian_filter(rng.normal(size=size), 1.5) < level, rng


def problem_on(land, *movable, **fields):
    count = len(movable)
    return Problem(land, land, movable, (), np.ones(count), np.zeros((count, count)), **fields)


def mask_of(shape, land):
    mask = np.zeros_like(land)
    mask[blocks_of(shape)] = True
    return mask


def corners(mask):
    around = np.lib.stride_tricks.sliding_window_view(np.pad(mask, 1), (2, 2)).sum(axis=(2, 3))
    return int((around % 2).sum())


def new_state(problem, seed):
    data = new_problem_data(problem, Plan(crowding_weight=0))
    return data, new_chain(problem, data, seed)


@njit(_nrt=False, boundscheck=True)
def grow_first(board, shapes, specs, growth, rng, x, y, hugs):
    return grow(board, shapes[0], specs[0], growth[0], rng[0], x, y, hugs)


@njit(_nrt=False, boundscheck=True)
def is_reachable(ground, free, shapes, flood):
    return all_reachable(ground, free, shapes, flood)


@pytest.mark.parametrize("seed", range(8))
def test_a_grown_shape_is_one_piece_of_free_land_within_its_corners(seed):
    land, rng = random_land(seed)
    need, limit = int(rng.integers(2, 30)), int(rng.choice([4, 6, 8, 12]))
    problem = problem_on(land, Movable(0, need, {"max_corners": limit}), Movable(1, 1))
    state, specs, grown = new_state(problem, seed)[1].solution, new_specs(problem), 0
    for y, x in rng.permutation(np.argwhere(land))[:150] + BORDER:
        if grow_first(state.board, state.shapes, specs, state.growth, state.rng, x, y, x % 2 == 0):
            mask, grown = mask_of(state.shapes[0], land), grown + 1
            assert land[mask].all() and mask.sum() >= need
            assert ndimage.label(mask)[1] == 1 and corners(mask) <= limit
    assert grown >= 20


@pytest.mark.parametrize("seed", range(6))
def test_repair_keeps_what_is_sound_and_places_the_rest(seed):
    land, rng = random_land(seed, level=0.25)
    land[:3, :3] = True
    needs = [9, *sorted(rng.integers(2, 9, 12).tolist(), reverse=True)]
    problem = problem_on(land, *(Movable(n, need) for n, need in enumerate(needs)))
    data, chain = new_state(problem, seed)
    # Every entity wants the same corner, which only the first can have.
    wanted = np.array([shape_from(np.nonzero(np.ones((3, 3))))] * len(needs))
    assert repair(data, chain, wanted, np.zeros(len(needs), np.int64), 0) == len(needs)
    assert repair(data, chain, wanted, np.zeros(len(needs), np.int64), 1) == len(needs) - 1
    assert mask_of(chain.solution.shapes[0], land)[:3, :3].all()
    assert repair(data, chain, wanted, np.zeros(len(needs), np.int64), 5000) == 0
    masks = np.array([mask_of(shape, land) for shape in chain.solution.shapes])
    assert (masks.sum(axis=(1, 2)) >= needs).all() and (masks.sum(axis=0) <= land).all()
    assert (chain.solution.board[0] == pack(land & ~masks.any(axis=0))).all()


@pytest.mark.parametrize("side", [1, 2, 3])
def test_reachability_agrees_with_labelling_the_open_squares(side):
    verdicts = []
    for seed in range(60):
        land, rng = random_land(seed, level=0.03 + 0.05 * side)
        top, left = (rng.integers(0, length - 3) for length in land.shape)
        land[top : top + 3, left : left + 3] = False
        fits = np.lib.stride_tricks.sliding_window_view(land, (side, side)).all(axis=(2, 3))
        source, *link = rng.permutation(np.argwhere(fits))[:3]
        pieces = ndimage.label(fits)[0]
        reached, ends = {pieces[tuple(source)]}, {pieces[tuple(end)] for end in link}
        reached |= ends if seed % 2 and reached & ends else set()
        # A square fronts on a wall if it lies against it with its centre between the wall's ends.
        y, x = np.nonzero(np.isin(pieces, list(reached)))
        against, facing = (
            [(at == start + 3) | (at == start - side) for at, start in ((y, top), (x, left))],
            [abs(at + side / 2 - start - 1.5) <= 1.5 for at, start in ((x, left), (y, top))],
        )
        expected = bool((np.array(against) & facing).any())
        links = np.array([link]) if seed % 2 else NO_LINKS
        access = Access(side, np.zeros_like(land), source[None], source[None], links)
        ground = new_ground(problem_on(land, Movable(0, 1), access=access))
        shapes = np.zeros(1, SHAPE)
        shapes[0] = shape_from(tuple(np.mgrid[top : top + 3, left : left + 3].reshape(2, -1)))
        shapes["is_placed"] = True
        flood = np.zeros((2, *ground.always_open.shape), np.uint64)
        verdicts.append(expected)
        assert is_reachable(ground, pack(land), shapes, flood) == expected, seed
    assert 10 <= sum(verdicts) <= 55
