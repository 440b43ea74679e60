"""The places that are too narrow for their flow."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from blockplan._model.brief import Brief
from blockplan._model.land import width_of
from blockplan._model.tolerances import ON_LINE
from blockplan._model.walkways import Bottleneck, Segment
from blockplan._visitors.traffic import width_for

_ROUNDING = 1.005  # a flow this little over the limit comes from measuring the width
_SAME_PLACE = 5  # walkway widths, along one unbroken stretch that is too narrow


def is_over_limit(brief: Brief, people: np.ndarray, widths: np.ndarray) -> np.ndarray:
    return people > _ROUNDING * brief.plan.flow_limit * widths


def name_of(brief: Brief, segment: Segment) -> str:
    is_bridge = brief.site.water.intersects(segment.line.interpolate(0.5, normalized=True))
    return f"the {'bridge' if is_bridge else brief.kind.walkway} by {segment.near}"


def place_at(brief: Brief, name: str, at: shapely.Point, people: float, width: float) -> Bottleneck:
    needed = width_for(brief, np.asarray(people))
    return Bottleneck(name, at, float(people), float(width), float(needed))


def bottlenecks(
    brief: Brief, gates: Sequence[Bottleneck], segments: Sequence[Segment]
) -> tuple[Bottleneck, ...]:
    """Of gates and segments that are too narrow, the worst first. Each gate is named. A segment is
    left out if a worse place close by, which it runs on from, is named already."""
    places, geometries = list(gates), [*(g.point for g in gates), *(s.line for s in segments)]
    for segment in segments:
        middle = segment.line.interpolate(0.5, normalized=True)
        name = name_of(brief, segment)
        places.append(place_at(brief, name, middle, segment.people or 0, segment.width))
    if not places:
        return ()
    meeting = shapely.STRtree(geometries).query(geometries, "dwithin", ON_LINE)
    run = connected_components(csr_array((np.ones(meeting.shape[1]), meeting)))[1]
    named: list[int] = []
    for n in sorted(
        range(len(places)), key=lambda n: -round(places[n].people / places[n].width, 6)
    ):
        is_repeat = any(
            places[other].place == places[n].place
            or geometries[n].dwithin(places[other].point, _SAME_PLACE * width_of(brief))
            for other in named
            if run[other] == run[n]
        )
        if n < len(gates) or not is_repeat:
            named.append(n)
    return tuple(places[n] for n in named)
