"""What each family requires of a seed. A check yields a sentence for each failure."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely
from families.forms import defaults_given, form_of, idle_capacity, new_plan, shuffled, turned
from families.planting import plant

import blockplan

NOISE = 0.02  # metres: the error that docs/scores.md lets a layout have
LAST_DIGIT = 1.5e-4  # shares are stored to four decimals, and may round either way

# How far a figure may change, as a share of it.
SAME = 0.001  # less than shows in the three digits that summaries give
OTHER_BLOCKS = 0.05  # scores, where the grid may lie otherwise or have another size
SAME_WALKWAYS = 0.02  # walks, where the walkways have moved with the ground
OTHER_WALKWAYS = 0.1  # walks, where the walkways are laid anew on ground that has moved
# Two forms are solved just as well unless every search of one beats every search of the other by
# this share. Seeds alone move the objective by about 3%, but now and then by a third or more.
OTHER_SEARCH, MOST_SEARCHES = 0.1, 5

# These forms move nothing on the maps, so that they leave no excuse for other figures.
UNMOVED = (shuffled, defaults_given, idle_capacity, new_plan)
# Keys that describe the search, or that repeat the others.
OF_THE_RUN = (
    "label",
    "search",
    "runs",
    "objective",
    "log_objective",
    "warnings",
    "alternatives",
    "highlights",
)
FIELDS = ("required_area", "area", "corners", "open_sides", "passing", "passers", "visits", "wait")
SCORES = ("fitness", "morans_i", "shape", "adjacency", "peak_crowding")
WALKS = ("walkways.mean_walk", "design_day.walks_a_minute")
# It hangs on which gate is nearest to each door, so it is compared on the same walkways only.
CLEARING = "design_day.time_to_clear.all_open.minutes"


class Trial:
    """A saved plan, and what blockplan makes of it. Each step runs at most once."""

    def __init__(self, folder):
        self.folder, self.plan = folder, blockplan.load_plan(folder / "plan.toml")
        self.planted_file, self._outcomes = folder / "planted.geojson", {}

    @cached_property
    def planted(self):
        return blockplan.score(self.plan, self.planted_file)

    def solved(self, seed=1):
        """Raises what `solve` does, each time that it is asked."""
        if seed not in self._outcomes:
            try:
                self._outcomes[seed] = blockplan.solve(self.plan, seed=seed)
            except blockplan.BlockplanError as error:
                self._outcomes[seed] = error
        if isinstance(outcome := self._outcomes[seed], Exception):
            raise outcome
        return outcome


class Seed:
    """The plan of one seed, saved in `folder`/plan, and its other form, in `folder`/other."""

    def __init__(self, number, folder):
        self.number, self.folder, self.form = number, folder, form_of(number)
        self.case = plant(number, needs_visitors=self.form is idle_capacity)
        self.case.save(folder / "plan")
        self.first, self.errors = Trial(folder / "plan"), []

    @cached_property
    def other(self):
        self.form(self.case, np.random.default_rng(self.number), self.folder / "other")
        return Trial(self.folder / "other")


def planted_layout_is_valid(seed):
    # Judged here first, so that a fault of the generator cannot pass for the engine's.
    own = list(_faults_seen_with_shapely(seed.case, seed.case.shapes("planted")))
    assert not own, f"The generator is at fault: {own}"
    yield from seed.first.planted.faults


def check_passes(seed):
    yield from blockplan.check(seed.first.plan).problems


def solve_finds_a_valid_layout(seed):
    result = seed.first.solved()
    yield from result.faults
    yield from _faults_seen_with_shapely(seed.case, list(result.entities.geometry))


def layout_keeps_its_figures(seed):
    first, other = (_figures(trial.planted) for trial in (seed.first, seed.other))
    yield from seed.other.planted.faults
    if seed.form in UNMOVED:
        # Moran's test draws its reshuffles by row.
        names = [name for name in first if not name.startswith("moran_test")]
        yield from _differences(first, other, dict.fromkeys(names, SAME))
    else:
        tolerances = dict.fromkeys(SCORES, OTHER_BLOCKS) | dict.fromkeys(WALKS, OTHER_WALKWAYS)
        # A grid starts at one end of the site, and on a turned map that may be the other end.
        opposite = {"angle": other["grid.angle"] + 180}
        if seed.form is turned and any(_differences(first, other, tolerances)):
            other = _figures(blockplan.score(seed.other.plan, seed.other.planted_file, **opposite))
        yield from _differences(first, other, tolerances)


def layout_keeps_its_figures_on_its_own_walkways(seed):
    """The walkways that the planted layout was given go with it into the other form."""
    if (given := seed.first.planted).walkways is None or seed.form in UNMOVED:
        return
    layers = {name: getattr(given, name) for name in ("walkways", "centre_lines", "doors")}
    maps = {
        f"planted_{name}": list(
            zip(
                rows.geometry, rows.filter(["name", "width"]).to_dict("index").values(), strict=True
            )
        )
        for name, rows in layers.items()
    }
    case, folder = replace(seed.case, maps=seed.case.maps | maps), seed.folder / "walked"
    seed.form(case, np.random.default_rng(seed.number), folder)
    yield from (again := Trial(folder).planted).faults
    tolerances = dict.fromkeys((*WALKS, CLEARING), SAME_WALKWAYS)
    yield from _differences(_figures(given), _figures(again), tolerances)


def solved_just_as_well(seed):
    if seed.form is defaults_given:
        if not seed.other.solved().entities.equals(seed.first.solved().entities):
            yield "the same seed gives another layout"
        return
    first, other = [], []
    for search in range(1, MOST_SEARCHES + 1):
        other.append(seed.other.solved(search).to_dict()["objective"])
        first.append(seed.first.solved(search).to_dict()["objective"])
        if max(min(first) / max(other), min(other) / max(first)) <= 1 + OTHER_SEARCH:
            return
    yield f"the objectives go from {np.round(first, 1)} to {np.round(other, 1)}"


def score_repeats_solve(seed):
    result, path = seed.other.solved(), seed.other.folder / "solved.gpkg"
    result.to_file(path)
    solved, again = _figures(result), _figures(blockplan.score(seed.other.plan, path))
    yield from _differences(solved, again, dict.fromkeys(solved | again, SAME))


FAMILIES = {
    "planted": (planted_layout_is_valid, check_passes, solve_finds_a_valid_layout),
    "forms": (
        layout_keeps_its_figures,
        layout_keeps_its_figures_on_its_own_walkways,
        solved_just_as_well,
        score_repeats_solve,
    ),
}


def failures(seed, family):
    """A line for each check that fails. An error, "not found" too, is a failure, told once."""
    for check in FAMILIES[family]:
        try:
            found = list(check(seed))
        except Exception as error:
            is_new = error not in seed.errors
            found = [f"{type(error).__name__}: {' '.join(str(error).split())}"] if is_new else []
            seed.errors.append(error)
        if found:
            more = f" (and {len(found) - 3} more)" if len(found) > 3 else ""
            yield f"{check.__name__}: {'; '.join(found[:3])}{more}"


def _figures(result):
    """Every figure of the JSON and of the entities' fields, by its path."""

    def leaves(value, path):
        if isinstance(value, dict):
            for key, item in value.items():
                yield from leaves(item, (*path, key))
        elif isinstance(value, list):
            for position, item in enumerate(value):
                key = item.get("name", position) if isinstance(item, dict) else position
                yield from leaves(item, (*path, key))
        else:
            yield ".".join(map(str, path)), value

    facts = {key: value for key, value in result.to_dict().items() if key not in OF_THE_RUN}
    facts["short_of_capacity"] = sorted((facts["design_day"] or {}).pop("short_of_capacity", []))
    table = result.entities.set_index("name")
    facts["entities"] = table[table.columns.intersection(FIELDS)].to_dict("index")
    return dict(leaves(facts, ()))


