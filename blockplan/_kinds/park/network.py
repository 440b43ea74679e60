"""The walkways of a layout on open ground."""

from blockplan._model.grid import Grid
from blockplan._model.problem import Found
from blockplan._model.walkways import DrawnWalkways, Network
from blockplan._visitors.traffic import Traffic
from blockplan._walkways.centre_lines import as_drawn, designed
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.gauge import Gauge
from blockplan._walkways.ground import ground_to_pave
from blockplan._walkways.measure import measure
from blockplan._walkways.paving import pave
from blockplan._walkways.reach import Reachable

_EDITED = 0.25  # metres: paving that differs from ours by a strip of twice this has been redrawn


def network(
    reach: Reachable, grid: Grid, drawn: DrawnWalkways | None, found: Found | None
) -> tuple[Network, tuple[str, ...]]:
    """Drawn paving is kept if it reaches every entity."""
    brief, concourse = reach.brief, Concourse(reach, grid)
    paved = Reachable(brief, reach.shapes, drawn.paving) if drawn and not drawn.is_to_mend else None
    if drawn and paved and not paved.missed:
        on_paving = Concourse(paved, grid)
        graph, paving = as_drawn(on_paving, drawn) or designed(on_paving), paved.ground
        concourse.entrances = on_paving.entrances
    else:
        earlier = as_drawn(concourse, drawn) if drawn and drawn.is_to_mend else None
        graph, paving = earlier or designed(concourse, (found and found.ways) or ()), None
    traffic = Traffic(brief, graph)
    own = pave(graph, traffic.widths, reach.width, ground_to_pave(brief, reach.shapes))
    is_own = paving is None or own.symmetric_difference(paving).buffer(-_EDITED).is_empty
    gauge = Gauge(brief, graph, paving or own)
    if is_own:
        gauge.limit_to(traffic.widths[gauge.edge])
    return measure(concourse, graph, traffic, gauge, gauge.paving), paved.missed if paved else ()
