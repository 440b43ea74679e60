"""The move: an entity takes another's plot, who takes a third's, until one takes an empty plot."""

from blockplan._kinds.plots.problem import NOWHERE
from blockplan._kinds.plots.search.arrays import PlotsChain, PlotsData
from blockplan._search.annealing import NOW
from blockplan._search.compiled import Record, inlined, kernel
from blockplan._search.rng import below, uniform

LONGEST_CHAIN = 9
MOST_CHANGED = 4 * LONGEST_CHAIN


@kernel
def propose(data: PlotsData, chain: PlotsChain, rng: Record) -> bool:
    """False if it came to nothing. Where moves are limited and nearly used up, an earlier one is
    mostly taken back first, and its entity may then try another plot."""
    chain.changed[0] = 0
    entity = data.choosers[below(rng, len(data.choosers))]
    most, moved = data.terms[0].most_moves, chain.sums[NOW].moved
    if most < len(chain.plots) and moved and below(rng, 8) < (7 if moved + 2 > most else 3):
        away = _one_that_moved(data, chain, rng)
        if not _pass_on(data, chain, away, data.homes[away], True, rng):
            return False
        choice = below(rng, 8)
        if not choice:
            return True
        entity = entity if choice < 3 else chain.changed[1 + below(rng, chain.changed[0])]
    return _pass_on(data, chain, entity, _option(data, entity, rng), False, rng)


@inlined
def _one_that_moved(data: PlotsData, chain: PlotsChain, rng: Record) -> int:
    left = below(rng, chain.sums[NOW].moved)
    for entity in range(len(chain.plots)):
        left -= data.homes[entity] != NOWHERE and data.homes[entity] != chain.plots[entity]
        if left < 0:
            return entity
    return 0


@inlined
def _option(data: PlotsData, entity: int, rng: Record) -> int:
    """Small plots are likelier, for whoever has a large one mostly needs it."""
    first, share = data.options.starts[entity], uniform(rng)
    share *= share if below(rng, 2) else 1.0
    return data.options.items[first + int(share * (data.options.starts[entity + 1] - first))]


@kernel
def _pass_on(
    data: PlotsData, chain: PlotsChain, entity: int, plot: int, is_homeward: bool, rng: Record
) -> bool:
    """Whoever is put out takes the plot that the first has left, if that suits. Otherwise it takes
    its own in the start, or any."""
    left = chain.plots[entity]
    if plot == left:
        return False
    chain.holders[left] = NOWHERE
    for _ in range(LONGEST_CHAIN):
        _note(chain, entity)
        if plot == NOWHERE or not data.is_allowed[entity, plot]:
            return False
        holder = chain.holders[plot]
        chain.holders[plot], chain.plots[entity] = entity, plot
        if holder == NOWHERE:
            return True
        entity = holder
        if data.is_allowed[entity, left] and below(rng, 8):
            plot = left
        else:
            plot = data.homes[entity] if is_homeward else _option(data, entity, rng)
    _note(chain, entity)
    return False


@inlined
def _note(chain: PlotsChain, entity: int) -> None:
    for known in chain.changed[1 : chain.changed[0] + 1]:
        if known == entity:
            return
    chain.changed[0] += 1
    chain.changed[chain.changed[0]] = entity


@kernel
def take_back(chain: PlotsChain) -> None:
    changed = chain.changed[1 : chain.changed[0] + 1]
    for entity in changed:
        chain.holders[chain.plots[entity]] = NOWHERE
    for entity in changed:
        chain.plots[entity] = chain.were[entity]
        chain.holders[chain.were[entity]] = entity
