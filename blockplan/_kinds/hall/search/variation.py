"""Changes a structure a little: so that what was left out may fit, or that a crowd has room."""

import numpy as np

from blockplan._kinds.hall.problem import Bays, Lines
from blockplan._kinds.hall.search.bays import BayMaker
from blockplan._model.tolerances import HAIR

_TRIES = 20  # to find a change that can be made
_SHIFTS = (0.25, 0.5, 0.5, 1, 1, 2, 3)  # metres, but at least a step


def varied(maker: BayMaker, bays: Bays, left_out: np.ndarray) -> Bays:
    """`left_out` are the numbers of the stands that found no place in it."""
    rng, stands = maker.rng, maker.demand.stands
    waiting = left_out if len(left_out) and rng.random() < 0.7 else np.arange(len(stands))
    stand = rng.choice(waiting, p=stands["area"][waiting] / stands["area"][waiting].sum())
    if rng.random() < 0.15 and (changed := _with_other_choices(maker, bays, stand, left_out)):
        return changed
    for _ in range(_TRIES):
        piece, axis = int(rng.integers(len(bays.lines))), int(rng.integers(2))
        lines = bays.lines[piece]
        change = _CHANGES[rng.integers(len(_CHANGES))]
        moved = change(maker, piece, axis, lines, maker.demand.size_for(stands[stand]))
        aisles = maker.on_lattice(piece, axis, moved[np.argsort(moved[:, 0])])
        before = lines.aisles[axis]
        if aisles.shape != before.shape or not np.allclose(aisles, before):
            both = (lines.aisles[0], aisles) if axis else (aisles, lines.aisles[1])
            own = lines._replace(aisles=both)
            return bays._replace(lines=(*bays.lines[:piece], own, *bays.lines[piece + 1 :]))
    return bays


def _with_other_choices(
    maker: BayMaker, bays: Bays, stand: int, left_out: np.ndarray
) -> Bays | None:
    rng, hall, stands = maker.rng, maker.hall, maker.demand.stands
    options = [bays._replace(has_dead_ends=not bays.has_dead_ends)] * (len(stands) < 60)
    options += [bays._replace(is_tight=not bays.is_tight)] * bool(len(hall.standing))
    if bays.has_dead_ends or stands["area"].max() > 4 * np.median(stands["area"]):
        options += [bays._replace(seed=int(rng.integers(2**31)))] * 2
    if (
        stand in left_out
        and stand not in bays.carved
        and stands["area"][stand] > stands["area"].mean()
    ):
        options += [bays._replace(carved=(*bays.carved, int(stand)))] * 2
    if bays.carved:
        options.append(bays._replace(carved=tuple(rng.permutation(bays.carved)[1:].tolist())))
    return options[rng.integers(len(options))] if options else None


def _widths(maker: BayMaker, piece: int, axis: int, lines: Lines) -> tuple[float, np.ndarray]:
    """Where the hall begins, and the widths of its strips and aisles in turn."""
    frame, edges = maker.frames[piece][axis], lines.aisles[axis].ravel()
    low, high = min(frame.low, edges.min(initial=np.inf)), max(frame.high, edges.max(initial=0))
    return low, np.diff([low, *edges, high])


def _from_widths(low: float, widths: np.ndarray) -> np.ndarray:
    return (low + np.cumsum(widths)[:-1]).reshape(-1, 2)


