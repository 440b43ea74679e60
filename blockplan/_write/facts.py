"""A study as the JSON object that docs/outputs.md describes."""

import statistics
from dataclasses import asdict, replace
from typing import Any

from blockplan._model.brief import Brief
from blockplan._model.day_words import short_of_capacity, visits_each, what_visitors_meet
from blockplan._model.grid import Grid
from blockplan._model.land import share_lost
from blockplan._model.layout import Layout, SearchRecord, Siting, Study
from blockplan._model.progress import objective_from
from blockplan._model.walkways import NOT_AN_APPROVAL
from blockplan._write.export import Export
from blockplan._write.plot_facts import plot_facts

_BUSIEST = 3


def study_facts(export: Export) -> dict[str, Any]:
    study = export.study
    return {
        **layout_facts(export, export.layout),
        "warnings": list(study.warnings),
        "grid": grid_facts(study.brief, study.grid),
        "search": study.search and _search_facts(study.search),
        "runs": study.search and run_facts(study.search),
        "added_land": study.brief.site.added.area,
        "sites": study.siting and _siting_facts(study.siting),
        "existing": study.existing and layout_facts(export, study.existing),
        "alternatives": [layout_facts(export, layout) for layout in study.layouts],
        "trade_off": [layout_facts(export, layout) for layout in study.trade_off],
        **({"curve": [point._asdict() for point in study.curve]} if study.brief.site.plots else {}),
    }


def layout_facts(export: Export, layout: Layout) -> dict[str, Any]:
    explanation = export.explain(layout)
    test = explanation.moran_test
    return {
        "label": layout.label,
        "valid": not layout.faults,
        **asdict(layout.scores),
        "fitness_without_shape": explanation.fitness_without_shape,
        "objective": objective_from(layout.log_objective),
        "log_objective": layout.log_objective,
        "faults": list(layout.faults),
        "misfits": list(layout.misfits),
        "moran_test": test
        and {"p_value": test.p_value, "permutations": test.permutations, "pattern": test.pattern},
        "wishes": {
            "listed": len(explanation.wishes),
            "met": sum(wish.is_met for wish in explanation.wishes),
        },
        "walkways": walkway_facts(export.study, layout),
        "design_day": _day_facts(export.study.brief, layout),
        "before": walkway_facts(export.study, replace(layout, network=layout.before)),
        "lands": {name: ground.area for name, ground in layout.lands.items()},
        "highlights": what_visitors_meet(export.study.brief, layout),
        **plot_facts(export.study, layout),
    }


def walkway_facts(study: Study, layout: Layout) -> dict[str, Any] | None:
    if (network := layout.network) is None:
        return None
    return {
        "area": network.paving.area,
        "share_of_land": network.paving.area / study.brief.site.land.area,
        "length": sum(segment.line.length for segment in network.segments),
        "mean_walk": float(network.mean_walk),
        "longest_exit_walk": float(network.longest_exit_walk),
        "detour": float(network.detour),
        "route": network.route.length if network.route else None,
        "new_paving": None if network.new_paving is None else network.new_paving.area,
        "dead_end_doors": float(network.dead_end_doors),
        "busiest": [
            {
                "near": segment.near,
                "flow": float(segment.flow),
                "length": segment.line.length,
                "width": segment.width,
                "people": segment.people,
                "level_of_service": segment.level_of_service,
            }
            for segment in network.busiest(_BUSIEST)
        ],
    }


def _day_facts(brief: Brief, layout: Layout) -> dict[str, Any] | None:
    if (day := layout.day) is None:
        return None
    segments, paved = (
        (layout.network.segments, layout.network.day) if layout.network else ((), None)
    )
    loads = [segment.people_per_metre or 0 for segment in segments]
    return {
        "visitors": brief.plan.visitors,
        "walks_a_minute": day.walks_a_minute,
        "mean_walk": day.mean_walk,
        "visits_an_hour_each": visits_each(brief, day),
        "time": {"walking": day.walking, "waiting": day.waiting, "visiting": day.visiting},
        "worst_flow": paved and max(loads, default=0),
        "over_limit": paved and paved.over_limit,
        "bottlenecks": [
            {name: value for name, value in vars(place).items() if name != "point"}
            for place in day.bottlenecks
        ],
        "entities": [
            {
                "name": name,
                "visits_an_hour": visits.an_hour,
                "demand": visits.demand,
                "wait": visits.wait,
                "in_queue": visits.in_queue,
                "room_needed": visits.room_needed,
                "room": visits.room.area,
            }
            for name, visits in zip(brief.names, day.visits, strict=True)
        ],
        "short_of_capacity": [name for name, _ in short_of_capacity(brief, day)],
        "time_to_clear": paved
        and {
            "all_open": asdict(paved.clearing),
            "widest_closed": asdict(paved.clearing_less_a_gate),
            "note": NOT_AN_APPROVAL,
        },
    }


def _siting_facts(siting: Siting) -> dict[str, Any]:
    places = [
        {"rating": place.rating, "reasons": list(place.reasons), **asdict(place.scores)}
        for place in siting.candidates
    ]
    return {"name": siting.name, "best": places}


def run_facts(search: SearchRecord) -> dict[str, Any] | None:
    if not (fitness := [float(value) for value in search.run_fitness]):
        return None
    return {
        "fitness": fitness,
        "best": max(fitness),
        "mean": statistics.fmean(fitness),
        "spread": statistics.stdev(fitness) if len(fitness) > 1 else 0.0,
    }


def grid_facts(brief: Brief, grid: Grid) -> dict[str, Any]:
    crs = brief.site.crs
    # A near match to a code would shift the grid, so anything else is spelt out.
    authority = crs and crs.to_authority(min_confidence=100)
    return {
        "crs": crs and (":".join(authority) if authority else crs.to_wkt()),
        "transform": [float(number) for number in tuple(grid.transform)[:6]],
        "width": grid.width,
        "height": grid.height,
        "cell_size": float(grid.cell_size),
        "angle": float(grid.angle),
        "land_lost": share_lost(brief, grid),
    }


def _search_facts(search: SearchRecord) -> dict[str, Any]:
    return {
        "seed": int(search.seed),
        "method": search.method,
        "seconds": float(search.seconds),
        "evaluations": int(search.evaluations),
        "stopped_early": bool(search.was_stopped),
    }
