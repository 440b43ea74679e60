"""The files and figures that solve and score both give."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingFeedback,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterString,
    QgsProcessingParameterVectorDestination,
)

from .. import moves
from ..canvas import loading, result_group, styles
from ..canvas.memory import to_remember
from ..inputs.parameters import advanced
from .job import Job, temporary

EXPORTS = (
    "DXF drawing (*.dxf);;KML (*.kml);;KMZ (*.kmz);;GeoTIFF of the blocks (*.tif);;"
    "Schedule of areas (*.xlsx);;Schedule of areas as CSV (*.csv);;Shapefile (*.shp);;"
    "GeoJSON (*.geojson)"
)
PICTURES = "PNG picture (*.png);;SVG (*.svg);;PDF (*.pdf)"
_FLAGS = {
    "OUTPUT": "--output",
    "EXPORT": "--output",
    "HEAT_MAP": "--heat-map",
    "RATING_MAP": "--rating-map",
    "REPORT": "--report",
    "PLOT": "--plot",
    "SHEET": "--sheet",
    "TRADE_OFF_PLOT": "--trade-off-plot",
}
# Each output's key in the engine's JSON, and its label.
_SCORES = {
    "PEAK_CROWDING": ("peak_crowding", "Peak crowding (1 is even; less is better)"),
    "FITNESS": ("fitness", "Fitness (more is better)"),
    "MORANS_I": ("morans_i", "Moran's I (below 0, busy entities have quiet neighbours)"),
    "SHAPE_SCORE": ("shape", "Shape (1 is all squares)"),
    "ADJACENCY_SCORE": ("adjacency", "Adjacency (wishes weighted by closeness)"),
}


def optional_file(name: str, label: str, formats: str, *, by_default: bool = False) -> Any:
    return QgsProcessingParameterFileDestination(name, label, formats, None, True, by_default)


def report_parameter() -> Any:
    return optional_file("REPORT", "Report", "HTML files (*.html)", by_default=True)


def json_parameter() -> Any:
    return advanced(optional_file("JSON", "Every figure, for scripts", "JSON (*.json)"))


def sheet_parameters() -> list[Any]:
    """The engine judges the paper and the scale, and says which would do."""
    texts = {
        "PAPER": "Drawing: paper, A4 to A0 or Letter to Arch E (if empty, A3 or larger)",
        "SCALE": "Drawing: scale, such as 1:500 (the largest that fits if empty)",
        "TITLE": "Drawing: the project's name",
    }
    strings = (
        QgsProcessingParameterString(name, text, optional=True) for name, text in texts.items()
    )
    return [optional_file("SHEET", "Drawing to scale", "PDF (*.pdf)"), *map(advanced, strings)]


def sheet_flags(job: Job) -> list[str]:
    """For a run that writes a sheet."""
    given = {name: job.inputs.text(name) for name in ("PAPER", "SCALE", "TITLE")}
    return [f"--{name.lower()}={text}" for name, text in given.items() if text]


def declare(algorithm: QgsProcessingAlgorithm, label: str, *, is_optional: bool) -> None:
    polygons = QgsProcessing.SourceType.TypeVectorPolygon
    for definition in (
        QgsProcessingParameterVectorDestination("OUTPUT", label, polygons, None, is_optional),
        QgsProcessingParameterRasterDestination("HEAT_MAP", "Crowding heat map", None, True),
        report_parameter(),
        optional_file("EXPORT", "Export as DXF, KML, GeoTIFF or a spreadsheet", EXPORTS),
        optional_file("PLOT", "Picture for a slide", PICTURES),
        *sheet_parameters(),
        advanced(optional_file("RATING_MAP", "Ratings of every place", "GeoTIFF (*.tif)")),
        json_parameter(),
    ):
        algorithm.addParameter(definition)
    for name, (_, text) in _SCORES.items():
        algorithm.addOutput(QgsProcessingOutputNumber(name, text))
    algorithm.addOutput(QgsProcessingOutputBoolean("VALID", "Keeps every hard rule"))
    algorithm.addOutput(QgsProcessingOutputString("FAULTS", "Broken rules, one a line"))
    algorithm.addOutput(QgsProcessingOutputString("WARNINGS", "Warnings, one a line"))


def produce(job: Job, words: list[str], title: str) -> dict[str, Any]:
    """Runs the command, logs its scores, and has the layers styled if QGIS is to open them."""
    targets = {name: path for name in _FLAGS if (path := job.target(name))}
    if job.inputs.text("LOCATE"):
        targets.setdefault("RATING_MAP", temporary("ratings.tif"))
    flags = [f"{_FLAGS[name]}={path}" for name, path in targets.items()]
    flags += sheet_flags(job) if "SHEET" in targets else []
    output, heat_map = targets.get("OUTPUT"), targets.get("HEAT_MAP")
    package = output if output and output.suffix.lower() == ".gpkg" else None
    if package is None and job.load_key(output):  # only a GeoPackage holds all the layers
        package = temporary("layout.gpkg")
        flags.append(f"--output={package}")
    facts = job.call([*words, *flags, "--overwrite"])
    _log(facts, job.feedback)
    results: dict[str, Any] = {name: str(path) for name, path in targets.items() if path.exists()}
    if output and output == package:
        results["OUTPUT"] = loading.address(output, "entities")
    heat_key = job.load_key(heat_map)
    if output and package and (key := job.load_key(output)):
        if heat_key:
            loading.withdraw(job.context, heat_key)
        shown = output if output.suffix.lower() in (".shp", ".geojson") else package
        layout = result_group.Result(
            title,
            package,
            heat_map if heat_key else None,
            facts,
            to_remember({k: v for k, v in job.parameters.items() if k not in targets}),
            targets.get("RATING_MAP"),
        )
        uri = f"{shown}|layername=entities" if shown == package else str(shown)
        loading.load_instead(job.context, key, uri, partial(result_group.build, layout))
    elif heat_key:
        loading.load_instead(job.context, heat_key, heat_key, lambda one, _: styles.heat_map(one))
    return {
        **results,
        **{name: facts[key] for name, (key, _) in _SCORES.items()},
        "VALID": facts["valid"],
        "FAULTS": "\n".join(facts["faults"]),
        "WARNINGS": "\n".join(facts["warnings"]),
    }


def log_side_by_side(layouts: list[dict[str, Any]], feedback: QgsProcessingFeedback) -> None:
    for one in layouts:
        feedback.pushInfo(
            f"{one['label']}: peak crowding {one['peak_crowding']:.2f}, adjacency "
            f"{one['adjacency']:,.1f}, fitness without shape {one['fitness_without_shape']:,.1f}, "
            f"broken rules {len(one['faults'])}"
        )


def _log(facts: dict[str, Any], feedback: QgsProcessingFeedback) -> None:
    for fault in facts["faults"]:
        feedback.pushWarning(f"Broken rule: {fault}")
    if facts["valid"]:
        feedback.pushInfo("The layout keeps every hard rule.")
    for sentence in facts["highlights"]:
        feedback.pushInfo(sentence)
    for key, label in _SCORES.values():
        feedback.pushInfo(f"{label}: {facts[key]:,.{4 if key in ('morans_i', 'shape') else 2}f}")
    if (wishes := facts["wishes"]) and wishes["listed"]:
        feedback.pushInfo(f"Wishes met: {wishes['met']} of {wishes['listed']}")
    if "plots" in facts:
        for line in (*moves.effects(facts), *moves.spelt_out(facts)):
            feedback.pushInfo(line)
    else:
        size, lost = facts["grid"]["cell_size"], facts["grid"]["land_lost"]
        feedback.pushInfo(f"Blocks of {size:g} m lose {lost:.1%} of the land")
    compared = [facts["existing"], *facts["alternatives"], *(facts["trade_off"] or ())]
    if len(compared := list(filter(None, compared))) > 1:
        log_side_by_side(compared, feedback)
