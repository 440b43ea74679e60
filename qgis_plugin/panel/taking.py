"""Copies a layer of the project into the plan, and notices those that may have been forgotten."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsMapLayer,
    QgsProcessingException,
    QgsProject,
    QgsVectorLayer,
)

from ..canvas import metres
from ..canvas.plan_layers import TITLES
from ..engine.session import Event
from ..inputs.sources import path_of
from . import own_layers
from .desk import Desk, Part
from .importing import Importing
from .storage import package
from .storage.plan import NAMED, OF_PLOTS, ROLES
from .storage.version import new_file
from .widgets.take import Offer, TakeDialog, Taken
from .work import Work

_PAIRS = ("adjacency", "distances")
_LOCAL = ("ogr", "memory", "delimitedtext", "spatialite")  # asking others could use the network
_MOST_LOOKED_AT = 200  # features of a layer
_INSIDE = 0.01  # of the site's size: a neighbouring plot only touches it


class Taking(Part):
    def __init__(self, desk: Desk, work: Work, importing: Importing) -> None:
        super().__init__(desk, work)
        self._importing = importing
        self.on_click(desk.view.plan.take, self.ask)

    def overlooked(self) -> list[QgsVectorLayer]:
        """Layers with something on the site, of which the planner has not yet said what it is."""
        plan, root = self.work.plan, QgsProject.instance().layerTreeRoot()
        site = QgsGeometry.unaryUnion([row.geometry for row in plan.rows("site").values()])
        settled = plan.values.get("settled_layers") or ()
        layers = [
            one for one in root.checkedLayers() if own_layers.is_theirs(one) and one.isSpatial()
        ]
        return [
            layer
            for layer in (layers if site.area() > 0 else ())
            if isinstance(layer, QgsVectorLayer) and layer.providerType() in _LOCAL
            if layer.name() not in settled and _lies_on(layer, site, plan.crs)
        ]

    def ask(self, first: QgsMapLayer | None = None) -> None:
        layers = own_layers.in_project()
        if not layers:
            raise QgsProcessingException("Add the layer to the project first: Layer > Add Layer.")
        layers.sort(key=lambda one: one is not (first or self.desk.iface.activeLayer()))
        roles = {role: TITLES[role] for role in sorted(ROLES, key=TITLES.__getitem__)}
        dialog = TakeDialog(list(map(_offer, layers)), roles, self.desk.view)
        if dialog.exec():
            self.take(layers[dialog.layer.currentIndex()], dialog.taken())
        dialog.deleteLater()

    def take(self, layer: QgsMapLayer, taken: Taken) -> None:
        plan, role = self.work.plan, taken.role
        if not role:
            self._settle(layer.name())
            return
        if isinstance(layer, QgsVectorLayer):
            source = own_layers.as_source(
                layer, self.desk.scratch, only_selected=taken.only_selected
            )
            source += f"|width={taken.width}" if taken.width else ""
        else:
            source = f"{path_of(layer)}|classes={taken.classes}"
        if role == "entities":
            self._importing.import_from(source)
            return
        if (
            layer.isSpatial()
            and metres.is_on_earth(layer.crs())
            and not metres.is_on_earth(plan.crs)
        ):
            raise QgsProcessingException(
                f"{layer.name()} is on a map, but this plan is a blank sheet. Select the site's "
                "polygon, and make a New plan."
            )
        file = new_file(self.desk.scratch, role)
        hear = self.desk.telling_faults(
            self.while_open(partial(self._add, layer.name(), layer.id(), taken, file))
        )
        self.desk.view.say(f"Reading {layer.name()}…")
        self.desk.engine.ask(
            "take", hear, plan=self._needs(role, source), role=role, file=str(file)
        )

    def _needs(self, role: str, source: str) -> dict[str, Any]:
        """No more of the plan than is needed to read it, since the rest may have problems."""
        copy = self.work.plan.copy()
        ground = "plots" if role in OF_PLOTS else self.work.plan.ground
        needed = [ground, "entities"] if role in (*NAMED, *_PAIRS) else [ground]
        if lacking := [TITLES[one] for one in needed if one not in {*copy.files, role}]:
            raise QgsProcessingException(f"First give the plan its {' and '.join(lacking)}.")
        whole = {**copy.settings, **copy.files, role: source}
        if "entities" in needed:
            return whole
        if "plots" in whole and role in (*OF_PLOTS, "entrances"):
            kept = ("site", "crs", "assume_doorways", *OF_PLOTS, role)
            return {name: whole.get(name) for name in kept}
        return {"site": copy.files.get(ground), "crs": copy.settings.get("crs"), role: source}

    def _add(self, name: str, key: str, taken: Taken, file: Path, event: Event) -> None:
        if event["event"] == "error":
            raise QgsProcessingException(self._in_the_dialogs_words(event["message"]))
        plan, role, source = self.work.plan, taken.role, package.open_table(file, taken.role)
        plan.provide(role)
        if plan.layer(role).geometryType() != source.geometryType():  # paths are lines or areas
            if plan.rows(role):
                raise QgsProcessingException(
                    f"{TITLES[role]} cannot hold two kinds of geometry. Delete what it has first."
                )
            plan.provide(role, source)
        rows, present = package.rows_of(source, plan.crs).values(), plan.rows(role)
        new = {name for row in rows for name in row.values} - {
            *package.columns_of(plan.layer(role))
        }
        plan.add_columns(
            role, {one: "double" if one == "width" else "string" for one in sorted(new)}
        )
        if role in OF_PLOTS:
            own_layers.untick(key)
        with plan.history.as_one(f"the taking of {name}"):
            plan.write(role, dict.fromkeys(present if taken.replaces else ()), rows)
            self._settle(name)
        warnings = (one for one in event["warnings"] if not one.startswith("No walkways"))
        news = [f"Copied {name} to {TITLES[role]}: {len(rows)} in all.", *warnings]
        self.desk.view.say(self._in_the_dialogs_words(" ".join(news)))

    def _in_the_dialogs_words(self, message: str) -> str:
        """The engine speaks of files, and of options to add to their names."""
        message = re.sub(r', as in "[^"]*\|width=5"', " when you take it", message)
        return self.desk.tidy(message).replace(".gpkg", "")

    def _settle(self, name: str) -> None:
        names = sorted({*(self.work.plan.values.get("settled_layers") or ()), name})
        self.work.plan.put("settled_layers", names, f"leaving {name} out")


def _offer(layer: QgsMapLayer) -> Offer:
    guess, is_vector = own_layers.guess_role(layer), hasattr(layer, "fields")
    return Offer(layer.name(), guess, is_vector, is_vector and layer.selectedFeatureCount() > 0)


def _lies_on(layer: QgsVectorLayer, site: QgsGeometry, crs: Any) -> bool:
    """The plot that the site was copied from does not count, nor the district around it."""
    if metres.is_on_earth(layer.crs()) != metres.is_on_earth(crs):
        return False
    try:
        site = metres.moved(site, crs, layer.crs())
    except QgsCsException:
        return False
    inner = site.buffer(-_INSIDE * site.area() ** 0.5, 2)
    request = QgsFeatureRequest(site.boundingBox()).setNoAttributes().setLimit(_MOST_LOOKED_AT)
    shapes = [feature.geometry() for feature in layer.getFeatures(request)]
    return any(shape.intersects(inner) and not shape.contains(inner) for shape in shapes)
