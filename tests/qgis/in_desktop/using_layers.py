"""Any layer that QGIS can show is taken as it is shown."""

import acts
from acts import FOLDER, box, equal, near, project, run, shapes
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingFeatureSourceDefinition,
    QgsRasterLayer,
    QgsVectorLayer,
)


def edits_filters_selections_and_mixed_crss_count():
    site = acts.saved(shapes("", "Polygon", box(0, 0, 200, 100)), "site.gpkg")
    site.startEditing()
    site.addFeature(acts.feature(site, [None], box(200, 0, 300, 100)))
    ponds = acts.saved(
        shapes("", "Polygon", box(0, 0, 20, 20), box(50, 0, 90, 40)), "w.shp", "EPSG:4326"
    )
    ponds.selectByIds([1])
    (FOLDER / "rides.csv").write_text("name,area,attraction\na,100,1\nb,200,2\nc,400,3\n")
    rides = acts.opened(FOLDER / "rides.csv")
    rides.setSubsetString("name <> 'b'")
    selected = QgsProcessingFeatureSourceDefinition(ponds.id(), True)
    facts = run("check", SITE=site.source(), WATER=selected, ENTITIES=rides.id())["JSON"]
    site.rollBack()
    near(facts["site"]["area"], 300 * 100)
    near(facts["site"]["water"], 40 * 40)
    equal(facts["programme"]["area"], 500)


def rasters_rivers_and_a_spreadsheet_with_a_title_are_read():
    cover = project.addMapLayer(QgsRasterLayer(str(FOLDER / "cover.tif")))
    river = shapes("River", "LineString", f"LineString({acts.path([(100, -20), (100, 120)])})")
    water = {"WATER_RASTER": cover.id(), "WATER_CLASSES": "11", "RIVERS": river, "RIVER_WIDTH": 4}
    sheet = acts.opened(f"{FOLDER / 'programme.xlsx'}|layername=Rides")
    facts = run("check", **acts.small_park() | water | {"ENTITIES": sheet})["JSON"]
    near(facts["site"]["water"], 30 * 20 + 4 * 100)
    equal(facts["programme"]["area"], 3500)


def a_drawing_keeps_its_units_as_a_file_and_as_a_copy():
    source = f"{FOLDER / 'hall.dxf'}|layername=entities"
    hall, pond = acts.opened(source), acts.opened(source)
    hall.setSubsetString("Layer = 'HALL'")
    pond.setSubsetString("Layer LIKE 'P%'")
    for layer, feet in ((hall, 200), (pond, 50)):
        near(run("check", SITE=layer.id())["JSON"]["site"]["area"], (feet * 0.3048) ** 2)


def file_options_settle_a_floor_plan_without_a_crs():
    floor = acts.scratch("Floor", "Polygon", [((), "Polygon((0 0, 6e4 0, 6e4 3e4, 0 3e4, 0 0))")])
    floor.setCrs(QgsCoordinateReferenceSystem())
    assert '"Floor.gpkg|units=m"' in (said := acts.refusal("check", SITE=floor)), said
    facts = run("check", SITE=floor, FILE_OPTIONS="Floor.gpkg|units=mm")["JSON"]
    near(facts["site"]["area"], 60 * 30)
    assert "matches no input" in acts.refusal("check", SITE=floor, FILE_OPTIONS="Flor|units=mm")


def a_self_crossing_ring_is_left_to_the_engine_to_repair():
    bow = f"Polygon(({acts.path([(0, 0), (200, 100), (200, 0), (0, 100), (0, 0)])}))"
    near(run("check", SITE=shapes("Bow", "Polygon", bow))["JSON"]["site"]["area"], 10_000)


def copies_of_tables_give_the_layout_that_their_files_give():
    rides, matrix = FOLDER / "titled.csv", FOLDER / "matrix.csv"
    rides.write_text("name;area;attraction;fid\n007;0,2;9;x\nNA;0,12;5;x\nCafé;0,04;2;y\n", "utf-8")
    matrix.write_text(",007,NA,Café\n007,,A,X\nNA,,,U\n", "utf-8")
    plan = acts.small_park() | {"EFFORT": 0.02, "AREA_UNIT": 1, "OUTPUT": "memory:"}
    tables = {"ENTITIES": acts.opened(rides), "ADJACENCY": acts.opened(matrix)}
    for table in tables.values():
        table.selectAll()
    selected = {k: QgsProcessingFeatureSourceDefinition(v.id(), True) for k, v in tables.items()}
    results = [run("solve", **plan | given) for given in (tables, selected)]
    layers = [QgsVectorLayer(outputs["OUTPUT"]) for outputs in results]
    rows = [[(f.attributes(), f.geometry().asWkt()) for f in one.getFeatures()] for one in layers]
    equal(rows[0], rows[1])
    equal([row[0][1:3] for row in rows[0]], [["007", 2000], ["NA", 1200], ["Café", 400]])
    equal([outputs["JSON"]["wishes"]["listed"] for outputs in results], [3, 3])


def an_input_that_was_copied_is_not_overwritten():
    site = acts.saved(shapes("", "Polygon", box(0, 0, 200, 100)), "precious.shp")
    site.selectAll()
    plan = acts.small_park() | {"SITE": QgsProcessingFeatureSourceDefinition(site.id(), True)}
    assert "is also an input" in acts.refusal("solve", **plan, OUTPUT=site.source())
