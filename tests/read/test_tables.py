import geopandas as gpd
import openpyxl
import pandas as pd
import pyogrio
import pytest
from shapely import box
from small_park import layer, programme, read, refusal, written

from blockplan._model.brief import DistanceRule

CLEAN = [("Lions", 2200, 0.9), ("Otters", 1250, 0.5), ("Café", 400, 0.25)]
CSV = "name,area,attraction\nLions,2200,0.9\nOtters,1250,0.5\nCafé,400,0.25\n"
WISHES = [[0, 5, 0], [5, 0, 1], [0, 1, 0]]


def rows(brief):
    return [(entity.name, entity.area, entity.attraction) for entity in brief.entities]


@pytest.fixture
def table(tmp_path):
    return lambda text, encoding="utf-8": written(tmp_path / "table.csv", text, encoding)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "mac_roman", "cp850"]
)
def test_any_usual_encoding_gives_the_same_programme(table, encoding):
    assert rows(read(entities=table(CSV, encoding))) == CLEAN


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Белые медведи", "Жирафы"]),
        ("cp932", ["ジェットコースター", "観覧車"]),
        ("cp1250", ["Żyrafy", "Słonie"]),
        ("gb18030", ["大熊猫馆", "过山车"]),
    ],
)
def test_a_guessed_code_page_is_shown_with_the_option_that_settles_it(table, encoding, names):
    path = table(f"name,area,attraction\n{names[0]},100,1\n{names[1]},200,2", encoding)
    assert "table.csv|encoding=" in read(entities=path).warnings[0]
    assert read(entities=path).names == names
    stated = read(entities=f"{path}|encoding={encoding}")
    assert (stated.names, stated.warnings) == (names, ())


@pytest.mark.parametrize(
    "text",
    [
        CSV.replace(",", "\t").replace("\n", "\r"),
        CSV.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        "sep=|\n" + CSV.replace(",", "|"),
        "Zoo, phase 2\nDraft, May\n\n" + CSV.replace(",", ";").replace("\nO", "\n;;\n\nO"),
        "NAME; Area (m²) ;Attraction\nLions;2.200;0,9\nOtters;1.250;0,5\nCafé;400;0,25",
        'name,area,attraction\nLions,"2,200",0.9\nOtters,1 250,.5\nCafe\u0301 ,400 m²,25%',
        "name,area_ha,attraction\nLions,0.22,0.9\nOtters,0.125,0.5\nCafé,0.04,0.25",
        "name,area,attraction\n,ha,\nLions,0.22,0.9\nOtters,0.125,0.5\nCafé,0.04,0.25",
        CSV + "Total,3850,\n",
        CSV + "Sum,3850,1.65\n",
    ],
)
def test_each_way_of_saving_gives_the_same_programme(table, text):
    assert rows(read(entities=table(text))) == CLEAN


def test_a_workbook_is_searched_for_the_table(tmp_path):
    lines = [
        ["Programme 2031"],
        [],
        [None, "Name", "Area", "Attraction"],
        *([None, *r] for r in CLEAN),
    ]
    path = workbook(tmp_path / "book.xlsx", Cover=[["Zoo"]], Rides=lines)
    assert rows(read(entities=path)) == CLEAN
    assert "sheet=Old" in refusal(entities=workbook(path, Old=lines, New=lines))
    assert rows(read(entities=f"{path}|sheet=new")) == CLEAN


def test_a_geopackage_table_of_strings_is_read(tmp_path):
    pyogrio.write_dataframe(programme().astype(str), tmp_path / "table.gpkg")
    assert rows(read(entities=tmp_path / "table.gpkg")) == CLEAN


def test_a_frame_may_have_the_names_as_its_index():
    assert rows(read(entities=programme().set_index("name"))) == CLEAN


