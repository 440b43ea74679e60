"""Designs a network of centre lines for a layout. docs/walkways.md has the steps."""

from collections.abc import Sequence

from shapely import LineString

from blockplan._model.graph import Graph, place_of
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.design.bundling import bundle
from blockplan._walkways.design.frontage import with_doors
from blockplan._walkways.design.loops import add_links, drop_links, open_idle_loops
from blockplan._walkways.design.merit import Merit
from blockplan._walkways.design.smoothing import smoothed


def design(concourse: Concourse, streets: Sequence[LineString] = ()) -> Graph:
    """The graph's stops are the gates' starts and the landings. `streets` are a plan to follow."""
    merit = Merit(concourse)
    gates = [place_of(point) for point in concourse.roadmap.points[concourse.gates]]
    ends = {end for street in streets for end in (street.coords[0], street.coords[-1])}
    graph = with_doors(concourse, merit, streets, gates) if ends.issuperset(gates) else None

    def settled(rough: Graph) -> Graph:
        return with_doors(concourse, merit, smoothed(concourse, merit, rough).lines, gates) or rough

    def pruned(full: Graph) -> Graph:
        return open_idle_loops(concourse, drop_links(concourse, merit, full))

    graph = graph or settled(pruned(bundle(concourse, merit)))
    return pruned(settled(pruned(add_links(concourse, merit, pruned(graph)))))
