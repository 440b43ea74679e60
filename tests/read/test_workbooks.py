"""Workbooks of every kind, and tables that hold more than a programme."""

import struct
import zipfile

import pandas as pd
import pyogrio
import pytest
import xlwt
from openpyxl import Workbook
from shapely import Point
from small_park import layer, plan, read, refusal, written

import blockplan

ROWS = [["name", "area", "attraction"], ["Lions", 2200, 9], ["Café", 400.5, 2]]


def xlsx(path, rows=ROWS, edit=lambda text: text, **cells):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cell, value in cells.items():
        book.active[cell] = value
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, edit(text))


def strict(path):
    usual, stricter = "schemas.openxmlformats.org/", "purl.oclc.org/ooxml/"

    def edit(text):
        for part in ("spreadsheetml", "officeDocument"):
            text = text.replace(f"{usual}{part}/2006", f"{stricter}{part}")
        return text

    xlsx(path, edit=edit)


def odd_styles(path):
    xlsx(path, edit=lambda text: text.replace('<family val="2"', '<family val="34"'))


def xls(path):
    sheet = (book := xlwt.Workbook()).add_sheet("Rides")
    for number, row in enumerate(ROWS):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(path)


def ods(path):
    pyogrio.write_dataframe(pd.DataFrame(ROWS[1:], columns=ROWS[0]), path, driver="ODS")


def xlsb(path):
    """No library writes it. A record is its type, its length and its data, by [MS-XLSB]."""

    def record(kind, data=b""):
        return (
            bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128])
            + bytes([len(data)])
            + data
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 2, 0, 2)) + record(145)
    for number, row in enumerate(ROWS):
        sheet += record(0, struct.pack("<I", number) + bytes(21))
        for column, value in enumerate(row):
            kind, data = (
                (6, text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
            )
            sheet += record(kind, struct.pack("<2I", column, 0) + data)
    entry = record(156, struct.pack("<2I", 0, 1) + text("rId1") + text("Rides"))
    links = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", links.format(f"{kinds}officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/workbook.bin", record(131) + entry + record(144) + record(132))
        archive.writestr(
            "xl/_rels/workbook.bin.rels", links.format(f"{kinds}worksheet", "worksheets/sheet1.bin")
        )
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))


@pytest.mark.parametrize("write", [strict, odd_styles, xls, ods, xlsb])
def test_each_kind_of_workbook_gives_the_programme(tmp_path, write):
    write(path := tmp_path / f"rides.{write.__name__ if write in (xls, ods, xlsb) else 'xlsx'}")
    assert [[e.name, e.area, e.attraction] for e in read(entities=path).entities] == ROWS[1:]


def test_an_error_value_is_no_empty_cell(tmp_path):
    xlsx(path := tmp_path / "rides.xlsx", D1="max_aspect", D2="#REF!")
    assert "row 2: max_aspect is '#REF!'" in refusal(entities=path)


def test_a_stray_cell_at_the_far_corner_is_refused_before_memory_runs_out(tmp_path):
    xlsx(path := tmp_path / "rides.xlsx", XFD1048576="x")
    assert "column XFD and row 1,048,576" in refusal(entities=path)


@pytest.mark.parametrize(
    "rows",
    [
        "A,900,9|B,600,4|Africa Total,1500,13|C,500,5|Coast Total,500,5|Grand Total,2000,18",
        "Total Africa,1500,13|A,900,9|B,600,4|Subtotal: coast,500,5|C,500,5|Total,2000,",
        "A,900,9|B,600,4|Zwischensumme,1500,6.5|C,500,5|Sub-total,500,|Gesamtergebnis,2000,6",
        "A,900,9|B,600,4|,1500,13,Africa Total|C,500,5|,500,5,Coast Total|,2000,18,Grand Total",
    ],
)
def test_subtotals_are_not_entities(tmp_path, rows):
    text = "name,area,attraction,land\n" + rows.replace("|", "\n")
    brief = read(entities=written(tmp_path / "rides.csv", text))
    assert brief.names == ["A", "B", "C"]
    assert sum("is a total" in warning for warning in brief.warnings) == 3


def test_a_ride_may_be_called_total_recall(tmp_path):
    text = "name,area,attraction\nA,900,9\nTotal Recall,900,9\nB,600,4\n"
    assert read(entities=written(tmp_path / "rides.csv", text)).names == ["A", "Total Recall", "B"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([f"Ride {n % 3},400,{n}" for n in range(600)], "3 names in 600 rows"),
        (
            ["<<<<<<< HEAD", "A,1,1", "=======", "A,2,1", ">>>>>>> theirs"],
            "line 2: <<<<<<< is the marker",
        ),
        ([f"Ride {n},tbc,5" for n in range(40)], "goes for 39 more, such as row 3, row 4"),
    ],
)
def test_one_cause_gives_one_message(tmp_path, rows, words):
    path = written(tmp_path / "rides.csv", "\n".join(["name,area,attraction", *rows]))
    (problem,) = blockplan.check(plan(entities=path)).problems
    assert words in problem


@pytest.mark.parametrize(
    "top",
    [
        "name,width (ft),depth (ft),capacity (per minute),duration (s)",
        "name,width,depth,capacity,duration\n,ft,ft,per minute,s",
    ],
)
def test_the_new_columns_heed_their_units(tmp_path, top):
    path = written(tmp_path / "rides.csv", f"{top}\nA,100,50,20,90\nB,10,10,,\n")
    cells = (
        read(entities=path, visitors=500, entrances=layer(Point(0, 9)), walkway_width=4)
        .entities[0]
        .cells
    )
    found = [cells[key] for key in ("width", "depth", "capacity", "duration")]
    assert found == pytest.approx([30.48, 15.24, 1200, 1.5])


def test_a_distance_row_without_a_distance_is_told(tmp_path):
    path = written(tmp_path / "gaps.csv", "a,b,min_distance\nLions,Otters,\n")
    assert read(distances=path).warnings == (
        "gaps.csv, row 2 gives no distance, and so sets no rule.",
    )
