"""The objective, kept as running sums so that moving one entity costs one row of pairs.

Its value is the logarithm of the weighted product of the factors.
"""

import math
from typing import NamedTuple

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Problem
from blockplan._search.board import BORDER
from blockplan._search.compiled import Record, kernel
from blockplan._search.crowding import Probes, log_crowding, new_probes, no_probes
from blockplan._search.lands import (
    BOTTOM,
    LEFT,
    RIGHT,
    SLACK,
    TOP,
    Lands,
    count_splits,
    new_lands,
    pull_on,
)
from blockplan._search.rivalry import Rivals, new_rivals, rivalry_of
from blockplan._search.route import Route, gate_bonus, new_route, route_cost

NO_VALUE = -1e300
_LANES = 8  # rows are padded to a multiple of this with entities too far away to count
_FAR_AWAY = 1e30
_FLOOR = 0.05  # below this, a factor is replaced by a curve that stays above 0
_DECAY = {"band": 0, "inverse": 1, "inverse-square": 2}
TERMS = np.dtype(
    [
        *[(name, np.float64) for name in ("moran", "shape", "adjacency", "crowding")],
        ("fixed_cost", np.float64),
        ("split", np.float64),  # the cost of one more piece of a land, which the schedule raises
        ("leeway", np.float64),  # how far beyond all others an entity may stand free; 0 for any way
        ("count", np.int64),
        ("decay", np.int64),  # the power of distance in Moran's weights; 0 for the band
        ("is_walking", np.bool_),
    ],
    align=True,
)
SUMS = np.dtype(
    [
        (name, np.float64)
        for name in ("far", "bands", "links", "cross", "rivalry", "pull", "cost", "siting", "value")
    ],
    align=True,
)
# Rows of the table of places. EXTRA is scratch for one entity's detours.
# From BOXES on, they are the rows of the table that lands.py describes.
X, Y, DISTRICT, EXTRA, DOOR_X, DOOR_Y, BOXES = range(7)
# Between a peak of about 1.2 and 1.6 a hot spot costs more steeply: nothing else may buy one.
_CALM, _HOT, _HOT_SPOT = 0.07, 0.3, 2.0
# A lone entity far out lengthens the span, which makes all other pairs count as close. That gains
# less than 1 for each share that the span grows by, so this cost outweighs it.
_STRANDING, _LEEWAY = 1.5, 0.5  # the leeway is in distances between evenly spread entities
# (From this fraction of a search on, the cost of a split land): groups may mix while it is hot.
_SPLIT_COSTS = ((0.85, 1.0), (0.7, 0.04), (0.55, 0.01), (0.4, 0.003))


class Objective(NamedTuple):
    terms: np.ndarray  # TERMS: the factors' exponents and the problem's constants
    wishes: np.ndarray
    deviation: np.ndarray  # attraction less its mean, scaled so that its squares sum to 1
    attraction: np.ndarray
    district: np.ndarray
    detour: np.ndarray
    probes: Probes
    rivals: Rivals
    route: Route
    lands: Lands
    areas: np.ndarray  # of the movable entities


def new_objective(problem: Problem, plan: Plan) -> Objective:
    order, count = problem.order, len(problem.order)
    padding = -count % _LANES
    attraction = problem.attraction[order].astype(float)
    terms = np.zeros(1, TERMS)
    set_weights(terms, problem, plan)
    terms["leeway"] = _LEEWAY * math.sqrt(problem.land.sum() / count) * problem.counts_stranding
    terms["is_walking"] = problem.detours is not None
    district, detour = problem.detours or (np.zeros((1, 1)), np.zeros((1, 1)))
    return Objective(
        terms,
        np.pad(problem.wishes[np.ix_(order, order)].astype(float), ((0, 0), (0, padding))),
        np.pad(deviation_of(attraction), (0, padding)),
        attraction,
        np.ascontiguousarray(np.pad(district, BORDER, mode="edge"), dtype=np.int32),
        np.ascontiguousarray(detour, dtype=np.float32),
        new_probes(problem) if plan.crowding_weight else no_probes(),
        new_rivals(problem, padding),
        new_route(problem),
        new_lands(problem),
        np.array([entity.area or entity.need for entity in problem.movable], float),
    )


def set_weights(terms: np.ndarray, problem: Problem, plan: Plan) -> None:
    """All that `log_fitness` reads, and the weight of crowding."""
    terms["moran"], terms["shape"] = plan.moran_weight, plan.shape_weight
    # With no wish at all, the factor would be 0 for every layout.
    terms["adjacency"] = plan.adjacency_weight if problem.wishes.any() else 0
    terms["crowding"] = plan.crowding_weight
    terms["fixed_cost"] = sum(math.log(entity.shape_ratio) for entity in problem.fixed)
    terms["count"], terms["decay"] = len(problem.order), _DECAY[plan.spatial_weights]


