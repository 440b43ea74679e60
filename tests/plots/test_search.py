"""The search for who goes where, against enumeration by formulas that it does not share."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.ndimage import gaussian_filter
from shapely import Point, box
from toy_plans import layer
from toy_plots import TODAY, allocation, displays, exhibitors, fair, museum

import blockplan

WIDTH, HEIGHT = 48, 36


def pitches(seed, plots, entities):
    """Unequal plots on whole metres, and entities of which some need the larger ones."""
    rng = np.random.default_rng(seed)
    cells = rng.permutation(12)[:plots]
    corners = np.column_stack([cells % 4, cells // 4]) * 12 + rng.integers(0, 4, (plots, 2))
    shapes = shapely.box(*corners.T, *(corners + rng.integers(3, 9, (plots, 2))).T)
    areas = np.floor(shapely.area(shapes)[:entities] * rng.choice([0.2, 0.5, 1], entities))
    names = [f"E{number}" for number in range(entities)]
    table = pd.DataFrame(
        {"name": names, "area": areas, "attraction": rng.integers(1, 20, entities)}
    )
    wishes = pd.DataFrame({"a": names[:3], "b": names[1:4], "value": [5, 0, 4]})
    return blockplan.Plan(
        site=layer(box(0, 0, WIDTH, HEIGHT)),
        plots=layer(*shapes, name=[f"P{number}" for number in range(plots)]),
        entities=table,
        adjacency=wishes,
        cell_size=1,
        angle=0,
        effort=0.3,
    )


def enumerated(plan):
    """Every allocation that fits, with its fitness and its peak crowding."""
    shapes, table = plan.plots.geometry.to_numpy(), plan.entities
    count, value = len(table), table["attraction"].to_numpy(float)
    at = np.array(list(permutations(range(len(shapes)), count)))
    at = at[(shapely.area(shapes)[at] >= table["area"].to_numpy()).all(axis=1)]
    centres, (a, b) = shapely.get_coordinates(shapely.centroid(shapes)), np.triu_indices(count, 1)
    apart = np.abs(centres[:, None] - centres).sum(axis=2)[at[:, a], at[:, b]]
    apart /= apart.max(axis=1, keepdims=True)
    z, is_near = value - value.mean(), apart <= 0.25 + 1e-9
    moran = count * (is_near @ (z[a] * z[b])) / np.maximum(is_near.sum(axis=1), 1) / (z @ z)
    wishes = np.ones((count, count))
    wishes[[0, 1, 2], [1, 2, 3]] = plan.adjacency["value"]
    adjacency = (1 - 0.2 * (np.ceil(6 * apart - 1e-9) - 1)) @ wishes[a, b]
    compact = np.minimum(1, 4 * np.sqrt(table["area"].to_numpy()) / shapely.length(shapes)[at])
    fitness = (1 - moran) * np.exp(np.log(compact).mean(axis=1)) * adjacency

    def blurred(values):
        return gaussian_filter(values, np.sqrt(WIDTH * HEIGHT / count), mode="constant").ravel()

    x, y = np.meshgrid(np.arange(WIDTH) + 0.5, np.arange(HEIGHT) + 0.5)
    loads = np.array([blurred(shapely.contains_xy(s, x, y) / s.area) for s in shapes])
    loads *= WIDTH * HEIGHT / value.sum() / blurred(np.ones(x.shape))
    on_plots = np.zeros((len(at), len(shapes)))
    np.put_along_axis(on_plots, at, value, axis=1)
    peaks = [(some @ loads).max(axis=1) for some in np.array_split(on_plots, len(at) // 2000 + 1)]
    return at, fitness, np.concatenate(peaks)


@pytest.mark.parametrize(
    ("seed", "plots", "entities"), [(1, 9, 9), (2, 9, 7), (3, 8, 8), (4, 9, 4)]
)
def test_the_optimum_is_that_of_enumeration(seed, plots, entities):
    plan = pitches(seed, plots, entities)
    _, fitness, peak = enumerated(plan)
    assert blockplan.solve(plan, crowding_weight=0).scores.fitness == pytest.approx(fitness.max())
    scores = blockplan.solve(plan).scores
    best = (fitness / peak**3).max()
    assert scores.fitness / scores.peak_crowding**3 == pytest.approx(best, rel=1e-4)


def test_each_number_of_moves_gives_the_best_that_enumeration_finds():
    plan = pitches(5, 9, 8)
    at, fitness, peak = enumerated(plan)
    moved, values = (at != np.arange(8)).sum(axis=1), np.log(np.maximum(fitness, 1e-9) / peak**3)
    start = allocation({f"E{number}": f"P{number}" for number in range(8)})
    facts = blockplan.solve(plan, start=start, max_moves=3).to_dict()
    assert 0 < facts["moved"] <= 3
    assert facts["log_objective"] == pytest.approx(values[moved <= 3].max(), abs=1e-4)
    assert facts["curve"][0]["moves"] == 0 and facts["curve"][-1]["moves"] > 3
    for point in facts["curve"]:
        best = np.where(moved <= point["moves"], values, -np.inf).argmax()
        assert point["log_objective"] == pytest.approx(values[best], abs=1e-4)
        assert point["peak_crowding"] == pytest.approx(peak[best], rel=1e-3)


def test_a_chain_is_found_where_no_two_can_swap():
    """Each may have its own plot or the next, by zones that overlap. The start breaks a rule."""
    shapes = [box(10 * n, 0, 10 * n + 5, 5) for n in range(6)]
    zones = [shapes[n] | shapes[(n + 1) % 6] for n in range(6)]
    names = list("ABCDEF")
    plan = blockplan.Plan(
        site=layer(box(0, 0, 60, 10)),
        plots=layer(*shapes, name=list(map(str, range(6)))),
        zones=layer(*zones, name=names),
        entities=pd.DataFrame({"name": names, "area": 20, "attraction": range(6), "zone": names}),
        distances=pd.DataFrame({"a": ["A"], "b": ["F"], "max_distance": [6]}),
        start=allocation(dict(zip(names, range(6), strict=True))),
        effort=0.05,
    )
    assert blockplan.solve(plan).entities["plot"].tolist() == list("123450")
    with pytest.raises(blockplan.NoLayoutError, match=r"(?s)A .*F .*raise max_moves"):
        blockplan.solve(plan, max_moves=5)


def test_no_moves_keep_the_start_and_a_newcomer_is_no_move():
    start = allocation({name: plot for name, plot in TODAY.items() if name != "Coins"})
    plots = blockplan.solve(museum(start=start, max_moves=0, effort=0.05)).to_dict()["plots"]
    assert plots.pop("Coins") in ("B", "D")
    assert plots == dict(start.to_numpy())


def test_pins_and_types_hold():
    plan = fair(entities=exhibitors(plot=[None, 107, None, None]), effort=0.05)
    plots = blockplan.solve(plan).to_dict()["plots"]
    assert (plots["Bell"], plots["Dell"]) == ("107", "200")
    assert plots["Ada"] in ("101", "104", "105", "108")


def enfilade(count, **columns):
    """Rooms in a line, with the entrance at the first."""
    table = {"name": [f"E{n}" for n in range(count)], "area": 50}
    table["attraction"] = np.resize([9, 1, 4, 2, 7], count)
    return blockplan.Plan(
        plots=layer(*(box(10 * n, 0, 10 * n + 10, 8) for n in range(count)), name=range(count)),
        assume_doorways=True,
        entrances=layer(Point(0, 4), name=["Door"]),
        entities=pd.DataFrame(table | columns),
        effort=0.2,
    )


def rooms_of(result):
    return result.entities["plot"].astype(int).to_numpy()


def test_groups_get_rooms_that_lead_into_one_another():
    groups = np.resize(["Asia", "Africa", "Europe"], 18)
    rooms = rooms_of(blockplan.solve(enfilade(18, wing=groups), group_column="wing"))
    assert [np.ptp(rooms[groups == group]) for group in groups[:3]] == [5, 5, 5]


def test_an_order_is_walked_without_doubling_back():
    stops = [3, 1, 4, 2] + [None] * 10
    rooms = rooms_of(blockplan.solve(enfilade(14, stop=stops), order_column="stop"))
    tour = np.array([0, *rooms[np.argsort(stops[:4])], 0])
    assert np.abs(np.diff(tour)).sum() == 2 * tour.max() <= 2 * 8


def test_alternatives_differ_and_the_trade_off_is_one():
    result = blockplan.solve(enfilade(14), alternatives=2, trade_off=True, effort=0.1)
    first, second = map(rooms_of, result.alternatives)
    assert (first != second).mean() >= 0.5
    figures = [(one["peak_crowding"], one["adjacency"]) for one in result.to_dict()["trade_off"]]
    assert figures and figures == sorted(figures)


def test_the_same_seed_gives_the_same_rooms_on_any_number_of_threads():
    plan = museum(entities=displays(area=1), effort=0.05, visitors=100)
    one, other = (blockplan.solve(plan, jobs=jobs).to_dict()["plots"] for jobs in (1, 2))
    assert one == other


def test_booths_of_one_group_stay_together():
    shapes = [box(x, y, x + 3, y + 3) for x in range(3, 33, 3) for y in (3, 6, 12, 15)]
    table = {"name": range(36), "area": 9, "attraction": np.resize([5, 1, 1, 2], 36)}
    table["product"] = np.resize(["Seeds", "Tools", "Pots"], 36)
    plan = fair(site=layer(box(0, 0, 36, 21)), plots=layer(*shapes, name=range(40)))
    settings = {"entities": pd.DataFrame(table), "sides_column": None, "effort": 0.2}
    result = blockplan.solve(plan, group_column="product", **settings)
    assert len(result.layer("lands")) == 3 and result.valid


def test_a_group_that_too_few_moves_cannot_bring_together_is_named():
    plan = enfilade(6, wing=["Asia", None, None, None, None, "Asia"])
    start = allocation({f"E{n}": n for n in range(6)})
    with pytest.raises(blockplan.NoLayoutError, match=r"miss:\n  These groups .* together: 'Asia'"):
        blockplan.solve(plan, group_column="wing", start=start, max_moves=1)
