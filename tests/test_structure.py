import ast
import inspect
import json
import re
from graphlib import TopologicalSorter
from itertools import permutations

from support import ROOT

import blockplan
from blockplan._cli import main

STAGES = {"_read", "_grid", "_search", "_score", "_walkways", "_write", "_feasibility"}
MAY_IMPORT = {
    "_model": set(),
    "_rules": {"_model"},
    **{stage: {"_model", "_rules"} for stage in STAGES},
    "_search": {"_model"},
    "_visitors": {"_model", "_rules"},
    "_walkways": {"_model", "_rules", "_visitors"},
    "_kinds": {"_model", "_rules", "_visitors", *STAGES - {"_read", "_write"}},
    "_workflow": {"_model", "_rules", "_kinds", *STAGES},
    "_api": {"_model", "_kinds", "_workflow", *STAGES},
    "_service": {"_model", "_rules", "_api", "_workflow", "_read", "_write"},
    "_cli": {"_model", "_api", "_workflow", "_read", "_write"},
}


def imports_in(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def imports_of(package):
    return [
        name for file in (ROOT / "blockplan" / package).rglob("*.py") for name in imports_in(file)
    ]


def test_imports_point_one_way():
    for package, allowed in MAY_IMPORT.items():
        used = {name.split(".")[1] for name in imports_of(package) if name.startswith("blockplan.")}
        assert used <= {*allowed, package, "_errors"}, package


def test_no_modules_import_each_other_in_a_circle():
    files = [file for file in (ROOT / "blockplan").rglob("*.py") if file.stem != "__init__"]
    modules = {".".join(file.relative_to(ROOT).with_suffix("").parts): file for file in files}
    graph = {
        module: {part for name in imports_in(file) for part in (name, name.rpartition(".")[0])}
        & modules.keys()
        for module, file in modules.items()
    }
    assert len(list(TopologicalSorter(graph).static_order())) == len(modules)


def test_the_two_methods_do_not_know_each_other():
    for one, other in permutations(["curve", "free"]):
        assert not [name for name in imports_of(f"_search/{one}") if f"_search.{other}" in name]


def test_the_api_folder_holds_only_what_is_public():
    homes = {getattr(blockplan, name).__module__ for name in blockplan.__all__}
    files = (ROOT / "blockplan" / "_api").glob("[!_]*.py")
    assert {f"blockplan._api.{file.stem}" for file in files} <= homes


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
    files = list(ROOT.glob("tests/data/release-*/public-names.json"))
    released = {name for file in files for name in json.loads(file.read_text())}
    assert len(files) >= 2
    assert released - set(public_names()) == set()


def test_no_kind_of_job_is_known_outside_its_home():
    """The plan defines the setting, and the service makes plans. All else asks `Kind`."""
    package = ROOT / "blockplan"
    for file in package.rglob("*.py"):
        home = ".".join(file.relative_to(ROOT).parts[:3])
        own = [
            name
            for name in imports_in(file)
            if re.match(r"blockplan._kinds.(hall|park|plots)", name)
        ]
        assert all(name.startswith(home) for name in own), file
        assert "_service" in file.parts or ".indoor" not in file.read_text(encoding="utf-8"), file