def deviation_of(attraction: np.ndarray) -> np.ndarray:
    deviation = attraction - attraction.mean() if np.ptp(attraction) else np.zeros(len(attraction))
    return np.asarray(deviation / (np.linalg.norm(deviation) or 1))


def new_places(problem: Problem, objective: Objective) -> np.ndarray:
    """The table of centroids, with the fixed entities filled in."""
    places = np.zeros((BOXES + 6, len(objective.deviation)))
    places[X, len(problem.order) :] = _FAR_AWAY
    height, width = problem.usable.shape
    for number, entity in enumerate(problem.fixed, len(problem.movable)):
        x, y = np.add(entity.centre, BORDER)
        places[[X, DOOR_X], number], places[[Y, DOOR_Y], number] = x, y
        left, top, right, bottom = np.add(entity.bounds, BORDER)
        slack = _slack(right - left, bottom - top, len(entity.blocks[0]))
        places[BOXES : BOXES + 5, number] = left, top, right, bottom, slack
        if problem.detours:
            row, column = np.clip([y + 1e-6, x + 1e-6], BORDER, [height, width]).astype(int)
            places[DISTRICT, number] = objective.district[row, column]
    return places


def tighten(objective: Objective, fraction: float) -> bool:
    """Sets the cost of a split land for this point of a search, and says if that changed it."""
    cost = next((cost for start, cost in _SPLIT_COSTS if fraction >= start), 0.0)
    before = objective.terms["split"][0]
    objective.terms["split"] = cost * (
        len(objective.lands.spans) > 0 and not objective.lands.stickiness
    )
    return bool(objective.terms["split"][0] != before)


@kernel
def _slack(width: float, height: float, area: float) -> float:
    return math.sqrt(max(0.0, width * height - area) / 2)


@kernel
def set_box(
    places: np.ndarray,
    entity: int,
    left: float,
    top: float,
    right: float,
    bottom: float,
    area: float,
) -> None:
    boxes = places[BOXES:]
    boxes[LEFT, entity], boxes[TOP, entity] = left, top
    boxes[RIGHT, entity], boxes[BOTTOM, entity] = right, bottom
    boxes[SLACK, entity] = _slack(right - left, bottom - top, area)


@kernel
def set_place(objective: Objective, places: np.ndarray, entity: int, x: float, y: float) -> None:
    places[X, entity], places[Y, entity] = x, y
    places[DOOR_X, entity], places[DOOR_Y, entity] = x, y  # until a door is known
    if objective.terms[0].is_walking:
        places[DISTRICT, entity] = objective.district[int(y + 1e-6), int(x + 1e-6)]


@kernel
def _look_up_detours(objective: Objective, places: np.ndarray, entity: int) -> None:
    detours = objective.detour[int(places[DISTRICT, entity])]
    for other in range(objective.terms[0].count):
        places[EXTRA, other] = detours[int(places[DISTRICT, other])]


@kernel
def greatest_distance(objective: Objective, places: np.ndarray) -> float:
    x, y, count = places[X], places[Y], objective.terms[0].count
    if objective.terms[0].is_walking:
        far = 0.0
        for entity in range(count):
            detours = objective.detour[int(places[DISTRICT, entity])]
            for other in range(entity):
                straight = abs(x[entity] - x[other]) + abs(y[entity] - y[other])
                far = max(far, straight + detours[int(places[DISTRICT, other])])
        return max(far, 1e-9)
    # The rectilinear diameter is the larger extent along the two diagonals.
    most_sum = least_sum = x[0] + y[0]
    most_difference = least_difference = x[0] - y[0]
    for entity in range(count):
        total, difference = x[entity] + y[entity], x[entity] - y[entity]
        most_sum, least_sum = max(most_sum, total), min(least_sum, total)
        most_difference = max(most_difference, difference)
        least_difference = min(least_difference, difference)
    return max(most_sum - least_sum, most_difference - least_difference, 1e-9)


@kernel
def count_pairs(
    objective: Objective, places: np.ndarray, sums: Record, entity: int, sign: float
) -> None:
    """Adds the entity's pairs to the sums, times `sign`."""
    terms = objective.terms[0]
    if terms.is_walking:
        _look_up_detours(objective, places, entity)
    wishes, deviation = objective.wishes[entity], objective.deviation
    bands, links, cross = _banded_pairs(places, wishes, deviation, entity, sums.far)
    if terms.decay:
        links, cross = _decaying_pairs(places, deviation, entity, terms.decay)
    if terms.crowding and objective.rivals.is_headliner[entity]:
        sums.rivalry += sign * rivalry_of(objective.rivals, places[X], places[Y], entity)
    if objective.lands.group[entity] >= 0:
        sums.pull += sign * pull_on(objective.lands, places[X], places[Y], places[BOXES:], entity)
    sums.bands += sign * bands
    sums.links += sign * links
    sums.cross += sign * cross * deviation[entity]