def _differences(first, other, tolerances):
    for name, tolerance in tolerances.items():
        one, two = first.get(name), other.get(name)
        if name == "morans_i":  # it lies round 0, and what counts in fitness is 1 − I
            one, two, name = 1 - one, 1 - two, "1 − morans_i"
        if isinstance(one, float) and isinstance(two, float):
            if not np.isclose(one, two, rtol=tolerance, atol=LAST_DIGIT, equal_nan=True):
                yield f"{name} goes from {one:.5g} to {two:.5g}"
        elif one != two:
            yield f"{name} goes from {one!r} to {two!r}"


def _faults_seen_with_shapely(case, shapes):
    """The plainest rules, judged with none of blockplan's code."""
    names, union = list(case.tables["entities"]["name"]), shapely.union_all
    barred = union(
        [
            shape.buffer(about.get("width", 0) / 2)
            for shape, about in case.maps.get("obstacles", []) + case.maps.get("water", [])
        ]
    )
    land, cores = union(case.shapes("site")).difference(barred), shapely.buffer(shapes, -NOISE)
    for name, core in zip(names, cores, strict=True):
        if not land.covers(core) or shapely.intersects(core, cores).sum() > 1:
            yield f"{name} is off the land, or on another entity"
    if width := case.settings.get("walkway_width"):
        bridges = union(shapely.buffer(case.shapes("crossings"), width / 2))
        middles = land.union(bridges).difference(union(shapes)).buffer(NOISE - width / 2)
        gates = union(case.shapes("entrances"))
        reached = union([m for m in shapely.get_parts(middles) if m.distance(gates) < width])
        for name, shape in zip(names, shapes, strict=True):
            if not shape.distance(reached) < width / 2 + 0.1:
                yield f"{name} is on no walkway from a gate"