@pytest.mark.parametrize(
    ("heading", "settings", "area"),
    [
        ("Area [sq. ft]", {}, 0.9290304),
        ("area in acres", {}, 40468.564224),
        ("Area", {"area_unit": "ft²"}, 0.9290304),
        ("AreaHa", {}, 1e5),
    ],
)
def test_the_unit_comes_from_the_heading_or_the_setting(table, heading, settings, area):
    path = table(f"name,{heading},attraction\nA,10,1\nB,10,2")
    assert read(entities=path, **settings).entities[0].area == pytest.approx(area)


def test_a_number_that_reads_two_ways_asks_for_the_decimal_mark(table):
    path = table("name;area;attraction\nA;2.200;9\nB;950;5")
    assert "row 2: area is '2.200'" in refusal(entities=path)
    assert read(entities=f"{path}|decimal=comma").entities[0].area == 2200
    assert read(entities=f"{path}|decimal=point").entities[0].area == 2.2


def test_columns_can_be_named(table):
    path = table(CSV.replace("name,area,attraction", "Attraction,Plot,Queue (min)"))
    names = {"name_column": "attraction", "area_column": "plot", "attraction_column": "Queue (min)"}
    assert rows(read(entities=path, **names)) == CLEAN


def test_attraction_is_scaled_by_its_maximum():
    assert list(read(entities=programme(attraction=[80, 20, 0])).attraction) == [1, 0.25, 0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Otters", "Lions", "row 3: the name 'Lions' is a duplicate of row 2"),
        ("Otters", "", "row 3 has no name"),
        ("1250", "", "row 3: 'Otters' has no area"),
        ("1250", "0", "row 3: area is '0'"),
        ("1250", "12-15", "row 3: area is '12-15'"),
        ("1250", "inf", "Give a number"),
        ("0.5", "", "row 3: attraction is empty"),
        ("0.5", "-1", "cannot be negative"),
        ("0.5", "0,5", "row 3 has more cells"),
        ("0.5", "5k", "unit of the other rows"),
        ("Otters", '"Otters', "never closed"),
        ("attraction", "atraction", "Did you mean 'atraction'"),
        ("area", "area (tsubo)", "Set area_unit"),
        ("area,", "area,AREA,", "could each be the area"),
    ],
)
def test_a_faulty_programme_names_the_cause(table, old, new, words):
    assert words in refusal(entities=table(CSV.replace(old, new)))


def test_the_problems_of_several_files_and_rows_are_told_at_once(table):
    wishes = pd.DataFrame({"a": ["Lion"], "b": ["Otters"], "value": [5]})
    entities = table(CSV.replace("2200", "big").replace("0.5", "?"))
    message = refusal(entities=entities, adjacency=wishes, water="gone.gpkg")
    assert message.startswith("There are 4 problems")


def test_the_limit_is_500_entities():
    many = pd.DataFrame({"name": range(501), "area": 10, "attraction": 1})
    assert "the limit is 500" in refusal(entities=many)
    assert len(read(entities=many[:500]).entities) == 500


def test_indoors_the_limit_is_2000_entities():
    many = pd.DataFrame({"name": range(2001), "area": 4, "attraction": 1})
    hall = {"indoor": True, "walkway_width": 3, "entrances": layer(box(0, 0, 1, 1).centroid)}
    assert "2,000 with indoor" in refusal(entities=many, **hall)
    assert len(read(entities=many[:2000], **hall).entities) == 2000


def test_names_that_look_like_numbers_or_gaps_stay_names(table, tmp_path):
    entities = table("name,area,attraction\n1980,100,1\n007,100,2\nNA,100,3")
    wishes = workbook(tmp_path / "wishes.xlsx", M=[[None, 1980, "007", "NA"], [1980, None, 5, 0]])
    brief = read(entities=entities, adjacency=wishes)
    assert (brief.names, brief.wishes.tolist()) == (["1980", "007", "NA"], WISHES)