@kernel
def _banded_pairs(
    places: np.ndarray, wishes: np.ndarray, deviation: np.ndarray, entity: int, far: float
) -> tuple[float, float, float]:
    x, y, extra = places[X], places[Y], places[EXTRA]
    own_x, own_y, per_band = x[entity], y[entity], 6 / far
    bands = links = cross = 0.0
    for other in range(len(x)):
        sixths = (abs(x[other] - own_x) + abs(y[other] - own_y) + extra[other]) * per_band
        band = np.ceil(sixths - 1e-6)  # ties are common on a grid, and belong to the nearer band
        bands += wishes[other] * (6.0 - min(max(band, 1.0), 6.0))
        near = 1.0 if sixths <= 1.5 + 6e-7 else 0.0
        links += near
        cross += near * deviation[other]
    return bands, links - 1, cross - deviation[entity]


@kernel
def _decaying_pairs(
    places: np.ndarray, deviation: np.ndarray, entity: int, decay: int
) -> tuple[float, float]:
    x, y, extra = places[X], places[Y], places[EXTRA]
    links = cross = 0.0
    for other in range(len(x)):
        distance = abs(x[other] - x[entity]) + abs(y[other] - y[entity]) + extra[other]
        weight = 1 / distance if distance > 1e-9 else 0.0
        weight = weight * weight if decay == 2 else weight
        links += weight
        cross += weight * deviation[other]
    return links, cross


@kernel
def recount_pairs(objective: Objective, places: np.ndarray, sums: Record, far: float) -> None:
    sums.far, sums.bands, sums.links, sums.cross, sums.rivalry = far, 0.0, 0.0, 0.0, 0.0
    sums.pull = 0.0
    for entity in range(objective.terms[0].count):
        count_pairs(objective, places, sums, entity, 0.5)


@kernel
def morans_i(terms: Record, sums: Record) -> float:
    return terms.count * sums.cross / sums.links if sums.links > 1e-15 else 0.0


@kernel
def log_above_zero(factor: float) -> float:
    """The logarithm, continued in a straight line below a floor: a factor may be negative."""
    return math.log(factor) if factor >= _FLOOR else math.log(_FLOOR) + factor / _FLOOR - 1


@kernel
def log_fitness(terms: Record, sums: Record) -> float:
    """The objective without its crowding term."""
    return (
        terms.moran * log_above_zero(1 - morans_i(terms, sums))
        + terms.adjacency * log_above_zero(0.2 * sums.bands)
        - terms.shape * (sums.cost + terms.fixed_cost) / terms.count
    )


@kernel
def _stranded(terms: Record, places: np.ndarray) -> float:
    """The share of the span that is owed to a lone entity at one of its ends."""
    most = far = 1e-9
    for slope in (1.0, -1.0):
        high = second_high = -1e18
        low = second_low = 1e18
        for entity in range(terms.count):
            along = places[X, entity] + slope * places[Y, entity]
            high, second_high = max(high, along), max(second_high, min(high, along))
            low, second_low = min(low, along), min(second_low, max(low, along))
        reach = min(high, second_high + terms.leeway) - max(low, second_low - terms.leeway)
        most = max(most, reach)
        far = max(far, high - low)
    return 1 - most / far if terms.count > 4 else 0.0


@kernel
def log_value(
    objective: Objective, places: np.ndarray, sums: Record, load: np.ndarray, to_beat: float
) -> float:
    """Once it is below `to_beat`, the dearest costs are left out: the move is lost anyway."""
    terms, route = objective.terms[0], objective.route
    value = log_fitness(terms, sums) - sums.pull - sums.siting
    if len(route.wishes):
        value += gate_bonus(route, places[X], places[Y], sums.far, terms.count)
    if len(route.stops) > 1:
        value -= route_cost(route, places[DOOR_X], places[DOOR_Y])
    if terms.crowding:
        crowding = log_crowding(objective.probes, load)
        crowding += _HOT_SPOT * min(max(crowding - _CALM, 0.0), _HOT - _CALM)
        value -= terms.crowding * (crowding + sums.rivalry)
        if value > to_beat and terms.leeway:
            value -= _STRANDING * terms.adjacency * _stranded(terms, places)
    if terms.split and value > to_beat:
        value -= terms.split * count_splits(objective.lands, places[BOXES:])
    return value
