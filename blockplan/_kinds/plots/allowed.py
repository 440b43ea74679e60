"""Who may stand where, by every rule that concerns one entity alone."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from blockplan._model.brief import Brief, Entity
from blockplan._rules import rules_of
from blockplan._walkways.reach import Reachable

_ACCESS = "access from an entrance"


def allowed(brief: Brief) -> np.ndarray:
    """bool [entity, plot]."""
    return np.asarray(np.logical_and.reduce(list(allowed_by_rule(brief).values())))


@lru_cache(maxsize=1)
def allowed_by_rule(brief: Brief) -> dict[str, np.ndarray]:
    """The same for each rule, by its name."""
    is_fixed = np.array([entity.fixed is not None for entity in brief.entities])[:, None]
    masks = {
        rule.name: mask if rule.binds_fixed else mask | is_fixed
        for rule in rules_of(brief)
        if (mask := rule.allows(brief)) is not None
    }
    return masks | {_ACCESS: np.tile(is_reached(brief), (len(brief.entities), 1))}


@lru_cache(maxsize=1)
def is_reached(brief: Brief) -> np.ndarray:
    """For each plot, whether an entrance leads to it. Nobody walks through a booth, let or not."""
    plots = brief.site.plots
    if building := brief.site.building:
        return building.is_reached[: len(plots)]
    if not brief.has_walkways:
        return np.ones(len(plots), bool)
    all_let = replace(brief, entities=tuple(Entity(one.name, one.shape.area, 1) for one in plots))
    return np.isin(np.arange(len(plots)), Reachable(all_let, [p.shape for p in plots]).reached)
