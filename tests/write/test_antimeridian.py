import geopandas as gpd
import pyproj
import pytest
from shapely import box
from toy_plans import plan, programme

import blockplan

FIJI = 32760
X, Y = pyproj.Transformer.from_crs(4326, FIJI, always_xy=True).transform(180, -16.8)


@pytest.mark.parametrize("name", ["a.geojson", "a.kml"])
def test_a_polygon_across_180_degrees_is_cut_there_and_read_back_whole(tmp_path, name):
    site = gpd.GeoDataFrame(geometry=[box(X - 25, Y, X + 25, Y + 30)], crs=FIJI)
    full = plan(0, 0, programme([1200, 300]), site=site)
    result = blockplan.solve(full)
    result.to_file(tmp_path / name)
    stored = gpd.read_file(tmp_path / name, layer=0)
    parts = stored.explode().bounds
    assert len(parts) > 2 and (parts.maxx - parts.minx).max() < 0.001
    assert stored.to_crs(FIJI).area.tolist() == pytest.approx([1200, 300], rel=1e-4)
    again = blockplan.score(full, tmp_path / name)
    assert again.faults == ()
    assert again.scores.fitness == pytest.approx(result.scores.fitness)
