"""Processing parameters, made from settings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from .settings import COMMON, SETTINGS, ParameterSpec

_TYPES = QgsProcessing.SourceType
_SOURCE_TYPES = {
    "outlines": [_TYPES.TypeVectorPolygon, _TYPES.TypeVectorLine],
    "map": [_TYPES.TypeVectorAnyGeometry],
    "table": [_TYPES.TypeVector],
}
# What a plan file says with a list of files and their options.
_EXTRAS = {
    "rivers": ParameterSpec(
        "outlines", "Rivers as lines", "With a width column, or the width below."
    ),
    "river_width": ParameterSpec("number", "River width in metres", "For all the rivers."),
    "water_raster": ParameterSpec(
        "raster", "Water from a raster", "Land cover as GeoTIFF, img or asc."
    ),
    "water_classes": ParameterSpec("text", "Raster values that are water", "Such as 11, or 11,12."),
    "file_options": ParameterSpec(
        "names",
        "File options, one a line",
        "What a message asks you to add, such as plan.dxf|units=mm. A parameter's name will do "
        "for the file's: WATER|layer=LAKES.",
    ),
}


def plan_parameters(names: Iterable[str], required: Iterable[str]) -> Iterator[Any]:
    """These settings, the common ones first, and the further ways to give water."""
    chosen = {name: SETTINGS[name] for name in names}
    yield from (parameter(n, s, required=n in required) for n, s in chosen.items() if n in COMMON)
    rare = {**_EXTRAS, **{name: one for name, one in chosen.items() if name not in COMMON}}
    yield from (advanced(parameter(name, setting)) for name, setting in rare.items())


def parameter(name: str, setting: ParameterSpec, *, required: bool = False) -> Any:
    made = _definition(name.upper(), setting, not required and setting.default is None)
    made.setHelp(setting.help)
    return made


def advanced(definition: Any) -> Any:
    definition.setFlags(definition.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return definition


def _definition(name: str, setting: ParameterSpec, optional: bool) -> Any:
    kind, label, default = setting.kind, setting.label, setting.default
    if kind in _SOURCE_TYPES:
        return QgsProcessingParameterFeatureSource(name, label, _SOURCE_TYPES[kind], None, optional)
    if kind == "raster":
        return QgsProcessingParameterRasterLayer(name, label, None, optional)
    if kind == "column":
        return QgsProcessingParameterField(name, label, None, "ENTITIES", optional=True)
    if kind == "switch":
        return QgsProcessingParameterBoolean(name, label, default)
    if kind == "choice":
        position = None if default is None else setting.choices.index(default)
        return QgsProcessingParameterEnum(name, label, setting.choices, False, position, optional)
    if kind in ("text", "names"):
        return QgsProcessingParameterString(name, label, None, kind == "names", optional)
    types = QgsProcessingParameterNumber.Type
    number_type = types.Integer if kind == "integer" else types.Double
    number = QgsProcessingParameterNumber(name, label, number_type, default, optional)
    if setting.least is not None:
        number.setMinimum(setting.least)
    if kind == "number":
        number.setMetadata({"widget_wrapper": {"decimals": 3}})
    return number
