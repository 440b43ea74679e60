import json
import socket
import threading

import pytest
from small_park import LAKE, SITE, layer, programme, read, refusal, saved, written
from support import ROOT

from blockplan import InputError, load_plan
from blockplan._model.plan import SETTINGS
from blockplan._read.brief import read_brief
from blockplan._read.source import OPTIONS


@pytest.fixture
def server():
    """The address of a local listener, and the list of the connections made to it."""
    calls = []

    def serve():
        try:
            while True:
                connection, caller = listener.accept()
                calls.append(caller)
                connection.close()
        except OSError:
            return

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}", calls


@pytest.mark.parametrize("form", ["{}/a.geojson", "/vsicurl/{}/a.gpkg", "zip+{}/a.zip", "WFS:{}"])
def test_a_url_is_refused(server, form):
    url, calls = server
    assert "never uses the network" in refusal(water=form.format(url))
    assert not calls


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "kml", "fgb", "vrt", "tif"])
def test_a_file_that_points_to_a_url_is_not_followed(tmp_path, server, suffix):
    url, calls = server
    pointer = (
        f'<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>{url}/a.geojson'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    assert f"lake.{suffix}" in refusal(water=written(tmp_path / f"lake.{suffix}", pointer))
    assert not calls


def test_a_linked_crs_is_not_fetched(tmp_path, server):
    url, calls = server
    link = {"crs": {"type": "link", "properties": {"href": url}}}
    path = written(tmp_path / "lake.geojson", json.dumps(json.loads(layer(LAKE).to_json()) | link))
    assert "CRS" in refusal(water=path)
    assert not calls


@pytest.mark.parametrize(
    ("water", "words"),
    [
        ("a.gpkg|layr=x", "Did you mean 'layer'"),
        ("a.gpkg|width=-2", "width of water is '-2'"),
        ("a.gpkg|sheet=x", "not for water"),
        ({"layer": "x"}, "names no file"),
        (5, "Give one file's path"),
        ("a.shp|encoding=hex", "such as utf-8"),
    ],
)
def test_a_faulty_source_is_explained(water, words):
    assert words in refusal(water=water)


def test_a_misspelt_file_name_gets_a_suggestion(tmp_path):
    saved(layer(LAKE), tmp_path / "water.gpkg")
    assert "Did you mean 'water.gpkg'" in refusal(water=tmp_path / "watr.gpkg")


def test_water_may_be_a_list_of_sources(tmp_path):
    pond = layer(SITE.centroid.buffer(5, cap_style="square")).translate(-70, 0)
    assert read(water=[saved(layer(LAKE), tmp_path / "a.gpkg"), pond]).site.water.area == 1300


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_plans_paths_are_relative_to_it(tmp_path, encoding):
    (tmp_path / "maps").mkdir()
    package = saved(layer(SITE), tmp_path / "maps" / "park.gpkg", layer="site")
    saved(layer(LAKE), package, layer="lakes")
    programme().to_csv(tmp_path / "rides.csv", index=False)
    text = "site = 'maps\\park.gpkg'\r\nwater = [{path = 'maps/park.gpkg', layer = 'lakes'}]\r\n"
    file = written(tmp_path / "plan.toml", text + "entities = 'rides.csv'", encoding)
    brief = read_brief(load_plan(file))
    assert brief.site.water.area == 1200
    assert set(brief.inputs) == {file, package, tmp_path / "rides.csv"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("cellsize = 5\nseed = -1", "(?s)Did you mean 'cell_size'.*seed is -1"),
        ('site = "C:\\maps"', "write / for"),
        ("cell_size = '5 m'", "Give a number"),
        ("cell_size = nan", "Give a number"),
        ("_file = 'x'", "no setting"),
    ],
)
def test_a_faulty_plan_file_is_explained(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        load_plan(written(tmp_path / "plan.toml", text))


def documented(page, heading):
    section = (ROOT / "docs" / page).read_text("utf-8").split(heading)[1].split("\n## ")[0]
    return {line.split("`")[1] for line in section.splitlines() if line.startswith("| `")}


def test_the_manual_lists_exactly_the_settings_and_options():
    assert documented("settings.md", "\n## Every setting") == set(SETTINGS)
    assert documented("settings.md", "\n## Options of a file") == set(OPTIONS)
