"""The time to clear against JuPedSim, which only this benchmark needs: pip install jupedsim."""

from collections.abc import Iterator
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from harness import Row, case, table
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry
from walkways import line_graph

import blockplan

_STEP, _GONE, _LONGEST = 0.05, 0.99, 1200  # seconds; the share who must be out; seconds
_PASSAGE = 2.0  # metres beyond a gate, at whose end people leave the simulation


def clearing() -> None:
    table(["Layout", "People", "blockplan", "JuPedSim", "Ratio", "Limited by"], _rows())


def _rows() -> Iterator[Row]:
    gates = gpd.GeoDataFrame({"width": [2.0, 3.0]}, geometry=shapely.points([(0, 50), (160, 40)]))
    areas = [900, 800, 700, 600, 600, 500, 400, 400, 300]
    programme = pd.DataFrame({"name": list("ABCDEFGHI"), "area": areas, "attraction": 5})
    site = gpd.GeoDataFrame(geometry=[shapely.box(0, 0, 160, 100)])
    park = blockplan.Plan(site=site, entities=programme, entrances=gates, walkway_width=4)
    result = blockplan.solve(park, visitors=1500)
    yield _row("A small park with two gates", result, _merged(result.walkways), gates)
    hall = blockplan.load_plan(case("fair-hall-2/plan"))
    doors = gpd.read_file(hall.entrances).assign(width=3.0)
    built = case("fair-hall-2/plan").with_name("existing.geojson")
    result = blockplan.score(hall, built, visitors=3000, entrances=doors)
    floor = _merged(gpd.read_file(hall.site)).difference(_merged(result.entities))
    yield _row("fair-hall-2 as built", result, floor, doors)


def _merged(layer: Any) -> BaseGeometry:
    return layer.union_all()


def _row(label: str, result: blockplan.Result, floor: BaseGeometry, gates: Any) -> Row:
    day = result.to_dict()["design_day"]
    own = day["time_to_clear"]["all_open"]
    seconds = _simulated(floor, _merged(result.centre_lines), gates, int(day["visitors"]))
    ratio = 60 * own["minutes"] / seconds
    return [
        label,
        f"{day['visitors']:,.0f}",
        f"{60 * own['minutes']:.0f} s",
        f"{seconds:.0f} s",
        f"{ratio:.2f}",
        own["limit"],
    ]


def _simulated(floor: BaseGeometry, lines: BaseGeometry, gates: Any, people: int) -> float:
    """People stand evenly on the floor, and each walks to the gate that is nearest on foot."""
    import jupedsim as jps

    origin = np.array(floor.bounds[:2])  # it is unreliable far from the origin
    floor, lines = (shapely.transform(shape, lambda xy: xy - origin) for shape in (floor, lines))
    places = shapely.get_coordinates(gates.geometry) - origin
    passages, exits = zip(
        *map(_passage, places, gates["width"], [floor] * len(places)), strict=True
    )
    ground = shapely.union_all([floor, *passages]).buffer(-0.3, join_style="mitre")
    ground = max(shapely.get_parts(ground), key=shapely.area).buffer(0.3, join_style="mitre")
    model = jps.CollisionFreeSpeedModel()
    simulation = jps.Simulation(model=model, geometry=ground.simplify(0.05), dt=_STEP)
    stages = [simulation.add_exit_stage(area) for area in exits]
    journeys = [simulation.add_journey(jps.JourneyDescription([stage])) for stage in stages]
    room = max(shapely.get_parts(ground.simplify(0.05).intersection(floor)), key=shapely.area)
    spots = jps.distribute_by_number(
        polygon=room,
        number_of_agents=people,
        distance_to_agents=0.45,
        distance_to_polygon=0.3,
        seed=1,
    )
    points, graph = line_graph(lines.segmentize(1))
    nearest = KDTree(points).query
    choice = dijkstra(graph, False, nearest(places)[1]).argmin(axis=0)[nearest(spots)[1]]
    for spot, gate in zip(spots, choice, strict=True):
        where = {"journey_id": journeys[gate], "stage_id": stages[gate], "position": spot}
        simulation.add_agent(jps.CollisionFreeSpeedModelAgentParameters(**where))
    while simulation.agent_count() > (1 - _GONE) * people and simulation.elapsed_time() < _LONGEST:
        simulation.iterate()
    return float(simulation.elapsed_time())


def _passage(
    gate: np.ndarray, width: float, floor: BaseGeometry
) -> tuple[BaseGeometry, BaseGeometry]:
    """Both sites are rectangles, so a gate leads out across the nearest side."""
    side = int(np.abs(np.tile(gate, 2) - floor.bounds).argmin())
    outwards = np.array([(-1, 0), (0, -1), (1, 0), (0, 1)][side])

    def strip(start: float, end: float, half: float) -> BaseGeometry:
        axis = shapely.LineString([gate + start * outwards, gate + end * outwards])
        return axis.buffer(half, cap_style="flat")

    return strip(-1.5, _PASSAGE, width / 2), strip(_PASSAGE - 0.8, _PASSAGE - 0.1, width / 2 - 0.1)
