"""Designs a network of centre lines for a layout. docs/walkways.md has the steps."""

from collections.abc import Sequence

from shapely import LineString

from blockplan._walkways.design.bundling import bundle
from blockplan._walkways.design.frontage import with_doors
from blockplan._walkways.design.loops import add_links, drop_links
from blockplan._walkways.design.merit import Merit
from blockplan._walkways.design.smoothing import smoothed
from blockplan._walkways.graph import Graph, place_of
from blockplan._walkways.terrain import Terrain


def design(terrain: Terrain, streets: Sequence[LineString] = ()) -> Graph:
    """The graph's stops are the gates' starts and the landings. `streets` are a plan to follow."""
    merit = Merit(terrain)
    gates = [place_of(point) for point in terrain.roadmap.points[terrain.gates]]
    ends = {end for street in streets for end in (street.coords[0], street.coords[-1])}
    graph = with_doors(terrain, merit, streets, gates) if ends.issuperset(gates) else None

    def settled(rough: Graph) -> Graph:
        return with_doors(terrain, merit, smoothed(terrain, merit, rough).lines, gates) or rough

    graph = graph or settled(drop_links(terrain, merit, bundle(terrain, merit)))
    graph = drop_links(terrain, merit, add_links(terrain, merit, drop_links(terrain, merit, graph)))
    return drop_links(terrain, merit, settled(graph))
