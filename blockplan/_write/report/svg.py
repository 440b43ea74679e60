"""Drawings and charts in the form that the templates write out."""

import base64
import io
import re

import numpy as np
from matplotlib.figure import Figure

from blockplan._write.pictures.marks import Shape

_UNSEEN = 0.1  # points; finer detail only makes the page heavy
_RANDOM_ID = re.compile(r"\b[mp][0-9a-f]{10}\b")


def path_data(shape: Shape) -> str:
    """The `d` attribute of an SVG path."""
    simpler = Shape(shape.geometry.simplify(_UNSEEN), shape.fill)
    return "".join(_run(points, is_ring) for points, is_ring in simpler.outlines())


def chart_address(figure: Figure) -> str:
    """The chart as a data URL: in an image, its styles and ids cannot clash with the page's."""
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    # Matplotlib makes up random ids. Numbering them gives the same page for the same study.
    ids: dict[str, int] = {}
    steady = _RANDOM_ID.sub(lambda found: f"i{ids.setdefault(found[0], len(ids))}", text.getvalue())
    return "data:image/svg+xml;base64," + base64.b64encode(steady.encode()).decode()


def _run(points: np.ndarray, is_ring: bool) -> str:
    pairs = " ".join(f"{x:.1f},{y:.1f}" for x, y in (points[:-1] if is_ring else points))
    return f"M{pairs}{'Z' if is_ring else ''}"
