"""What a structure costs the logarithm of the objective, whoever stands in it."""

import math

import numpy as np
from scipy.sparse.csgraph import shortest_path

from blockplan._kinds.hall.problem import NARROWEST, Bays, Hall
from blockplan._kinds.hall.rectangles import shared, sides
from blockplan._kinds.hall.search.aisles import Aisles
from blockplan._kinds.hall.search.dead_ends import dead_ends
from blockplan._kinds.hall.search.demand import Grain
from blockplan._kinds.hall.search.state import HallData
from blockplan._kinds.hall.search.strips import rectangles_of
from blockplan._model.tolerances import HAIR

# All tuned on nine real halls, a market and a museum.
_DEAD_ENDS, _STUB = 0.3, 0.03  # for dead ends as long as a hall's side, and for each branch
_TOO_DEEP, _DEEPEST = 1.0, 5.0  # for having one that runs on for more than so many metres
_BENDS, _TURNS = 0.15, 1.5  # for a bend at every strip, and for one more turn between all aisles
_UNEQUAL, _IRREGULAR = 0.04, 0.05  # for aisles that differ by their width, and bays that all differ
_IDLE = 0.5  # for the logarithm of the floor that is offered over what is needed
_OFF_MODULE, _PILLARS = 0.3, 0.1  # for the last resorts


def cost_of(hall: Hall, data: HallData, aisles: Aisles, strips: np.ndarray) -> float:
    """Of any aisles, even those that the planner drew."""
    cost = _BENDS * aisles.interruptions / len(strips) + _IDLE * _idle(hall, data.stands, strips)
    return cost + _TURNS * data.maze * _extra_turns(hall, aisles.reached)


def cost_of_dead_ends(
    hall: Hall, stands: np.ndarray, aisles: Aisles, strips: np.ndarray
) -> tuple[float, bool]:
    """With whether one is deep."""
    walked = _as_walked(hall, stands, aisles, strips)
    depths, stubs = dead_ends(walked, hall.doors[:, :2], hall.aisle)
    is_deep = max(depths, default=0) > _DEEPEST * hall.metre + hall.aisle
    cost = _DEAD_ENDS * sum(depths) / math.sqrt(hall.outline.area)
    return cost + _STUB * stubs + _TOO_DEEP * is_deep, is_deep


def cost_of_bays(bays: Bays, best: Grain) -> float:
    last_resorts = _OFF_MODULE * ((bays.step, bays.aisle) != best) + _PILLARS * bays.holds_pillars
    return _unevenness(bays) + last_resorts


def _as_walked(hall: Hall, stands: np.ndarray, aisles: Aisles, strips: np.ndarray) -> np.ndarray:
    """A strip that is too thin for any room stays open, and so is a corridor or a part of one."""
    is_thin = sides(rectangles_of(strips)).min(axis=1) < max(stands["narrowest"].min(), hall.aisle)
    if stands["long"].any() or not is_thin.any():
        return aisles.reached
    floor = hall.walkable.within(np.concatenate([aisles.reached, rectangles_of(strips[is_thin])]))
    return floor.rectangles(NARROWEST * hall.aisle)


def _idle(hall: Hall, stands: np.ndarray, strips: np.ndarray) -> float:
    """Stands leave spare floor as gaps. Rooms take it in, so among them corridors cost."""
    offered, sized = sides(rectangles_of(strips)).prod(axis=1).sum(), (stands["long"] > 0).mean()
    gaps, corridors = max(1, offered / stands["area"].sum()), hall.buildable.area / offered
    return float(sized * math.log(gaps) + (1 - sized) * math.log(corridors))


def _unevenness(bays: Bays) -> float:
    widths = np.diff(np.concatenate([aisles for own in bays.lines for aisles in own.aisles]))
    depths = np.concatenate([np.diff(own.aisles[own.across].ravel())[1::2] for own in bays.lines])
    unequal = np.ptp(widths) / np.median(widths) if len(widths) else 0
    return float(_UNEQUAL * unequal + _IRREGULAR * len(set(depths.round(3))) / max(len(depths), 4))


def _extra_turns(hall: Hall, aisles: np.ndarray) -> float:
    """The mean number of turns from aisle to aisle, beyond the two that a plain grid needs."""
    meets = sides(shared(aisles, aisles)).min(axis=2) >= NARROWEST * hall.aisle
    turns, lengths = (
        shortest_path(meets, directed=False, unweighted=True),
        sides(aisles).max(axis=1),
    )
    extra = np.maximum(np.nan_to_num(turns, posinf=0) - 2, 0)
    return float(lengths @ extra @ lengths / max(lengths.sum() ** 2, HAIR))
