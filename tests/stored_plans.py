"""Reads a plan that the service has stored for the panel."""

import json

import pyogrio


def table(file, name):
    return pyogrio.read_dataframe(file, layer=name)


def settings_in(file):
    """As the panel hands them on: without its empty layers and columns."""
    rows, record = table(file, "programme"), table(file, "blockplan_plan")
    settings = {
        key: value
        for key, value in zip(record["key"], map(json.loads, record["value"]), strict=True)
        if key != "format" and not (key.endswith("_column") and value and rows[value].isna().all())
    }
    for name, _ in pyogrio.list_layers(file):
        if name != "blockplan_plan" and len(table(file, name)):
            settings["entities" if name == "programme" else name] = f"{file}|layer={name}"
    return settings