def test_other_columns_keep_their_values(table):
    text = "name,area,attraction,code,Code,fid,cost\nA,9,1,007,NA,4,1.5\nB,9,1,8,=1+1,,2"
    columns = read(entities=table(text)).columns
    assert columns.iloc[0].to_dict() == {"code": "007", "Code": "NA", "fid": 4, "cost": 1.5}
    assert pd.isna(columns["fid"][1])


def test_rule_columns_override_the_plan_and_blanks_do_not():
    rules = {
        "Max corners": [4, None, 6],
        "corner_rule": ["", "Exactly", ""],
        "waterfront": ["Yes", "", "FALSE"],
        "max_aspect": ["2:1", "", ""],
        "min_width (ft)": [10, None, None],
    }
    lions, otters, cafe = (
        e.cells for e in read(entities=programme(**rules), max_aspect=3).entities
    )
    assert (lions["max_corners"], lions["waterfront"], lions["max_aspect"]) == (4, True, 2)
    assert lions["min_width"] == pytest.approx(3.048)
    assert (otters["max_corners"], otters["corner_rule"], otters["max_aspect"]) == (8, "exactly", 3)
    assert (cafe["waterfront"], cafe["corner_rule"]) == (False, "at-most")


def test_a_misspelt_rule_column_is_pointed_out():
    assert "Did you mean 'waterfront'" in read(entities=programme(waterfrnt=[1, 0, 0])).warnings[0]


def test_footprints_are_measured_in_the_order_of_their_names():
    shapes = layer(box(0, 0, 30, 20), box(50, 0, 60, 10), name=["B", "A"], attraction=[2, 1])
    assert rows(read(entities=shapes.to_crs(3857))) == [("A", 100, 1), ("B", 600, 2)]
    with_areas = gpd.GeoDataFrame(shapes.assign(area=[None, 75]))
    assert rows(read(entities=with_areas)) == [("A", 75, 1), ("B", 600, 2)]


@pytest.mark.parametrize(
    "text",
    [
        "a,b,value\nLions,Otters,5\nCafé,Lions,0",
        "Wishes\n\nFrom;To;Rating\nlions;OTTERS;A\nOtters;Lions;a\nLions;Café;X",
        ",Lions,Otters,Café\nLions,0,5,0\nOtters,5,0,1\nCafé,0,1,0",
        "name,Lions,Otters,Café\nLions,-,A,X\nOtters,,-,U\nCafé,,,-",
        "Closeness\n,Lions,Otters\nOtters,5\nCafé,0,1",
        "Lions,Otters,Café\nLions,,5,0\nOtters,,,1",
    ],
)
def test_each_form_of_adjacency_gives_the_same_wishes(table, text):
    assert read(adjacency=table(text)).wishes.tolist() == WISHES


def test_a_matrix_may_be_a_labelled_frame():
    names = programme()["name"].tolist()
    assert read(adjacency=pd.DataFrame(WISHES, names, names)).wishes.tolist() == WISHES


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "a,b,value\nLions,Oters,5",
            "row 2: 'Oters' is not in the programme. Did you mean 'Otters'",
        ),
        ("a,b,value\nLions,Otters,5\nOtters,Lions,4", "in conflict with 5 in row 2"),
        ("a,b,value\nLions,Otters,5\nLions,Otters,5", "duplicate of row 2"),
        ("a,b,value\nLions,Otters,6", "A wish is 0 to 5"),
        (",Lions,Otters\nLions,,A\nOtters,E,", "in conflict"),
        (",Lions,Otters,Cafe\nLions,,A,E", "Did you mean 'Café'"),
        ("Lions,Otters,5\nLions,Café,0", "neither a list of pairs"),
    ],
)
def test_faulty_adjacency_names_the_cause(table, text, words):
    assert words in refusal(adjacency=table(text))


def test_distances_become_rules(table):
    path = table(
        "a,b,min_distance,max_distance (km)\nCafé,Lions,20,\nLions,Café,,0.1\nOtters,Café,,"
    )
    assert read(distances=path).distance_rules == (DistanceRule(0, 2, 20, 100),)
