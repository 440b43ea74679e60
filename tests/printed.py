"""A hall of known sizes, and its PDF as poppler reads it: with none of the code that drew it."""

import html
import io
import math
import re
import shutil
import subprocess

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from PIL import Image
from pyproj import Transformer
from scipy import ndimage
from shapely import Point, box
from shapely.affinity import rotate
from support import require

import blockplan

# Ground metres about a point in New York, by which a grid's north is not true north.
GROUND = "+proj=aeqd +lat_0=40.7 +lon_0=-74 +datum=WGS84"
STANDS = {
    "Alpha": box(0, 0, 12, 8),
    "Omega": box(48, 0, 60, 8),
    "Long": box(0, 12.5, 40, 30),
    "Narrow": box(43, 12.5, 45, 30),
}
ALPHA_TO_OMEGA = 48.0
_WORD = re.compile(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>')


def hall(crs=None, turn=0, stands=STANDS, floor=None, **settings):
    """The plan and the layout of a hall, turned anticlockwise, in any CRS."""

    def frame(shapes, **fields):
        shapes = [rotate(shape, turn, origin=(0, 0)) for shape in shapes]
        if crs:
            move = Transformer.from_crs(GROUND, crs, always_xy=True).transform
            shapes = shapely.transform(shapes, move, interleaved=False)
        return gpd.GeoDataFrame(fields, geometry=list(shapes), crs=crs)

    sides = np.round([np.diff(np.reshape(s.bounds, (2, 2)), axis=0)[0] for s in stands.values()], 3)
    table = pd.DataFrame(sides, columns=["width", "depth"]).assign(name=list(stands), attraction=1)
    plan = blockplan.Plan(
        site=frame([floor or box(0, 0, 60, 30)]),
        entrances=frame([Point(0, 10)], name=["Foyer"]),
        entities=table,
        **{"indoor": True, "walkway_width": 3, "crs": None if crs else "none", **settings},
    )
    return plan, frame(stands.values(), name=list(stands))


def crowd(count):
    """So many stands in back-to-back rows, for `hall`."""
    stands = {
        f"S{i:03}": box(x, y, x + 3, y + 4)
        for i in range(count)
        for x, y in [(4 + 3 * (i % 20), 3 + 4 * (i // 20) + 3 * (i // 40))]
    }
    top = shapely.union_all(list(stands.values())).bounds[3]
    return {"stands": stands, "floor": box(0, 0, 68, top + 3)}


def poppler(*command):
    require(shutil.which(command[0]), "poppler-utils is not installed")
    return subprocess.run(list(map(str, command)), capture_output=True, check=True).stdout


def text(pdf, page=None):
    pages = ["-f", page, "-l", page] if page else []
    return " ".join(poppler("pdftotext", "-raw", *pages, pdf, "-").decode().split())


def page_sizes(pdf):
    """In millimetres."""
    sizes = re.findall(r"size: +([\d.]+) x ([\d.]+)", poppler("pdfinfo", "-l", 99, pdf).decode())
    return [tuple(round(float(side) * 25.4 / 72) for side in size) for size in sizes]


def words(pdf, page=1):
    """Each word and its box, in points."""
    found = _WORD.findall(poppler("pdftotext", "-bbox", "-f", page, "-l", page, pdf, "-").decode())
    return [(html.unescape(word), box(*map(float, corners))) for *corners, word in found]


def overlaps(pdf, page=1):
    texts, boxes = zip(*words(pdf, page), strict=True)
    pairs = shapely.STRtree(boxes).query(shapely.buffer(boxes, -0.2), "intersects")
    return [(texts[a], texts[b]) for a, b in pairs.T if a < b]


def stated_scale(pdf):
    return int(re.search(r"1:(\d+) on", text(pdf, 1))[1])


def picture(pdf, dots=144):
    image = Image.open(io.BytesIO(poppler("pdftoppm", "-r", dots, "-l", 1, pdf)))
    return np.asarray(image)


def stands_on_paper(pdf, *names):
    """The box of the patch of colour round each name on the map, in ground metres as a ruler and
    the stated scale give them."""
    pixels, found, metres = picture(pdf, 288), words(pdf), 0.0254 / 288 * stated_scale(pdf)
    for name in names:
        spots = [
            (int(4 * place.centroid.y), int(4 * (place.bounds[0] - 0.6)))
            for word, place in found
            if word == name
        ]
        (spot,) = [spot for spot in spots if pixels[spot].min() < 240]  # the schedule is on white
        patches, _ = ndimage.label((pixels == pixels[spot]).all(axis=2))
        rows, columns = np.nonzero(patches == patches[spot])
        yield box(*np.array([columns.min(), rows.min(), columns.max(), rows.max()]) * metres)


def known_length(pdf):
    alpha, omega = stands_on_paper(pdf, "Alpha", "Omega")
    return alpha.centroid.distance(omega.centroid)


def scale_bar_error(pdf):
    """How much longer the bar is than its last figure says, as a share."""
    found, pixels = words(pdf), picture(pdf, 288)
    zero = next(place for word, place in found if word == "0")
    level = [(word, place) for word, place in found if abs(place.bounds[3] - zero.bounds[3]) < 1]
    last = max(float(word) for word, _ in level if re.fullmatch(r"[\d.]+", word))
    x, y = int(4 * zero.centroid.x), int(4 * zero.bounds[3])
    patches, _ = ndimage.label(pixels[y : y + 60].max(axis=2) < 128)
    columns = np.nonzero(patches == patches[:, x + 12].max())[1]
    line = 2  # pixels of the bar's own outline
    return (np.ptp(columns) + 1 - line) * 0.0254 / 288 * stated_scale(pdf) / last - 1


def north(pdf):
    """Degrees clockwise from the top of the page, from the arrow's dart to its letter."""
    letter, pixels = next(place for word, place in words(pdf) if word == "N"), picture(pdf, 288)
    x, y = (int(4 * value) for value in letter.centroid.coords[0])
    patches, _ = ndimage.label(pixels[y - 40 : y + 125, x - 90 : x + 70].max(axis=2) < 128)
    sizes = np.bincount(patches.ravel())
    sizes[[0, *patches[0], *patches[:, -1]]] = 0  # the paper, and the block's frame
    row, column = ndimage.center_of_mass(patches == sizes.argmax())
    return math.degrees(math.atan2(90 - column, row - 40))
