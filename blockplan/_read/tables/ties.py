"""The wishes and the distances, sorted into those between entities and those to an entrance."""

from typing import NamedTuple

import numpy as np

from blockplan._model.brief import DistanceRule, GateTie
from blockplan._model.plan import Plan
from blockplan._read.log import Log
from blockplan._read.names import Names
from blockplan._read.source import read_if_set
from blockplan._read.tables.pairs import read_distances, read_wishes


class Ties(NamedTuple):
    wishes: np.ndarray
    listed_pairs: tuple[tuple[int, int], ...]
    distance_rules: tuple[DistanceRule, ...]
    to_gates: tuple[GateTie, ...]


def read_ties(plan: Plan, entities: list[str], gates: list[str], log: Log) -> Ties:
    """A name that an entity and an entrance share means the entity."""
    own = Names(entities)
    names = Names([*entities, *(gate for gate in dict.fromkeys(gates) if own.find(gate) is None)])
    given = read_if_set(plan, "adjacency", log, read_wishes, names, log) or {}
    rules = read_if_set(plan, "distances", log, read_distances, names, log) or ()
    count, to_gates = len(entities), []
    # Entrances are numbered after the entities, and a pair has its higher number second.
    asked = [(*pair, {"wish": wish}) for pair, wish in sorted(given.items())]
    asked += [(rule.a, rule.b, {"least": rule.least, "greatest": rule.greatest}) for rule in rules]
    for a, b, demand in (each for each in asked if each[1] >= count):
        gate = names.names[b]
        if a >= count:
            log.warn(
                f"'{names.names[a]}' and '{gate}' are both entrances, so their pair is left out."
            )
        elif gates.count(gate) > 1:
            log.problem(f"Several entrances are named '{gate}'. Give each its own name.")
        else:
            to_gates.append(GateTie(a, gates.index(gate), **demand))
    wishes = plan.default_adjacency * (1 - np.eye(count))
    pairs = sorted(pair for pair in given if pair[1] < count)
    for a, b in pairs:
        wishes[a, b] = wishes[b, a] = given[a, b]
    return Ties(wishes, tuple(pairs), tuple(r for r in rules if r.b < count), tuple(to_gates))
