"""The one judge of what a walkway can reach, on polygons alone."""

from collections.abc import Iterator, Sequence

import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from blockplan._model.brief import Brief, Entrance
from blockplan._model.land import width_of
from blockplan._model.tolerances import CLEAR_HALF, ON_LINE, PAVED_HALF
from blockplan._walkways.ground import ground_to_pave, open_ground, walkable_ground

_FURTHEST_GATE = 25.0  # metres from an entrance to the ground that a walkway can start on
_GRAZE = 0.05  # metres by which the way in from a gate may cut a wall or a shore
_IN_A_BUILDING = 1.0  # metres from a fixed entity, within which a gate is its gate
_POCKET = 10  # walkway widths round a piece of ground, below which it leads nowhere
_ROUNDING = 1e-5  # metres
_DRAWN_SHORT = 0.5  # metres by which drawn paving may stop short of a wall


class Reachable:
    """Where a disc as wide as a walkway can roll to from the gates. With `paving`, it keeps to it.

    An entity whose shape is None is not there.
    """

    def __init__(
        self,
        brief: Brief,
        shapes: Sequence[BaseGeometry | None],
        paving: BaseGeometry | None = None,
    ) -> None:
        self.brief, self.shapes, self.width = brief, list(shapes), width_of(brief)
        self.is_paved = paving is not None
        if paving is None:
            self.ground = open_ground(brief, shapes)
        else:
            self.ground = ground_to_pave(brief, shapes).intersection(paving).buffer(0)
        space = _centre_space(self.ground, self.width)
        self.gates = dict(self._open_gates(space))  # where the walkway from each starts
        pieces, starts = shapely.get_parts(space), shapely.MultiPoint(list(self.gates.values()))
        served = shapely.MultiPolygon(list(pieces[shapely.dwithin(pieces, starts, ON_LINE)]))
        # Where a centre line can run. It must not depend on rounding, or on where a ring starts.
        self.space = shapely.set_precision(served, _ROUNDING).normalize().simplify(3 * _ROUNDING)
        self.touching = PAVED_HALF * self.width + self.is_paved * _DRAWN_SHORT  # to serve a wall
        shapely.prepare(self.space)
        is_reached = shapely.dwithin(self.space, self.shapes, self.touching)
        self.pieces = len(served.geoms)
        self.reached = [index for index, is_so in enumerate(is_reached) if is_so]

    @property
    def missed(self) -> tuple[str, ...]:
        """The names of the entities that no gate leads to."""
        placed = (index for index, shape in enumerate(self.shapes) if shape is not None)
        reached = set(self.reached)
        return tuple(self.brief.entities[i].name for i in placed if i not in reached)

    @property
    def shut(self) -> str:
        """A sentence on the gates that are not open, if there are any."""
        names = ", ".join(e.name for e in self.brief.site.entrances if e not in self.gates)
        way = f"No {self.brief.kind.walkway} {self.width:g} m wide"
        return names and f"{way} fits from {names} into the site."

    def _open_gates(self, space: BaseGeometry) -> Iterator[tuple[Entrance, Point]]:
        """Each starts where it would on the bare site. An entity may push that start aside, but
        not inwards: that would be a way through a slit."""
        brief, width = self.brief, self.width
        bare = _centre_space(open_ground(brief, (e.fixed for e in brief.entities)), width)
        pieces = _without_pockets(brief, bare)
        placed = [s for s, e in zip(self.shapes, brief.entities, strict=True) if s and not e.fixed]
        cores = shapely.buffer(shapely.make_valid(placed), -_GRAZE)
        for entrance in brief.site.entrances if not bare.is_empty else ():
            gate = entrance.point
            usual = _bare_start(brief, gate, shapely.MultiPolygon(pieces) if pieces else bare)
            if usual is None or not shapely.dwithin(space, usual, width):
                continue
            start = nearest_points(space, usual)[0]
            is_at_hand = gate.distance(start) <= max(gate.distance(usual), width / 2) + width / 4
            if is_at_hand and not shapely.intersects(cores, way_in(gate, start)).any():
                yield entrance, start


def way_in(gate: Point, start: Point) -> BaseGeometry:
    return shapely.MultiPoint([gate, start]).convex_hull


def _centre_space(ground: BaseGeometry, width: float) -> BaseGeometry:
    return ground.buffer(-CLEAR_HALF * width, quad_segs=8)


def _without_pockets(brief: Brief, space: BaseGeometry) -> list[BaseGeometry]:
    """A small piece leads nowhere, unless it is the largest in a separate part of the site."""
    pieces = shapely.get_parts(space)
    lengths = shapely.length(pieces)
    is_kept = lengths > _POCKET * width_of(brief)
    for part in shapely.get_parts(brief.site.boundary) if not is_kept.all() else ():
        if (own := lengths * shapely.intersects(part, pieces)).any():
            is_kept[own.argmax()] = True
    return list(pieces[is_kept])


def _bare_start(brief: Brief, gate: Point, space: BaseGeometry) -> Point | None:
    """The nearest spot with no building or water in between, but for one that the gate is in."""
    reach = max(_FURTHEST_GATE, 2 * width_of(brief))
    fixed = [entity.fixed for entity in brief.entities if entity.fixed is not None]
    own = [outline for outline in fixed if outline.distance(gate) < _IN_A_BUILDING]
    waters = brief.site.boundary.difference(walkable_ground(brief.site, width_of(brief)))
    barriers = [outline for outline in fixed if outline not in own]
    barriers += [water for water in shapely.get_parts(waters) if not water.intersects(gate)]
    barrier, around = shapely.union_all(barriers).buffer(-_GRAZE), shapely.union_all([gate, *own])
    rim = space.boundary.intersection(around.buffer(reach)).segmentize(1)
    spots = [nearest_points(space, gate)[0], *shapely.points(shapely.get_coordinates(rim))]
    for spot in sorted(spots, key=gate.distance):
        if around.distance(spot) <= reach and not barrier.intersects(way_in(gate, spot)):
            return spot
    return None
