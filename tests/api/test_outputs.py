import os
import subprocess
import sys
from pathlib import Path

import pytest
from studies import full_study, make_brief, make_result
from support import ROOT

from blockplan import OutputError, Result
from blockplan._write.outputs import Outputs


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("outputs", "message"),
    [
        ({"files": (Path("old.gpkg"),)}, "old.gpkg exists. Use --overwrite"),
        ({"files": (Path("table.shp"),)}, "table.dbf exists"),
        ({"files": (Path("park.shp"),)}, "park_walkways.shp exists"),
        ({"files": (Path("a.docx"),)}, "end the name in one of: .gpkg"),
        ({"plot": Path("a.gpkg")}, "For a plot, end the name in one of: .png"),
        ({"report": Path("nowhere/a.html")}, "there is no folder nowhere"),
        ({"files": (Path("folder.gpkg"),), "overwrite": True}, "is a folder"),
        ({"files": (Path("a" * 300 + ".gpkg"),)}, "Cannot write"),
        ({"files": (Path("a.tif"),), "heat_map": Path("./A.tif")}, "Two outputs"),
    ],
)
def test_what_cannot_be_written_is_refused_beforehand(tmp_path, monkeypatch, outputs, message):
    monkeypatch.chdir(tmp_path)
    for name in ("old.gpkg", "table.dbf", "park_walkways.shp"):
        Path(name).touch()
    Path("folder.gpkg").mkdir()
    with pytest.raises(OutputError, match=message):
        Outputs(**outputs).check(brief=full_study().brief)


def test_a_trade_off_plot_needs_a_trade_off(tmp_path):
    with pytest.raises(OutputError, match="Add --trade-off"):
        Outputs(trade_off_plot=tmp_path / "a.png").check(brief=make_brief())


def test_an_input_is_never_replaced_even_under_another_name(tmp_path):
    (source := tmp_path / "programme.csv").write_text("name,area")
    (alias := tmp_path / "schedule.csv").hardlink_to(source)
    for path in (source, alias):
        with pytest.raises(OutputError, match="is also an input"):
            make_result(inputs=(source,)).to_file(path, overwrite=True)
    assert source.read_text() == "name,area"


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF"), ("a.html", b"<!doctype")],
)
def test_pictures_and_the_report_are_chosen_by_extension(tmp_path, name, start):
    Result(full_study()).to_file(tmp_path / name)
    assert (tmp_path / name).read_bytes().lower().startswith(start.lower())


def test_a_file_that_cannot_be_replaced_undoes_the_others(tmp_path, monkeypatch):
    make_result().to_file(tmp_path / "a.shp")
    before, replace = contents(tmp_path), Path.replace

    def locked_by_excel(self, target):
        if target.suffix == ".xlsx":
            raise PermissionError(13, "Permission denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", locked_by_excel)
    outputs = Outputs(files=(tmp_path / "a.shp", tmp_path / "a.xlsx"), overwrite=True)
    with pytest.raises(OutputError, match="a.xlsx: Permission denied"):
        outputs.write(Result(full_study())._export)
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
@pytest.mark.parametrize("share", [0, 0.3, 0.8, 0.99])
@pytest.mark.parametrize(
    "extension", ["gpkg", "shp", "geojson", "kml", "kmz", "dxf", "tif", "csv", "xlsx"]
)
def test_a_full_disk_leaves_the_old_files_intact(tmp_path, extension, share):
    import resource

    result, name = Result(full_study()), f"a.{extension}"
    for folder, written in ((tmp_path / "new", result), (tmp_path / "old", make_result())):
        folder.mkdir()
        written.to_file(folder / name)
    room = int(share * max(map(len, contents(tmp_path / "new").values())))
    before, limits = contents(tmp_path / "old"), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        with pytest.raises(OutputError, match="Nothing was changed"):
            result.to_file(tmp_path / "old" / name, overwrite=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path / "old") == before


DIES_WHILE_WRITING = """
import os, sys, pyogrio, blockplan, studies
write = pyogrio.write_dataframe
pyogrio.write_dataframe = lambda *args, **options: (write(*args, **options), os._exit(9))
blockplan.Result(studies.full_study()).to_file(sys.argv[1], overwrite=True)
"""


def test_a_process_that_dies_while_writing_leaves_the_old_file_intact(tmp_path):
    make_result().to_file(path := tmp_path / "a.gpkg")
    before = path.read_bytes()
    command = [sys.executable, "-c", DIES_WHILE_WRITING, path]
    assert subprocess.run(command, cwd=ROOT / "tests", check=False).returncode == 9
    assert path.read_bytes() == before
