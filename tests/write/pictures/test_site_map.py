import io
import subprocess
import sys
import warnings
from dataclasses import replace

import numpy as np
import pytest
import shapely
from drawn_studies import study_of, with_walkways
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from shapely import LineString, Polygon, box
from support import ROOT

from blockplan._write.pictures import palette
from blockplan._write.pictures.grid_map import draw_grid
from blockplan._write.pictures.site_map import draw_layout
from blockplan._write.pictures.trade_off import draw_trade_off

NAMES = ["Coaster", "Carousel", "Café", "Maze"]


def drawn(study, ax=None):
    figure = draw_layout(study, study.layouts[0], ax)
    figure.draw_without_rendering()
    return figure


def words(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def collisions(figure):
    texts = figure.axes[0].texts
    boxes = [box(*text.get_window_extent().padded(-0.5).extents) for text in texts]
    pairs = shapely.STRtree(boxes).query(boxes, "intersects").T
    return [(texts[a].get_text(), texts[b].get_text()) for a, b in pairs if a < b]


def patches(figure, colour, part="facecolor"):
    every = figure.axes[0].patches
    return [p for p in every if to_hex(getattr(p, f"get_{part}")(), True) == colour + "ff"]


def size(patch):
    return patch.get_path().get_extents().size


@pytest.mark.parametrize(("count", "gap"), [(13, 0), (32, 0), (32, 40), (200, 0), (200, 30)])
def test_every_entity_is_named_on_the_page_and_no_labels_collide(count, gap):
    names = [f"{'The Wonderful ' * (i % 4)}Ride{i}x" for i in range(count)]
    figure = drawn(study_of(names, gap=gap))
    assert {f"Ride{i}x" for i in range(count)} <= set(" ".join(words(figure)).split())
    assert collisions(figure) == []
    corners = [text.get_window_extent().corners() for text in figure.axes[0].texts]
    assert all(figure.bbox.contains(*corner) for corner in np.vstack(corners))


def test_a_name_that_finds_no_room_becomes_its_row_number_with_a_key():
    names = [f"R{i}" for i in range(54)]
    names[22] = "Donaudampfschifffahrtsmuseum"
    labels = words(drawn(study_of(names, gap=0)))
    assert labels.count("23") == 2
    assert labels[labels.index("23", labels.index("23") + 1) + 1].startswith("Donaudampf")


def test_labels_of_entities_drawn_on_top_of_each_other_stay_apart():
    study = study_of(NAMES)
    layout = replace(study.layouts[0], shapes=study.layouts[0].shapes[:1] * 4)
    figure = drawn(replace(study, layouts=(layout,)))
    assert set(NAMES) <= set(words(figure))
    assert collisions(figure) == []


def test_labels_stay_apart_when_the_users_axes_shrink():
    ax = Figure(figsize=(9, 6)).add_subplot()
    figure = drawn(study_of([f"Attraction {i}" for i in range(30)], gap=0), ax)
    figure.set_size_inches(6, 4)
    figure.savefig(io.BytesIO(), format="png")
    assert figure is ax.figure
    assert collisions(figure) == []


def test_dollar_signs_are_not_mathematics():
    assert r"$\oops{$" in words(drawn(study_of([r"$\oops{$", "B"])))


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_names_in_any_script_raise_no_warning(kind, caplog):
    study = study_of(["熊猫馆", "Жирафы", "ม้าหมุน", "حديقة", "🎢 Loop", "a\tb\nc"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        figure = drawn(study)
        figure.savefig(io.BytesIO(), format=kind)
    assert "Жирафы" in words(figure)
    assert not caplog.records


def test_an_invalid_layout_says_so_even_with_an_entity_missing():
    study = study_of(NAMES)
    shapes = (Polygon(), *study.layouts[0].shapes[1:])
    broken = replace(study.layouts[0], shapes=shapes, faults=("Coaster is missing.",))
    assert "Not a valid layout. One fault: Coaster is missing." in words(draw_layout(study, broken))
    assert not any("valid" in line for line in words(drawn(study)))


def test_the_scale_bar_is_true():
    figure = drawn(study_of(NAMES))
    metres = next(float(line[:-2]) for line in words(figure) if line.endswith(" m"))
    square = patches(figure, palette.WALL, "edgecolor")[0]
    bar = patches(figure, palette.PAPER)[0]
    assert size(bar)[0] / size(square)[0] == pytest.approx(metres / 20)


def north_bearing(figure):
    """Of the arrow's dart, from its notch to its tip, in degrees clockwise from up the page."""
    points = patches(figure, palette.INK)[-1].get_path().vertices[:4]
    east, south = points[0] - points[2]
    return np.degrees(np.arctan2(east, -south))


def test_the_arrow_points_to_true_north_not_grid_north():
    # At 60° N and 3° east of the zone's meridian, north lies 3° × sin 60° left of the grid's.
    figure = drawn(study_of(NAMES, origin=(667_300, 6_655_200), epsg=32632))
    assert north_bearing(figure) == pytest.approx(-2.6, abs=0.05)


def test_a_tall_site_is_laid_on_its_side_and_the_arrow_turns_with_it():
    study = study_of([f"R{i}" for i in range(8)], columns=1, origin=(500_000, 0), epsg=32632)
    figure = drawn(study)
    south, *_, north = (
        p.get_path().vertices[0, 0] for p in patches(figure, palette.WALL, "edgecolor")
    )
    assert abs(north - south) > 600
    assert north_bearing(figure) == pytest.approx(90 * np.sign(north - south), abs=0.01)


def test_a_floor_plan_has_no_north_arrow():
    assert "N" in words(drawn(study_of(NAMES, origin=(500_000, 0), epsg=32632)))
    assert "N" not in words(drawn(study_of(NAMES)))


def test_the_legend_explains_only_what_is_on_the_map():
    extras = {"water": box(0, 0, 5, 90), "excluded": box(6, 0, 9, 9), "added": box(90, 0, 99, 70)}
    full = study_of(NAMES, crossings=(LineString([(0, 30), (8, 30)]),), **extras)
    entries = {"Water", "Not to be built on", "Added land", "Bridge", "Walkway", "Gate", "Door"}
    assert entries | {"Southgate"} <= set(words(drawn(with_walkways(full))))
    assert not entries & set(words(drawn(study_of(NAMES))))


def test_a_busier_walkway_is_drawn_wider():
    lines = patches(drawn(with_walkways(study_of(NAMES))), palette.FOOTFALL, "edgecolor")
    assert lines[0].get_linewidth() > 2 * lines[1].get_linewidth()


@pytest.mark.parametrize("ramp", [palette.attraction_colour, palette.crowding_colour])
def test_colours_darken_steadily_so_that_they_read_without_hue(ramp):
    colours = np.array([to_rgb(ramp(share)) for share in np.linspace(0, 1, 12)])
    assert (np.diff(colours**2.2 @ [0.2126, 0.7152, 0.0722]) < 0).all()


def test_a_notebook_can_show_the_figure_and_pyplot_is_never_loaded():
    program = (
        "import sys, drawn_studies; from blockplan._write.pictures.site_map import draw_layout;"
        "s = drawn_studies.study_of('AB'); print(draw_layout(s, s.layouts[0])._repr_png_()[1:4],"
        "'matplotlib.pyplot' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT / "tests", text=True)
    assert output.split() == ["b'PNG'", "False"]


def test_the_grid_map_shows_the_blocks_that_water_leaves_whole():
    study = study_of(NAMES, water=box(0, 0, 15, 70))  # of 10 by 7 blocks
    figure = draw_grid(study.brief, study.grid)
    site, usable = (patches(figure, colour)[0] for colour in (palette.LAND, palette.USABLE))
    assert size(usable) / size(site) == pytest.approx([0.8, 1])
    assert words(figure)[1].startswith("56 usable blocks cover 5,600 m², 94% of the 5,950 m²")


def test_a_grid_with_no_usable_block_is_still_drawn():
    study = study_of(NAMES)
    grid = replace(study.grid, usable=np.zeros_like(study.grid.usable))
    assert words(draw_grid(study.brief, grid))[1].startswith("0 usable blocks")


def test_the_trade_off_plots_and_numbers_each_layout():
    study, points = study_of(NAMES), [[1.1, 5.0], [1.2, 5.5], [1.201, 5.51], [1.6, 6.0]]
    layout = study.layouts[0]
    scores = [replace(layout.scores, peak_crowding=x, adjacency=y) for x, y in points]
    front = tuple(replace(layout, scores=each) for each in scores)
    figure = draw_trade_off(replace(study, trade_off=front))
    figure.draw_without_rendering()
    dots = next(line for line in figure.axes[0].lines if line.get_label() == "Trade-off layouts")
    assert dots.get_xydata().tolist() == points
    assert words(figure) == ["1", "2", "3", "4"]
    assert collisions(figure) == []
