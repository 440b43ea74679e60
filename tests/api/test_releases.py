"""A plan and a GeoPackage from each release must stay usable."""

import json
import shutil

import pyogrio
import pytest
from studies import make_result
from support import ROOT

import blockplan


@pytest.fixture(params=sorted((ROOT / "tests" / "data").glob("release-*")), ids=lambda p: p.name)
def folder(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "park")


def test_its_options_still_score_as_recorded(folder):
    record = dict(pyogrio.read_dataframe(folder / "park.gpkg", layer="blockplan").to_numpy())
    result = blockplan.compare(blockplan.load_plan(folder / "plan.toml"), folder / "park.gpkg")
    then = json.loads(record["result"])["alternatives"]
    for option, recorded in zip(result.alternatives, then, strict=True):
        scores = vars(option.scores)
        assert option.faults == ()
        assert scores == pytest.approx({name: recorded[name] for name in scores})


def test_its_layers_are_still_known_as_blockplans_own(folder):
    make_result().to_file(folder / "park.gpkg", overwrite=True)
    assert list(pyogrio.list_layers(folder / "park.gpkg")[:, 0]) == ["entities", "blockplan"]