def _resized(maker: BayMaker, piece: int, axis: int, lines: Lines, size: float) -> np.ndarray:
    """One strip gets this size or a slightly other, at the cost of another strip or an aisle."""
    rng, (low, widths) = maker.rng, _widths(maker, piece, axis, lines)
    chosen, places = 2 * rng.integers(len(widths) // 2 + 1), np.arange(len(widths))
    if rng.random() < 0.4:  # the strip that is nearest to the size already
        chosen = 2 * (np.abs(widths[::2] - size) * rng.uniform(1, 3, len(widths[::2]))).argmin()
    shift = max(maker.grain.step, rng.choice(_SHIFTS) * maker.hall.metre) * rng.choice([-1, 1])
    more = size - widths[chosen] if rng.random() < 0.5 else shift
    least = np.where(places % 2, maker.grain.aisle, 0)
    odds = (widths - more >= least - HAIR) & (places != chosen)
    odds = odds * np.where(places % 2, 3, 1) / np.maximum(np.abs(places - chosen), 2)
    if odds.any() and widths[chosen] + more > -HAIR:
        widths[chosen] += more
        widths[rng.choice(places, p=odds / odds.sum())] -= more
    return _from_widths(low, widths)


def _swapped(maker: BayMaker, piece: int, axis: int, lines: Lines, size: float) -> np.ndarray:
    low, widths = _widths(maker, piece, axis, lines)
    if len(widths) >= 7:
        pair = 2 * maker.rng.choice(np.arange(1, len(widths) // 2), 2, replace=False)
        widths[pair] = widths[pair[::-1]]
    return _from_widths(low, widths)


def _one_fewer(maker: BayMaker, piece: int, axis: int, lines: Lines, size: float) -> np.ndarray:
    return maker.rng.permutation(lines.aisles[axis])[1:]


def _evened(maker: BayMaker, piece: int, axis: int, lines: Lines, size: float) -> np.ndarray:
    """All aisles get one width. They may first take the floor of a strip, or of a part of one."""
    rng, (low, widths), step = maker.rng, _widths(maker, piece, axis, lines), maker.grain.step
    if len(widths) < 5:
        return lines.aisles[axis]
    strips, aisles = widths[::2], widths[1::2].sum()
    chosen, change = rng.integers(1, len(strips) - 1), rng.integers(3)
    if change == 0 and len(strips) > 3:
        aisles, strips = aisles + strips[chosen], np.delete(strips, chosen)
    elif change == 1 and aisles + strips[chosen] - size >= (len(strips) - 1) * maker.grain.aisle:
        aisles, strips[chosen] = aisles + strips[chosen] - size, size
    sums = np.floor(np.linspace(0, aisles, len(strips)) / step + 1e-6) * step
    ends = low + np.cumsum(strips[:-1]) + sums[1:]
    return np.column_stack([ends - np.diff(sums), ends])


def _one_more(maker: BayMaker, piece: int, axis: int, lines: Lines, size: float) -> np.ndarray:
    """It cuts a piece of this size off a strip."""
    (low, widths), least = _widths(maker, piece, axis, lines), maker.grain.aisle
    roomy = np.flatnonzero(widths[::2] >= size + least + maker.demand.shallowest - HAIR)
    if len(roomy):
        chosen = 2 * maker.rng.choice(roomy)
        parts = [size, least, widths[chosen] - size - least][:: maker.rng.choice([-1, 1])]
        widths = np.concatenate([widths[:chosen], parts, widths[chosen + 1 :]])
    return _from_widths(low, widths)


def _lined_up(maker: BayMaker, piece: int, axis: int, lines: Lines, size: float) -> np.ndarray:
    """With an aisle at a door, a gap or a wall, in place of any that is near."""
    rng, frame, aisles = maker.rng, maker.frames[piece][axis], lines.aisles[axis]
    least = maker.grain.aisle
    if len(frame.openings) and (rng.random() < 0.5 or not frame.walls):
        new = rng.choice(frame.openings) + np.array([-least, least]) / 2
    elif frame.walls:
        wall = frame.walls[rng.integers(len(frame.walls))]
        new = np.array(maker.along_wall(piece, axis, wall.at, wall.facing))
    else:
        return aisles
    gaps = np.maximum(aisles[:, 0] - new[1], new[0] - aisles[:, 1])
    is_kept = gaps >= maker.demand.shallowest - HAIR
    if len(aisles) and rng.random() < 0.6:
        is_kept[gaps.argmin()] = False
    return np.vstack([aisles[is_kept], new])


def _anew(maker: BayMaker, piece: int, axis: int, lines: Lines, size: float) -> np.ndarray:
    maker.demand.begin()
    return maker.aisles(piece, axis, axis == lines.across)


_CHANGES = (
    *[_resized] * 7,
    *[_evened] * 3,
    _swapped,
    _one_fewer,
    _one_more,
    _one_more,
    _lined_up,
    _lined_up,
    _anew,
)


def widened(lines: Lines, least: float, needs: list[np.ndarray]) -> Lines:
    """The same strips, with the spare width given first to the aisles that need more."""
    changed = []
    for aisles, needed in zip(lines.aisles, needs, strict=True):
        widths, lacking = np.diff(aisles)[:, 0], np.maximum(needed - least, 0)
        spare = (widths - least).sum()
        extra = lacking * min(1, spare / (lacking.sum() or 1))
        wanted = least + extra + (spare - extra.sum()) / max(1, len(aisles))
        shifts = np.cumsum(wanted - widths)
        changed.append(aisles + np.column_stack([shifts - (wanted - widths), shifts]))
    return lines._replace(aisles=(changed[0], changed[1]))
