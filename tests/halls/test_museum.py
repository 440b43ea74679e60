from itertools import permutations

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from support import ROOT
from toy_plans import layer, plan, programme, shapes_of

import blockplan

SAMPLE = ROOT / "sample_maps" / "harbour-museum"


@pytest.fixture(scope="module")
def museum():
    return blockplan.solve(blockplan.load_plan(SAMPLE / "plan.toml"), effort=0.5)


def test_rooms_and_corridors_fill_the_floor(museum):
    floor = gpd.read_file(SAMPLE / "site.geojson").union_all()
    rooms = museum.entities
    assert (rooms.area >= rooms["required_area"] - 0.01).all()
    assert (rooms["corners"] == 4).mean() >= 0.8
    free = floor.difference(rooms.union_all())
    corridors = free.buffer(-1.24, join_style="mitre").buffer(1.25, join_style="mitre")
    assert free.difference(corridors).area <= 0.02 * floor.area


def test_the_foyer_is_at_its_door(museum):
    doors = gpd.read_file(SAMPLE / "entrances.geojson").set_index("name").geometry
    assert shapes_of(museum)["Foyer"].distance(doors["Street door"]) <= 3.01


def test_the_route_meets_the_rooms_in_order(museum):
    stops = pd.read_csv(SAMPLE / "entities.csv").dropna().sort_values("stop")["name"]
    doors = museum.doors.set_index("name").geometry[stops]
    assert shapely.dwithin(museum.layer("route").union_all(), doors, 1.5).all()
    walked = shapely.points(shapely.get_coordinates(museum.layer("route").geometry))
    first_met = [shapely.distance(walked, door).argmin() for door in doors]
    assert first_met == sorted(first_met)
    gates = shapely.get_coordinates(gpd.read_file(SAMPLE / "entrances.geojson").geometry)
    tours = shapely.get_coordinates(doors)[list(permutations(range(len(doors))))]
    to_gates = np.abs(tours[:, [0, -1], None] - gates).sum(axis=3).min(axis=2).sum(axis=1)
    walks = np.abs(np.diff(tours, axis=1)).sum(axis=(1, 2)) + to_gates
    assert walks[0] <= 1.15 * walks.min()


def test_an_order_holds_outdoors_too():
    table = programme([300] * 7, attraction=[1] * 7, stop=[4, 2, 7, 1, 5, 3, 6])
    gate = layer(shapely.Point(0, 25))
    strip = plan(300, 50, table, order_column="stop", entrances=gate, walkway_width=4, effort=0.2)
    doors = blockplan.solve(strip).doors.geometry[table["stop"].argsort()]

    def length(stops):
        return shapely.LineString([gate.geometry[0], *stops, gate.geometry[0]]).length

    assert length(doors) <= 1.15 * min(map(length, permutations(doors)))
