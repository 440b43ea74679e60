"""Cuts the centre lines into segments, each from one junction, door or gate to the next."""

from typing import NamedTuple

import numpy as np
import shapely

Place = tuple[float, float]


class Skeleton(NamedTuple):
    lines: list[shapely.LineString]
    edges: np.ndarray  # the nodes at the ends of each line; no pair occurs twice
    nodes: dict[Place, int]


def skeleton(lines: list[shapely.LineString], stops: list[Place]) -> Skeleton:
    """`stops` are vertices of the lines at which a segment must end."""
    merged = shapely.get_parts(shapely.line_merge(shapely.union_all(lines))) if lines else []
    nodes = {stop: number for number, stop in enumerate(dict.fromkeys(stops))}
    pieces: list[list[Place]] = []
    for line in merged:
        points = list(line.coords)
        cuts = [
            0,
            *(at for at in range(1, len(points) - 1) if points[at] in nodes),
            len(points) - 1,
        ]
        pieces += [points[start : end + 1] for start, end in zip(cuts, cuts[1:], strict=False)]
    pieces = _without_parallels(pieces)
    edges = [[nodes.setdefault(piece[end], len(nodes)) for end in (0, -1)] for piece in pieces]
    drawn = [shapely.LineString(piece).simplify(1e-6) for piece in pieces]
    return Skeleton(drawn, np.array(edges, int).reshape(-1, 2), nodes)


def _without_parallels(pieces: list[list[Place]]) -> list[list[Place]]:
    """Of two ways between the same nodes only the shorter is ever walked."""
    shortest_last = sorted(pieces, key=lambda piece: -shapely.LineString(piece).length)
    return list({frozenset((p[0], p[-1])): p for p in shortest_last if p[0] != p[-1]}.values())
