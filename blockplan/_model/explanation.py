"""The reasons behind a layout's scores."""

from dataclasses import dataclass

import numpy as np

from blockplan._model.layout import Scores

LIKE_FOR_LIKE = (
    "A real outline has a longer perimeter than a shape made of blocks, which lowers its shape "
    "score and its fitness however well it is placed. Fitness without shape compares the "
    "placing alone."
)


@dataclass(frozen=True, kw_only=True)
class MoranTest:
    """Moran's I against random reshuffles of the attractions among the same positions."""

    morans_i: float
    expected: float  # the mean of the reshuffles
    p_value: float  # one-sided, on the side where `morans_i` lies
    permutations: int
    pattern: str  # "dispersed", "clustered" or "random", at the 5% level


@dataclass(frozen=True)
class Wish:
    """A pair of the adjacency table, given by positions in the programme."""

    a: int
    b: int
    value: float  # 0 to 5
    distance: float  # metres between centres, as the scores measure it
    gap: float  # metres between walls, in a straight line
    limit: float  # the greatest distance that meets it; for a wish of 0, the one to exceed
    is_met: bool


@dataclass(frozen=True)
class EntityFacts:
    name: str
    required_area: float  # m²
    area: float
    corners: int
    # Local Moran: "high-high", "high-low", "low-high", "low-low" (its own attraction, then its
    # neighbours'), "not significant", "no neighbours" or "undefined".
    cluster: str
    cluster_p: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Explanation:
    """All that is said of one layout beyond its scores."""

    scores: Scores  # fitness = dispersion * shape * adjacency
    dispersion: float  # 1 - Moran's I
    best_adjacency: float  # the sum of all wishes, which no layout exceeds
    fitness_without_shape: float  # the like-for-like figure; see LIKE_FOR_LIKE
    is_made_of_blocks: bool  # False where outlines are hand-drawn or real
    moran_test: MoranTest | None  # None where reshuffling cannot change Moran's I
    entities: tuple[EntityFacts, ...]  # in the programme's order
    wishes: tuple[Wish, ...]  # the listed pairs, the strongest first
    crowding: np.ndarray  # [row, column] on the grid: 1 is even, NaN is not land
    # In a building, [level, row, column]. `crowding` then has the highest of all floors.
    crowding_by_floor: np.ndarray | None = None
