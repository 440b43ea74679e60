"""The same plan in other forms. Each takes a case, a random generator and a folder to save in."""

import json
import subprocess
import sys
import threading
from dataclasses import fields, replace

import numpy as np
import pyogrio
from families.case import turned_by, write_plan
from pyproj import Transformer

import blockplan

FOOT = 0.3048
UTM, IN_UTM = "EPSG:32632", (500_000, 5_430_000)
LONGEST_WAIT = 300  # seconds, so that a service that hangs fails its seed and not the whole run
LENGTH_COLUMNS = ("width", "depth", "min_distance", "max_distance")


def turned(case, rng, folder):
    case.redrawn(turned_by(rng.choice([90, 180, *rng.uniform(0, 360, 4)]))).save(folder)


def moved(case, rng, folder):
    """From a floor plan onto a map, where coordinates run to millions."""
    shift = IN_UTM + rng.uniform(-9000, 9000, 2)
    replace(case.redrawn(lambda xy: xy + shift), crs=UTM).save(folder)


def in_feet(case, rng, folder):
    """The maps are in feet, though only the site says so, and so are the tables."""

    def converted(table):
        scales = dict.fromkeys(LENGTH_COLUMNS, ("ft", FOOT)) | {"area": ("ft2", FOOT**2)}
        table = table.copy()
        for column in [column for column in table if column in scales]:
            unit, metres = scales[column]
            table[f"{column} ({unit})"] = table.pop(column).astype(float) / metres
        return table

    named = {f"{side}_column": f"{side} (ft)" for side in ("width", "depth")}
    case = case.with_settings(**{key: named[key] for key in named.keys() & case.settings.keys()})
    tables = {setting: converted(table) for setting, table in case.tables.items()}
    drawn = case.redrawn(lambda xy: xy / FOOT)
    replace(drawn, tables=tables, site_options={"units": "ft"}).save(folder)


def in_degrees(case, rng, folder):
    """To seven decimals, or about a centimetre, as GeoJSON is usually saved."""
    project = Transformer.from_crs(UTM, "EPSG:4326", always_xy=True).transform
    shift = IN_UTM + rng.uniform(-9000, 9000, 2)
    drawn = case.redrawn(lambda xy: np.column_stack(project(*(xy + shift).T)).round(7))
    replace(drawn, crs="EPSG:4326").save(folder)


def corners_out(case, rng, folder):
    """Each corner of the site is up to 4 cm out, and each gate is clicked as roughly.

    The walls only move outwards, so that the planted layout stays inside them.
    """

    def clicked(xy):
        points, which = np.unique(xy, axis=0, return_inverse=True)
        return (points + rng.uniform(-0.02, 0.02, points.shape))[which.ravel()]

    site = [(part.buffer(0.02, join_style="mitre"), about) for part, about in case.maps["site"]]
    wider = replace(case, maps=case.maps | {"site": site})
    wider.redrawn(clicked, only=("site", "entrances")).save(folder)


def shuffled(case, rng, folder):
    maps = {key: [rows[i] for i in rng.permutation(len(rows))] for key, rows in case.maps.items()}
    tables = {key: table.sample(frac=1, random_state=rng) for key, table in case.tables.items()}
    replace(case, maps=maps, tables=tables).save(folder)


def defaults_given(case, rng, folder):
    defaults = {
        setting.name: setting.default
        for setting in fields(blockplan.Plan)
        if isinstance(setting.default, int | float | str)
    }
    replace(case, settings=defaults | case.settings).save(folder)


def idle_capacity(case, rng, folder):
    """One entity that had no limit can serve a million people an hour."""
    entities = case.tables["entities"].copy()
    entities["capacity"] = entities.get("capacity", np.nan)
    entities.loc[rng.choice(entities.index[entities["capacity"].isna()]), "capacity"] = 1e6
    replace(case, tables=case.tables | {"entities": entities}).save(folder)


def new_plan(case, rng, folder):
    """Through the panel's New plan. Like the panel, this leaves out empty layers and columns."""
    case.save(folder)
    source, stored = (folder / "plan.toml").rename(folder / "source.toml"), folder / "panel.gpkg"
    _ask_service({"task": "new_plan", "file": str(stored), "source": str(source)})
    tables = {
        name: pyogrio.read_dataframe(stored, layer=name) for name, _ in pyogrio.list_layers(stored)
    }
    record, programme = tables.pop("blockplan_plan"), tables.pop("programme")
    values = dict(zip(record["key"], map(json.loads, record["value"]), strict=True))
    empty = [column for column in programme if programme[column].isna().all()]
    known = {setting.name for setting in fields(blockplan.Plan)}
    settings = {k: v for k, v in values.items() if k in known and v not in (None, *empty)}
    layers = {name: f"panel.gpkg|layer={name}" for name, table in tables.items() if len(table)}
    write_plan(folder, settings | layers | {"entities": "panel.gpkg|layer=programme"})


def _ask_service(request):
    command, pipe = [sys.executable, "-m", "blockplan._service"], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as service:
        print(json.dumps(request), file=service.stdin, flush=True)
        (watchdog := threading.Timer(LONGEST_WAIT, service.kill)).start()
        answer = json.loads(service.stdout.readline() or '{"event": "nothing"}')
        watchdog.cancel()
    if answer["event"] != "done":
        raise blockplan.InputError(f"New plan answered {answer}")


# Their number shares no factor with that of the kinds, so the seeds pair each with every kind.
FORMS = (
    turned,
    moved,
    in_feet,
    in_degrees,
    corners_out,
    shuffled,
    defaults_given,
    idle_capacity,
    new_plan,
)


def form_of(seed):
    return FORMS[seed % len(FORMS)]
