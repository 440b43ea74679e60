"""Coordinate systems in which a plan's lengths, angles and print scales are true."""

from __future__ import annotations

import math

from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsDistanceArea,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsUnitTypes,
)

_SHEET = (
    'ENGCRS["Sheet in metres",EDATUM["Unknown engineering datum"],CS[Cartesian,2],'
    'AXIS["(E)",east,ORDER[1],LENGTHUNIT["metre",1]],'
    'AXIS["(N)",north,ORDER[2],LENGTHUNIT["metre",1]]]'
)
_TRUE_SCALE = 0.001  # as the engine asks of the system that it works in
_STEP = 100.0  # metres over which the scale is measured


def sheet_crs() -> Crs:
    """For a plan that is nowhere on the earth. Without a CRS, QGIS takes its metres for degrees."""
    return Crs.fromWkt(_SHEET)


def degrees() -> Crs:
    return Crs("EPSG:4326")


def is_on_earth(crs: Crs) -> bool:
    return bool(crs.isValid() and not crs.toWkt().startswith(("LOCAL_CS", "ENGCRS")))


def metres_in_unit(crs: Crs) -> float:
    if not is_on_earth(crs):
        return 1.0
    metre = QgsUnitTypes.DistanceUnit.DistanceMeters
    return float(QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), metre))


def moved(shape: QgsGeometry, source: Crs, target: Crs) -> QgsGeometry:
    """As it is, if either system is not on the earth."""
    shape = QgsGeometry(shape)
    if source != target and is_on_earth(source) and is_on_earth(target):
        shape.transform(QgsCoordinateTransform(source, target, QgsProject.instance()))
    return shape


def true_at(point: QgsPointXY, crs: Crs, *preferred: Crs) -> Crs:
    """The first preferred system that is true to scale at this point of `crs`, or else UTM."""
    if not is_on_earth(crs):
        return sheet_crs()
    place = moved(QgsGeometry.fromPointXY(point), crs, degrees()).asPoint()
    zone = int((place.x() + 180) // 6) % 60 + 1
    utm = Crs(f"EPSG:{(32600 if place.y() >= 0 else 32700) + zone}")
    return next((one for one in (*preferred, crs) if _is_true(one, place)), utm)


def _is_true(crs: Crs, place: QgsPointXY) -> bool:
    if not is_on_earth(crs) or crs.isGeographic():
        return False
    earth = QgsDistanceArea()
    earth.setEllipsoid("WGS84")
    ends = [earth.computeSpheroidProject(place, _STEP, math.pi * n / 4) for n in range(4)]
    project = QgsCoordinateTransform(degrees(), crs, QgsProject.instance()).transform
    try:
        lengths = [project(place).distance(project(end)) * metres_in_unit(crs) for end in ends]
    except QgsCsException:
        return False
    return all(abs(length / _STEP - 1) <= _TRUE_SCALE for length in lengths)
