"""Simulated annealing of the stands on given strips: to place them all, to tidy, and to score."""

from blockplan._kinds.hall.search.exchange import propose, take_back
from blockplan._kinds.hall.search.limits import own_fault, pair_fault, pillar_fault
from blockplan._kinds.hall.search.rows import set_rows
from blockplan._kinds.hall.search.scoring import restore_places, score_afresh, score_trial
from blockplan._kinds.hall.search.state import CHANGED, STRIPS, HallChain, HallData
from blockplan._kinds.hall.search.tally import add_tally, clear_tally, packing_cost, rows_cost
from blockplan._model.tolerances import HAIR
from blockplan._search.annealing import BEST, HOPELESS, MOST_HARM, NOW, TIE, TRIAL, is_accepted
from blockplan._search.compiled import Record, entry, inlined, kernel
from blockplan._search.crowding import copy_load
from blockplan._search.references import by_reference, copy_record

# The aims. TIDY counts the rows alone, and the later ones the objective too. TIDY and JUDGE never
# miss a zone or a distance.
PACK, TIDY, JUDGE, SCORE = range(4)
_SWAPS = (3, 5, 5, 6)  # of 16 moves, for each of these aims
_LARGE_FIRST = 1.2  # the power of its floor by which a stand that is left out counts


@entry
def anneal_hall(
    shared: HallData, own: HallChain, steps: int, temperature: float, aim: int
) -> tuple[int, int, float]:
    """Packing ends once all is placed and in order, and only packing places a stand. Returns how
    many moves were scored, how many were harmful, and the sum of that harm."""
    data, chain = by_reference(shared), by_reference(own)
    rng, scored, harmful, harm = chain.rng[0], 0, 0, 0.0
    now, trial, count = chain.tallies[NOW], chain.tallies[TRIAL], len(data.stands)
    _start_afresh(data, chain, aim)
    for _ in range(steps):
        if aim == PACK and now.unplaced < HAIR and now.fault < HAIR:
            break
        propose(chain.strips, data.stands, data.by_size, chain.rows, chain.undo, _SWAPS[aim], rng)
        is_barred = aim != PACK and chain.undo.shares[0].strip == len(chain.strips)
        if is_barred or not _set_changed_rows(data, chain) or _is_astray(aim, now, trial):
            take_back(chain.rows, chain.undo)
            continue
        if aim == PACK:
            loss = packing_cost(trial, data.usual) - packing_cost(now, data.usual)
        elif aim == TIDY:
            loss = count * (rows_cost(trial, count, data.maze) - rows_cost(now, count, data.maze))
        else:
            cost = rows_cost(trial, count, data.maze) + chain.aisles_cost
            score_trial(data, chain, cost, chain.sums[NOW].value - HOPELESS * temperature)
            loss = chain.sums[NOW].value - chain.sums[TRIAL].value
            scored += 1
            if loss > TIE and trial.fault <= now.fault:
                harmful, harm = harmful + 1, harm + min(loss, MOST_HARM)
        if is_accepted(loss, temperature, rng):
            _accept(chain, aim)
        else:
            take_back(chain.rows, chain.undo)
            if aim >= JUDGE:
                restore_places(data, chain)
    return scored, harmful, harm


@inlined
def _is_astray(aim: int, now: Record, trial: Record) -> bool:
    return bool(PACK < aim < SCORE and trial.fault > now.fault + HAIR)


@kernel
def _set_strip(data: HallData, chain: HallChain, strip: int, base: int, into: int) -> bool:
    rows, tally = chain.rows, chain.tallies[into]
    members = rows.members[strip, base : rows.counts[strip]]
    clear_tally(tally)
    if strip == len(chain.strips):
        for entity in members:
            tally.unplaced += _weight(data, entity)
        return True
    measures, own = chain.measures[0], chain.strips[strip]
    if not set_rows(measures, own, data.stands, rows, members, tally, data.usual):
        return False
    for entity in members:
        stall = rows.stalls[entity]
        blocks = own_fault(data.rules, entity, stall)
        stall.fault = 1 + (blocks - 1) / measures.metre if blocks else 0.0
        if len(chain.pillars):
            stall.fault += pillar_fault(chain.pillars, own, stall, measures.aisle)
        tally.fault += stall.fault
    return True


@kernel
def _weight(data: HallData, entity: int) -> float:
    return (data.stands[entity].floor / data.usual) ** _LARGE_FIRST


@kernel
def _set_changed_rows(data: HallData, chain: HallChain) -> bool:
    shares, tallies = chain.undo.shares, chain.tallies
    copy_record(tallies[NOW], tallies[TRIAL])
    for which in range(0 if shares[0].strip == shares[1].strip else 1, -1, -1):
        share, own = shares[which], CHANGED + which
        if not _set_strip(data, chain, share.strip, share.base, own):
            return False
        add_tally(tallies[TRIAL], tallies[own], 1.0)
        if share.strip == len(chain.strips):
            tallies[TRIAL].unplaced -= _weight(data, chain.undo.members[0, share.base])
        else:
            add_tally(tallies[TRIAL], tallies[STRIPS + share.strip], -1.0)
    _count_distances(data, chain)
    return True


@kernel
def _count_distances(data: HallData, chain: HallChain) -> None:
    tally = chain.tallies[TRIAL]
    tally.fault -= tally.between
    tally.between = 0.0
    for pair in range(len(data.rules.pairs)):
        tally.between += pair_fault(data.rules.pairs[pair], chain.rows.stalls, len(chain.strips))
    tally.fault += tally.between


@kernel
def _accept(chain: HallChain, aim: int) -> None:
    shares, tallies = chain.undo.shares, chain.tallies
    copy_record(tallies[TRIAL], tallies[NOW])
    for which in range(1 if shares[0].strip == shares[1].strip else 2):
        copy_record(tallies[CHANGED + which], tallies[STRIPS + shares[which].strip])
    if aim >= JUDGE:
        copy_record(chain.sums[TRIAL], chain.sums[NOW])
        copy_load(chain.load[TRIAL], chain.load[NOW])
        _keep_if_best(chain)


@kernel
def _start_afresh(data: HallData, chain: HallChain, aim: int) -> None:
    """A strip whose members do not fit, as those of a start may not, gives up its last."""
    rows, tally, nowhere = chain.rows, chain.tallies[TRIAL], len(chain.strips)
    clear_tally(tally)
    for strip in range(nowhere + 1):
        while not _set_strip(data, chain, strip, 0, STRIPS + strip):
            rows.counts[strip] -= 1
            entity = rows.members[strip, rows.counts[strip]]
            rows.members[nowhere, rows.counts[nowhere]] = entity
            rows.stalls[entity].strip = nowhere
            rows.counts[nowhere] += 1
        add_tally(tally, chain.tallies[STRIPS + strip], 1.0)
    _count_distances(data, chain)
    copy_record(tally, chain.tallies[NOW])
    if aim >= JUDGE:
        score_afresh(data, chain, rows_cost(tally, len(data.stands), data.maze) + chain.aisles_cost)
        _keep_if_best(chain)


@kernel
def _keep_if_best(chain: HallChain) -> None:
    if chain.tallies[NOW].fault < HAIR and chain.sums[NOW].value > chain.sums[BEST].value + TIE:
        copy_record(chain.sums[NOW], chain.sums[BEST])
        for entity in range(len(chain.best)):
            copy_record(chain.rows.stalls[entity], chain.best[entity])
