"""From a sequence of entities and a list of bay widths to a layout.

An entity's plot depends only on the curve and on where it starts, so plots are remembered: most
candidates of a swap neighbourhood are decoded without touching a block.
"""

from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.board import BORDER
from blockplan._search.compiled import kernel
from blockplan._search.curve.path import Curve, new_curve, trace_curve
from blockplan._search.curve.plots import OUTLINE, PLOT, lay, survey
from blockplan._search.references import copy_record

_MOST_REMEMBERED = 1 << 16  # plots: about 4 MB for each run


class Decoder(NamedTuple):
    usable: np.ndarray
    site_length: int
    curve: Curve
    narrowed: Curve  # with `extend_site`: the curve with its last bay cut to the width in use
    widths: np.ndarray  # scratch, for the narrowed curve
    canvas: np.ndarray
    outline: np.ndarray
    memory: np.ndarray  # PLOT
    plots: np.ndarray  # PLOT, for each entity of the layout last decoded, and one to spare


def new_decoder(problem: Problem) -> Decoder:
    usable = np.ascontiguousarray(problem.usable)
    curve = new_curve(usable)
    possible = 2 * len(curve.stops) * len(problem.movable)
    return Decoder(
        usable,
        usable.shape[1] - problem.spare_columns,
        curve,
        new_curve(usable) if problem.spare_columns else curve,
        np.zeros_like(curve.widths),
        np.zeros(np.add(usable.shape, 2 * BORDER), np.int64),
        np.zeros(1, OUTLINE),
        np.zeros(min(_MOST_REMEMBERED, 1 << possible.bit_length()), PLOT),
        np.zeros(len(problem.movable) + 1, PLOT),
    )


@kernel
def decode(
    decoder: Decoder, specs: np.ndarray, order: np.ndarray, widths: np.ndarray, labels: np.ndarray
) -> int:
    """Fills in `decoder.plots`, and `labels` unless it is empty. Returns how many did not fit."""
    curve, unplaced = decoder.curve, 0
    for is_second_pass in (False, True):
        trace_curve(curve, decoder.usable, decoder.site_length, widths)
        unplaced = _lay_all(decoder, curve, specs, order, labels)
        if is_second_pass or unplaced or not _narrow_added_bay(decoder, order[-1], widths):
            break
        curve, widths = decoder.narrowed, decoder.widths
    return unplaced


@kernel
def _narrow_added_bay(decoder: Decoder, last_entity: int, widths: np.ndarray) -> bool:
    curve, end = decoder.curve, decoder.plots[last_entity].end
    stop = curve.stops[end - 1]
    if stop.x - BORDER < decoder.site_length:
        return False
    for bay in range(len(widths)):
        decoder.widths[bay] = widths[bay]
    decoder.widths[stop.bay] = (end - curve.bay_starts[stop.bay]) // decoder.usable.shape[0] + 1
    return bool(decoder.widths[stop.bay] < curve.widths[stop.bay])


@kernel
def _lay_all(
    decoder: Decoder, curve: Curve, specs: np.ndarray, order: np.ndarray, labels: np.ndarray
) -> int:
    stops, length, plots = curve.stops, curve.extent[0].length, decoder.plots
    at, placed, has_turned = 0, 0, False
    while placed < len(order) and at < length:
        entity, stop = order[placed], stops[at]
        is_turned = False
        if (
            stop.ends_astray
            and stop.line_start < at
            and stop.line_end < min(length, at + specs[entity].need)
        ):
            is_turned = _turn_line(decoder, stops, specs, order, placed, at)
            has_turned |= is_turned
        curve_key, place = curve.extent[0].key, entity * length + at
        key = (curve_key << 21) + 2 * place + is_turned  # a curve's key leaves 21 bits free
        known = decoder.memory[(curve_key + place) & (len(decoder.memory) - 1)]
        if known.key != key:
            lay(curve, decoder.canvas, decoder.outline[0], specs[entity], at, known)
            known.key = key
        if known.start < 0:
            break
        copy_record(known, plots[entity])
        at, placed = known.end, placed + 1
    if labels.size:
        _label(stops, plots, order, placed, labels)
    if has_turned:
        _restore_lines(curve)
    return len(order) - placed


@kernel
def _turn_line(
    decoder: Decoder, stops: np.ndarray, specs: np.ndarray, order: np.ndarray, placed: int, at: int
) -> bool:
    """The paper's adjustment for an even height, where a bay's last line runs the wrong way.

    What is already on that line slides to its far end, if it stays in one piece, so that the next
    entity can run on into the next bay.
    """
    start, end = stops[at].line_start, stops[at].line_end
    right = stops[start].x
    for position in range(start, end):
        slid = right - (position - start) - (end - at)
        stops[position].x = slid if position < at else right - (end - 1 - position)
    first, trial = placed, decoder.plots[len(order)]
    while first > 0 and decoder.plots[order[first - 1]].end > start:
        first -= 1
        plot = decoder.plots[order[first]]
        trial.start, trial.end = plot.start, plot.end
        survey(stops, decoder.canvas, decoder.outline[0], specs[order[first]], trial)
        if not trial.is_whole or (plot.is_valid and not trial.is_valid):
            _straighten(stops, start, end)
            return False
    for position in range(first, placed):
        entity = order[position]
        survey(stops, decoder.canvas, decoder.outline[0], specs[entity], decoder.plots[entity])
    return True


@kernel
def _straighten(stops: np.ndarray, start: int, end: int) -> None:
    right = max(stops[start].x, stops[end - 1].x)
    for position in range(start, end):
        stops[position].x = right - (position - start)


@kernel
def _restore_lines(curve: Curve) -> None:
    for bay in range(1, curve.extent[0].bays):
        end = curve.bay_starts[bay]
        if end > 0 and curve.stops[end - 1].ends_astray:
            _straighten(curve.stops, curve.stops[end - 1].line_start, end)


@kernel
def _label(
    stops: np.ndarray, plots: np.ndarray, order: np.ndarray, placed: int, labels: np.ndarray
) -> None:
    for row in range(labels.shape[0]):
        for column in range(labels.shape[1]):
            labels[row, column] = -1
    for position in range(placed):
        plot = plots[order[position]]
        for at in range(plot.start, plot.end):
            labels[stops[at].y - BORDER, stops[at].x - BORDER] = order[position]
