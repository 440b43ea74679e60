"""Alternatives and the trade-off."""

from itertools import combinations

import geopandas as gpd
import numpy as np
import shapely
from harness import SEEDS, Row, case, check, solve, solve_by_command, table


def alternatives() -> None:
    heads = [
        "Seed",
        "Options",
        "Faults",
        "Lowest objective, of the best",
        "Fewest entities far from their other place",
    ]
    table(heads, map(_alternatives, SEEDS))


def _alternatives(seed: int) -> Row:
    plan, result = case("disneyland/plan"), solve("disneyland/plan", alternatives=3, seed=seed)
    facts = [check(plan, option) for option in result.alternatives]
    crs = facts[0]["grid"]["crs"]
    envelope = (
        gpd.read_file(plan.with_name("site.geojson")).to_crs(crs).union_all().oriented_envelope
    )
    length = np.hypot(*np.diff(shapely.get_coordinates(envelope), axis=0).T).max()
    centres = [option.entities.to_crs(crs).centroid for option in result.alternatives]
    moved = min(
        (one.distance(other) > length / 10).sum() for one, other in combinations(centres, 2)
    )
    objectives = [each["objective"] for each in facts]
    return [
        seed,
        len(facts),
        sum(len(each["faults"]) for each in facts),
        f"{min(objectives) / max(objectives):.1%}",
        f"{moved} of {len(centres[0])}",
    ]


def trade_off() -> None:
    table(
        ["Seed", "Non-dominated layouts", "Peak crowding", "Adjacency", "Command"],
        map(_trade_off, SEEDS),
    )


def _trade_off(seed: int) -> Row:
    facts = solve_by_command(case("exhibition-40/plan"), "--trade-off", "--seed", seed)
    first, last = facts["trade_off"][0], facts["trade_off"][-1]
    return [
        seed,
        len(facts["trade_off"]),
        f"{first['peak_crowding']:.2f} to {last['peak_crowding']:.2f}",
        f"{first['adjacency']:,.0f} to {last['adjacency']:,.0f}",
        f"{facts['whole_seconds']:.0f} s",
    ]
