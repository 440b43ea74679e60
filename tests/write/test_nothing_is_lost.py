"""Writing a result never costs the user a file, a layer or an edit."""

import os
import sqlite3
import stat
import tempfile
from contextlib import closing

import geopandas as gpd
import pyogrio
import pytest
from shapely import Point
from studies import full_study, make_result
from toy_plans import plan, programme

from blockplan import OutputError, Result, check


@pytest.fixture
def package(tmp_path):
    trees = gpd.GeoDataFrame({"note": ["old"]}, geometry=[Point(1, 1)], crs=32632)
    trees.to_file(path := tmp_path / "park.gpkg", layer="trees")
    with closing(sqlite3.connect(path)) as database:
        database.execute("CREATE TABLE notes (text)")
    return path


def notes(path):
    with closing(sqlite3.connect(path)) as database:
        return database.execute("SELECT text FROM notes").fetchall()


def test_a_package_with_an_edit_under_way_is_refused(package):
    with closing(sqlite3.connect(package)) as editor:
        editor.execute("INSERT INTO notes VALUES ('mine')")
        with pytest.raises(OutputError, match="open in another program"):
            make_result().to_file(package, overwrite=True)
        editor.commit()
    assert notes(package) == [("mine",)]


@pytest.mark.parametrize("is_committed_at_once", [True, False])
def test_an_edit_that_begins_while_writing_is_kept(package, monkeypatch, is_committed_at_once):
    editor, write = sqlite3.connect(package), pyogrio.write_dataframe

    def write_while_another_edits(table, path, layer, *more, **options):
        if layer == "entities":
            editor.execute("INSERT INTO notes VALUES ('mine')")
            if is_committed_at_once:
                editor.commit()
        write(table, path, layer, *more, **options)

    monkeypatch.setattr(pyogrio, "write_dataframe", write_while_another_edits)
    with closing(editor):
        with pytest.raises(OutputError, match="Another program changed"):
            make_result().to_file(package, overwrite=True)
        editor.commit()
    assert notes(package) == [("mine",)]


@pytest.mark.parametrize(
    "damage",
    [
        "DROP TABLE gpkg_spatial_ref_sys",
        "DROP TABLE gpkg_contents",
        "ALTER TABLE gpkg_geometry_columns DROP COLUMN z",
    ],
)
@pytest.mark.parametrize("what", ["layout", "grid"])
def test_a_package_that_gdal_cannot_open_is_left_as_it_is(package, damage, what):
    with closing(sqlite3.connect(package)) as database:
        database.execute(damage)
    before = package.read_bytes()
    result = make_result() if what == "layout" else check(plan(50, 50, programme([400, 400])))
    with pytest.raises(OutputError):
        result.to_file(package, overwrite=True)
    assert package.read_bytes() == before


@pytest.mark.parametrize("name", ["v1_doors.geojson", "v1_doors.shp", "v1.dbf"])
def test_files_beside_the_target_of_a_link_are_not_replaced_unasked(tmp_path, name):
    suffix = ".geojson" if name.endswith("json") else ".shp"
    (link := tmp_path / f"latest{suffix}").symlink_to(f"v1{suffix}")
    (mine := tmp_path / name).write_text("mine")
    with pytest.raises(OutputError, match=f"{name} exists"):
        Result(full_study()).to_file(link)
    assert mine.read_text() == "mine"


def test_clearing_an_old_index_removes_neither_an_input_nor_what_a_link_points_to(tmp_path):
    (elsewhere := tmp_path / "other.qix").write_text("mine")
    (source := tmp_path / "a.sbn").write_text("mine")
    (tmp_path / "a.qix").symlink_to(elsewhere)
    make_result(inputs=(source,)).to_file(tmp_path / "a.shp")
    assert elsewhere.exists() and source.exists() and not (tmp_path / "a.qix").exists()


@pytest.mark.parametrize("suffix", ["shp", "geojson"])
def test_layers_of_an_earlier_layout_are_named_and_left_whole(tmp_path, suffix):
    Result(full_study()).to_file(path := tmp_path / f"a.{suffix}")
    told = " ".join(make_result(settings={"extend_site": True}).to_file(path, overwrite=True))
    for name in ("walkways", "centre_lines", "doors", "added_land"):
        assert f"a_{name}.{suffix}" in told
        assert len(gpd.read_file(tmp_path / f"a_{name}.{suffix}").columns) > 1


@pytest.mark.skipif(os.name != "posix", reason="reads the permissions of a folder")
@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.csv"])
def test_drafts_are_made_in_folders_that_are_not_private(tmp_path, monkeypatch, name):
    """On Windows, a file keeps the permissions of the folder that it was made in."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(
        os, "mkdir", lambda path, mode=0o777: (modes.append(mode), mkdir(path, mode))
    )
    monkeypatch.setattr(tempfile, "mkdtemp", None)
    make_result().to_file(tmp_path / name)
    assert modes and all(mode & stat.S_IROTH for mode in modes)
