"""By how much an allocation breaks the rules that concern several entities."""

from blockplan._kinds.plots.problem import NOWHERE
from blockplan._kinds.plots.search.arrays import GROUP, PlotsChain, PlotsData
from blockplan._search.compiled import Record, kernel

_FAR_MISS = 30.0  # metres by which a distance is missed, for that to count as one more fault


@kernel
def missed_by(data: PlotsData, chain: PlotsChain, pair: Record) -> float:
    """0, or at least 1."""
    gap = data.wall_gaps[chain.plots[pair.a], chain.plots[pair.b]]
    excess = max(pair.least - gap, gap - pair.greatest)
    return 1 + excess / _FAR_MISS if excess > 0 else 0.0


@kernel
def splits_of(data: PlotsData, chain: PlotsChain, group: int) -> int:
    """How many more pieces than one its plots form, with any spare plots between them."""
    is_seen, waiting, pieces = chain.seen[0], chain.seen[1], 0
    groups, starts = chain.on_plots[GROUP], data.neighbours.starts
    for plot in range(len(is_seen)):
        is_seen[plot] = 0
    for member in data.members.items[data.members.starts[group] : data.members.starts[group + 1]]:
        if is_seen[chain.plots[member]]:
            continue
        waiting[0], is_seen[chain.plots[member]], count = chain.plots[member], 1, 1
        pieces += 1
        while count:
            count -= 1
            plot = waiting[count]
            for other in data.neighbours.items[starts[plot] : starts[plot + 1]]:
                is_spare = data.terms[0].passes_spare and chain.holders[other] == NOWHERE
                if not is_seen[other] and (groups[other] == group or is_spare):
                    is_seen[other], waiting[count], count = 1, other, count + 1
    return pieces - 1
