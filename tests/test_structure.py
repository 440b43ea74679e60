import ast
import inspect
import json

from support import ROOT

import blockplan
from blockplan._cli import main

STAGES = {"_read", "_grid", "_search", "_score", "_walkways", "_write"}
MAY_IMPORT = {
    "_model": set(),
    **{stage: {"_model"} for stage in STAGES},
    "_api": {"_model", *STAGES},
    "_cli": {"_model", "_api", "_read"},
}


def imports_of(package):
    for file in (ROOT / "blockplan" / package).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield node.module
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


def test_imports_point_one_way():
    for package, allowed in MAY_IMPORT.items():
        used = {name.split(".")[1] for name in imports_of(package) if name.startswith("blockplan.")}
        assert used <= {*allowed, package, "_errors"}, package


def test_the_search_imports_no_gis_library():
    used = {name.split(".")[0] for name in imports_of("_search")}
    assert not used & {"shapely", "geopandas", "rasterio", "pyproj", "pyogrio"}


def public_names():
    for name in blockplan.__all__:
        thing = getattr(blockplan, name)
        yield name
        if inspect.isclass(thing) and issubclass(thing, Exception):
            continue
        if inspect.isfunction(thing) or name in ("Plan", "Scores", "Progress"):
            yield from (f"{name}({argument})" for argument in inspect.signature(thing).parameters)
        else:
            yield from (f"{name}.{member}" for member in vars(thing) if not member.startswith("_"))
    for name in main.list_commands(None):
        for option in main.get_command(None, name).params:
            yield from (
                f"{name} {flag}" for flag in option.opts + option.secondary_opts if flag[0] == "-"
            )


def test_every_released_name_is_still_there():
    released = json.loads((ROOT / "tests/data/release-1.0/public-names.json").read_text())
    assert set(released) - set(public_names()) == set()
