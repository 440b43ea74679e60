"""Which entities compete for too few plots, from a maximum matching."""

from collections.abc import Mapping

import numpy as np
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from blockplan._model.allocation import Shortage
from blockplan._model.brief import Brief
from blockplan._model.wording import counted, figure, listed
from blockplan._rules import wording_of

_MOST_NAMED = 20


def find_shortages(by_rule: Mapping[str, np.ndarray]) -> list[Shortage]:
    """`by_rule` has each rule's bool [entity, plot]. Groups that share no plot come apart.

    An entity is in one exactly if some maximum matching leaves it out. By Hall's theorem, all fit
    if there is none.
    """
    allowed = np.logical_and.reduce(list(by_rule.values()))
    holders = maximum_bipartite_matching(csr_array(allowed), "row")
    is_short = is_new = ~np.isin(np.arange(len(allowed)), holders)
    while is_new.any():  # whoever holds a plot that they could take might be left out instead
        is_new = np.isin(np.arange(len(allowed)), holders[allowed[is_new].any(axis=0)]) & ~is_short
        is_short = is_short | is_new
    if not len(entities := np.flatnonzero(is_short)):
        return []
    wants = csr_array(allowed[entities])
    groups = connected_components(block_array([[None, wants], [wants.T, None]]))[1]
    found = []
    for group in dict.fromkeys(groups[: len(entities)]):
        own, is_theirs = (
            entities[groups[: len(entities)] == group],
            groups[len(entities) :] == group,
        )
        rules = _deciding({name: mask[own][:, ~is_theirs] for name, mask in by_rule.items()})
        found.append(
            Shortage(tuple(own.tolist()), tuple(np.flatnonzero(is_theirs).tolist()), rules)
        )
    return found


def _deciding(to_others: Mapping[str, np.ndarray]) -> tuple[str, ...]:
    """The rules that alone keep an entity from another plot or, failing any, all that bar one."""
    bars = sum(~mask * np.int8(1) for mask in to_others.values())
    alone = tuple(name for name, mask in to_others.items() if (~mask & (bars == 1)).any())
    return alone or tuple(name for name, mask in to_others.items() if not mask.all())


def explained(brief: Brief, shortage: Shortage) -> str:
    names = [brief.entities[index].name for index in shortage.entities]
    plots = [brief.site.plots[index].name for index in shortage.plots]
    rules, lack = " or ".join(shortage.rules), len(names) - len(plots)
    if not shortage.rules:
        return (
            f"There are {len(names):,} entities for {counted(len(plots), 'plot')}. Take {lack:,} "
            "out of the programme, or add plots."
        )
    if not plots:
        return (
            f"No plot suits '{names[0]}', which must be {_needs(brief, shortage)}. The plots are "
            f"ruled out by {rules}. Change that, or take it out of the programme."
        )
    return (
        f"{len(names):,} entities compete for {counted(len(plots), 'plot')}: "
        f"{listed(names, _MOST_NAMED)} can only have {listed(plots, _MOST_NAMED)}. Each must be "
        f"{_needs(brief, shortage)}. Other plots are ruled out by {rules}. Change that for "
        f"{lack:,} of them, take {lack:,} out of the programme, or add plots that suit them."
    )


def _needs(brief: Brief, shortage: Shortage) -> str:
    """What all of them ask for."""
    first, *others = (wording_of(brief, index) for index in shortage.entities)
    common = [words for words in first if all(words in own for own in others)]
    if any(words.startswith("at least") for words in common):
        return ", ".join(common)
    least = min(brief.entities[index].area for index in shortage.entities)
    return ", ".join([f"at least {figure(least)} m²", *common])
