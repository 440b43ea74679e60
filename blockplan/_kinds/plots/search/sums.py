"""The objective of an allocation, as running sums: a plot that changes hands costs one row."""

import math

import numpy as np

from blockplan._kinds.plots.problem import NOWHERE
from blockplan._kinds.plots.search.arrays import DEVIATION, GROUP, TAKEN, PlotsChain, PlotsData
from blockplan._search.compiled import Record, inlined, kernel

_NEAR = 1.5 + 6e-7  # sixths of the greatest distance, within which Moran's band counts a pair
_POWER = 32  # of the mean that stands in for the peak, and sees every crowded spot


@inlined
def _closeness(sixths: float) -> float:
    """From 5 down to 0. Ties are common, and belong to the nearer band."""
    return 6.0 - min(max(np.ceil(sixths - 1e-6), 1.0), 6.0)


@kernel
def set_holder(data: PlotsData, chain: PlotsChain, sums: Record, plot: int, entity: int) -> None:
    """Brings `on_plots` and the sums over pairs of plots up to date."""
    terms, walks = data.terms[0], data.walks[plot]
    taken, deviation = chain.on_plots[TAKEN], chain.on_plots[DEVIATION]
    now_taken = 0.0 if entity == NOWHERE else 1.0
    now_deviation = 0.0 if entity == NOWHERE else data.deviation[entity]
    more, higher = now_taken - taken[plot], now_deviation - deviation[plot]
    taken[plot] = deviation[plot] = 0.0
    per_band, bands, links, cross = 6 / sums.far, 0.0, 0.0, 0.0
    if terms.decay:
        for other in range(len(walks)):
            weight = 1 / walks[other] if walks[other] > 1e-6 else 1.0
            weight = weight * weight if terms.decay == 2 else weight
            links, cross = links + weight * taken[other], cross + weight * deviation[other]
    elif higher:
        for other in range(len(walks)):
            cross += deviation[other] if walks[other] * per_band <= _NEAR else 0.0
    if more:
        near = 0.0
        for other in range(len(walks)):
            bands += taken[other] * _closeness(walks[other] * per_band)
            near += taken[other] if walks[other] * per_band <= _NEAR else 0.0
        links = links if terms.decay else near
    sums.bands += more * terms.wish * bands
    sums.links += more * links
    sums.cross += higher * cross
    taken[plot], deviation[plot] = now_taken, now_deviation
    if len(data.members.items):
        sums.together -= _togetherness(data, chain, plot)
        chain.on_plots[GROUP, plot] = NOWHERE if entity == NOWHERE else data.groups[entity]
        sums.together += _togetherness(data, chain, plot)


@kernel
def _togetherness(data: PlotsData, chain: PlotsChain, plot: int) -> float:
    """More for each neighbour of its group, and less for its walks to all of the group."""
    groups, terms, walks = chain.on_plots[GROUP], data.terms[0], data.walks[plot]
    own, apart, alike = groups[plot], 0.0, 0
    if own == NOWHERE:
        return 0.0
    for other in range(len(walks)):
        apart += walks[other] if groups[other] == own else 0.0
    starts = data.neighbours.starts
    for other in data.neighbours.items[starts[plot] : starts[plot + 1]]:
        alike += groups[other] == own
    size = data.members.starts[int(own) + 1] - data.members.starts[int(own)]
    return terms.stickiness * alike - terms.pull * apart / size**1.5


@kernel
def count_own(
    data: PlotsData, chain: PlotsChain, sums: Record, plots: np.ndarray, entity: int, sign: int
) -> None:
    """What depends on which entity it is. A wish between two that both move is met twice."""
    plot, per_band, starts = plots[entity], 6 / sums.far, data.wishing.starts
    for number in range(starts[entity], starts[entity + 1]):
        other = data.wishing.items[number]
        share = 1.0 if chain.plots[other] == chain.were[other] else 0.5
        closeness = _closeness(data.walks[plot, plots[other]] * per_band)
        sums.bands += sign * share * data.more_wished[number] * closeness
    sums.cost += sign * max(0.0, data.log_outlines[plot] - data.log_squares[entity])
    sums.moved += sign * (data.homes[entity] != NOWHERE and data.homes[entity] != plot)


@kernel
def add_load(data: PlotsData, load: np.ndarray, plot: int, share: float) -> None:
    near = slice(data.reach[plot, 0], data.reach[plot, 1])
    own, felt, each = data.loads[plot][near], load[near], np.float32(share)
    for probe in range(len(felt)):
        felt[probe] += each * own[probe]


@kernel
def greatest_distance(data: PlotsData, chain: PlotsChain) -> float:
    for pair in data.furthest:
        if chain.holders[pair[0]] != NOWHERE and chain.holders[pair[1]] != NOWHERE:
            return max(data.walks[pair[0], pair[1]], 1e-9)
    far = 1e-9
    for entity in range(len(chain.plots)):
        for other in chain.plots[:entity]:
            far = max(far, data.walks[chain.plots[entity], other])
    return far


@kernel
def recount(data: PlotsData, chain: PlotsChain, sums: Record) -> None:
    """Every pair's band depends on the greatest distance, so all are counted when that changes."""
    sums.far, sums.moved = greatest_distance(data, chain), 0
    sums.bands = sums.links = sums.cross = sums.cost = sums.together = 0.0
    for plot in range(len(chain.holders)):
        chain.on_plots[TAKEN, plot] = chain.on_plots[DEVIATION, plot] = 0.0
        chain.on_plots[GROUP, plot] = NOWHERE
    per_band, starts = 6 / sums.far, data.wishing.starts
    for entity in range(len(chain.plots)):
        plot = chain.plots[entity]
        set_holder(data, chain, sums, plot, entity)
        for number in range(starts[entity], starts[entity + 1]):
            walk = data.walks[plot, chain.plots[data.wishing.items[number]]]
            sums.bands += 0.5 * data.more_wished[number] * _closeness(walk * per_band)
        sums.cost += max(0.0, data.log_outlines[plot] - data.log_squares[entity])
        sums.moved += data.homes[entity] != NOWHERE and data.homes[entity] != plot


@kernel
def log_crowding(load: np.ndarray) -> tuple[float, float]:
    """Of the peak, and of a power mean."""
    bits, highest = load.view(np.int32), np.int32(0)
    for probe in range(len(bits)):  # positive numbers are in the order of their bits
        highest = max(highest, bits[probe])
    peak = np.int32(highest).view(np.float32)
    total, scale = np.float32(0), np.float32(1) / peak
    for probe in range(len(load)):
        # The bound keeps the power from subnormals, where arithmetic crawls.
        total += max(load[probe] * scale, np.float32(0.1)) ** _POWER
    return math.log(peak), math.log(peak) + math.log(total) / _POWER
