"""Pictures and the report as files. They are slow to import, so that waits until needed."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING

from blockplan._write.export import Export

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DPI, _MOST_PIXELS = 200, 24e6
_LEAST_TYPE = 13  # pixels, for which a picture with small stand numbers gets more of them


def write_map(export: Export, draft: Path, target: Path) -> list[str]:
    from blockplan._write.pictures.site_map import draw_layout

    _save(draw_layout(export.study, export.layout), draft, target)
    return []


def write_trade_off(export: Export, draft: Path, target: Path) -> list[str]:
    from blockplan._write.pictures.trade_off import draw_trade_off

    if not export.study.trade_off:
        return ["not written, because the search ended before it had a trade-off."]
    _save(draw_trade_off(export.study), draft, target)
    return []


def write_report(export: Export, draft: Path, _target: Path) -> list[str]:
    from blockplan._write.report.page import render_report

    shown = [*export.compared, *export.study.trade_off]
    explanations = {layout.label: export.explain(layout) for layout in shown}
    draft.write_text(render_report(export.study, explanations), encoding="utf-8")
    return []


def write_sheet(export: Export, draft: Path, target: Path) -> list[str]:
    from blockplan._write.sheets import pdf

    return pdf.write(export, draft, target)


def write_print_layers(export: Export, draft: Path, target: Path) -> list[str]:
    from blockplan._write.sheets import print_layers

    return print_layers.write(export, draft, target)


def _save(figure: Figure, draft: Path, target: Path) -> None:
    wanted = 72 * _LEAST_TYPE / (getattr(figure, "small_type", None) or _LEAST_TYPE)
    most = math.sqrt(_MOST_PIXELS / (figure.get_figwidth() * figure.get_figheight()))
    dpi = round(max(_DPI, min(wanted, most)))
    figure.savefig(draft, format=target.suffix[1:].lower(), dpi=dpi)
