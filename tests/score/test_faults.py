import numpy as np
import pytest
import shapely
from scipy import ndimage
from shapely.affinity import rotate, translate
from studies import SQUARES, box, boxes, make_brief, make_grid, placed

from blockplan._model.brief import DistanceRule, Entity
from blockplan._score.faults import find_faults

LAKE = box(50, 0, 70, 20)
L_SHAPE = boxes((0, 0, 30, 10), (0, 0, 10, 20))


def faults_of(shape, site=None, settings=None, area=400, fixed=None, outline=None, **cells):
    brief = make_brief(
        [Entity("A", area, 1, fixed, outline, cells=cells)], site=site, settings=settings
    )
    return " ".join(find_faults(brief, make_grid(brief), [shape]))


def faults_among(shapes, entities=None, **fields):
    brief = make_brief(entities, **fields)
    return find_faults(brief, make_grid(brief), shapes)


def test_entities_that_share_walls_break_no_rule():
    assert faults_among(SQUARES) == ()


def test_coordinates_rounded_to_a_centimetre_break_no_rule():
    random = np.random.default_rng(1)

    def shaken(shape):
        points = np.array(shape.exterior.coords[:-1])
        return shapely.Polygon(points + random.uniform(-0.006, 0.006, points.shape))

    for _ in range(20):
        assert faults_among(list(map(shaken, SQUARES))) == ()


BOW_TIE = placed(shapely.Polygon([(0, 0), (60, 60), (60, 0), (0, 60)]))
BROKEN = [
    (box(0, 0, 20, 19.9), {}, "A has 398 m², but needs 400 m²."),
    (boxes((0, 0, 20, 10), (20, 10, 40, 20)), {}, "in 2 pieces"),
    (box(0, 0, 30, 30) - box(10, 10, 20, 20), {}, "has a hole"),
    (BOW_TIE, {}, "crosses or touches itself"),
    (box(-0.1, 0, 20, 20), {}, "outside the site"),
    (box(30, 0, 50.1, 20), {"site": {"water": LAKE}}, "on water"),
    (box(40, 0, 60, 20), {"site": {"excluded": LAKE}}, "on excluded ground"),
    (SQUARES[0], {"site": {"paths": (placed(shapely.LineString([(21, 0), (21, 50)])),)}}, "path"),
    (box(10, 10, 30, 30), {"settings": {"setback": 11}}, "11 m setback"),
    (L_SHAPE, {"max_corners": 4}, "6 corners, but may have at most 4"),
    (
        SQUARES[0],
        {"max_corners": 6, "corner_rule": "exactly"},
        "4 corners, but must have exactly 6",
    ),
    (SQUARES[0], {"outline": box(0, 0, 19, 80), "zone": "West"}, "outside its zone, West"),
    (SQUARES[0], {"site": {"water": LAKE}, "waterfront": True}, "no water within 10 m"),
    (SQUARES[0], {"waterfront": True}, "no water within 10 m"),
    (box(0, 0, 40, 10), {"max_aspect": 3}, "4.00 times as long"),
    (L_SHAPE, {"min_width": 15}, "narrower than 15 m"),
    (box(0, 0, 30, 10), {"min_width": 14, "area": 300}, "narrower than 14 m"),
    (rotate(box(20, 20, 50, 30), 30), {"min_width": 13, "area": 300}, "narrower than 13 m"),
    (box(0, 0, 30, 10), {"min_width": 99, "area": 300}, "narrower than 17.32 m"),
    (SQUARES[0], {"fixed": box(0.1, 0, 20.1, 20)}, "moved or reshaped"),
]


@pytest.mark.parametrize(("shape", "rules", "fault"), BROKEN, ids=[row[2] for row in BROKEN])
def test_a_broken_rule_is_named(shape, rules, fault):
    assert fault in faults_of(shape, **rules)


@pytest.mark.parametrize(
    ("shape", "rules"),
    [
        (shapely.MultiPolygon([SQUARES[0]]), {}),
        (shapely.segmentize(SQUARES[0], 3), {"max_corners": 4}),
        (box(30, 0, 50, 20), {"site": {"water": LAKE}}),
        (box(20, 0, 40, 20), {"site": {"water": LAKE}, "waterfront": True}),
        (box(10, 10, 30, 30), {"settings": {"setback": 10}}),
        (L_SHAPE, {"max_corners": 6, "corner_rule": "exactly"}),
        (SQUARES[0], {"outline": SQUARES[0]}),
        (box(0, 0, 40, 10), {"max_aspect": 4}),
        (L_SHAPE, {"fixed": L_SHAPE, "max_corners": 4, "area": 900, "site": {"water": L_SHAPE}}),
    ],
)
def test_a_rule_that_is_just_kept_is_no_fault(shape, rules):
    assert faults_of(shape, **rules) == ""


def test_an_overlap_is_named_once_with_its_area():
    shapes = [box(0, 0, 20.5, 20), *SQUARES[1:]]
    assert faults_among(shapes) == ("A overlaps B by 10 m².",)


@pytest.mark.parametrize(
    ("bounds", "fault"),
    [
        ({"least": 40, "greatest": 40}, None),
        ({"least": 41}, "A and C are 40 m apart, but must be at least 41 m apart."),
        ({"greatest": 39}, "A and C are 40 m apart, but may be at most 39 m apart."),
    ],
)
def test_distance_rules_are_wall_to_wall(bounds, fault):
    shapes = [*SQUARES[:2], box(60, 0, 80, 20), SQUARES[3]]
    faults = faults_among(shapes, distance_rules=(DistanceRule(0, 2, **bounds),))
    assert faults == ((fault,) if fault else ())


@pytest.mark.parametrize(
    "shape",
    [
        rotate(box(30, 30, 50, 50), 37),
        placed(shapely.Point(40, 40).buffer(12)),
        placed(shapely.Polygon([(10, 10), (50, 10), (10, 40)])),
        rotate(translate(L_SHAPE, 30, 30), 20),
    ],
    ids=["turned", "round", "pointed", "turned L"],
)
def test_a_sound_hand_drawn_shape_is_not_thin(shape):
    assert "narrower" not in faults_of(shape, min_width=10)


@pytest.mark.parametrize(
    "parts",
    [
        [(20, 20, 40, 40), (40, 28, 70, 31)],
        [(20, 20, 40, 40), (40, 28, 45, 31), (45, 20, 65, 40)],
    ],
    ids=["arm", "neck"],
)
def test_a_thin_part_of_a_hand_drawn_shape_is_found(parts):
    assert "narrower than 8 m" in faults_of(rotate(boxes(*parts), 25), max_corners=20, min_width=8)


@pytest.mark.parametrize("side", [2, 3])
def test_thinness_in_blocks_agrees_with_trying_the_square_everywhere(side):
    random, verdicts = np.random.default_rng(side), set()
    for _ in range(80):
        corners = random.integers(0, 4, (2, 2))
        bounds = np.hstack([corners, corners + random.integers(2, 5, (2, 2))])
        shape = boxes(*(bounds * 10))
        if shape.geom_type != "Polygon":
            continue
        squares = [
            box(x, y, x + 10 * side, y + 10 * side) for x, y in 10 * np.argwhere(np.ones((8, 8)))
        ]
        fits = shapely.covers(shape, squares)
        is_covered = shapely.union_all(np.array(squares)[fits]).area == shape.area
        is_thin = not is_covered or ndimage.label(fits.reshape(8, 8))[1] != 1
        assert ("narrower" in faults_of(shape, area=900, min_width=10 * side)) == is_thin
        verdicts.add(is_thin)
    assert verdicts == {True, False}
