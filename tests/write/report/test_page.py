import html
import re
import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from drawn_studies import SEARCH, explanations_of, layout_of, report_of, study_of, with_walkways
from shapely import LineString

from blockplan import Plan, load_plan, solve
from blockplan._model.walkways import Segment
from blockplan._workflow.samples import copy_sample
from blockplan._write.pictures import palette
from blockplan._write.report.page import render_report
from blockplan._write.report.repeat import plan_text
from blockplan._write.report.verdict import reach_verdict

STUDY = study_of(list("ABCDEFGHIJKL"))
SHAPES = STUDY.layouts[0].shapes


def section(page, name):
    return re.search(f'<section id="{name}".*?</section>', page, re.S)[0]


def prose(markup):
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", markup)).split())


def scored(label, crowding, adjacency=100.0, shape=1.0, shapes=SHAPES, faults=()):
    scores = {"morans_i": 0.0, "shape": shape, "adjacency": adjacency, "peak_crowding": crowding}
    layout = layout_of(STUDY, label, shapes, fitness=shape * adjacency, **scores)
    return replace(layout, faults=faults)


def verdict_on(*layouts, existing=None, search=SEARCH):
    study = replace(STUDY, layouts=layouts, existing=existing, search=search)
    return reach_verdict(study, explanations_of(study))


def with_plan(**settings):
    return replace(STUDY, brief=replace(STUDY.brief, plan=Plan(**settings)), search=SEARCH)


@pytest.mark.parametrize(
    ("crowding", "adjacency", "claim"),
    [
        (1.2, 110, "more evenly than the existing layout."),
        (1.2, 80, "more evenly than the existing layout, but scores lower"),
        (1.49, 100, "about as evenly as the existing layout."),
        (1.8, 110, "less evenly than the existing layout, but scores higher"),
        (1.8, 80, "less evenly than the existing layout, and scores lower"),
    ],
)
def test_the_headline_admits_what_is_no_better_than_today(crowding, adjacency, claim):
    verdict = verdict_on(scored("New", crowding, adjacency), existing=scored("today", 1.5))
    assert verdict.headline.startswith(f"New spreads the crowds {claim}")


def test_real_outlines_do_not_make_blocks_look_better():
    rounded = [shape.centroid.buffer(10) for shape in SHAPES]
    today = scored("today", 1.5, adjacency=100, shape=0.5, shapes=rounded)
    study = replace(STUDY, layouts=(scored("New", 1.2, 90),), existing=today, search=SEARCH)
    page = report_of(study)
    verdict = prose(section(page, "verdict"))
    assert "20% lower peak crowding (1.20 against 1.50)" in verdict
    assert "10% lower fitness without shape (90.0 against 100.0)" in verdict
    assert "not a count of visitors" in verdict
    assert "not like for like" in prose(section(page, "scores"))


def test_an_invalid_layout_is_never_the_good_news():
    broken = scored("Sketch", 1.1, faults=("A overlaps B.",))
    verdict = verdict_on(broken, existing=scored("today", 2.0), search=None)
    assert (verdict.headline, verdict.is_warning) == ("Sketch is not a valid layout.", True)


@pytest.mark.parametrize(
    ("second", "headline"),
    [
        ({"crowding": 1.2, "adjacency": 120}, "Of the valid layouts, b does best"),
        ({"crowding": 1.2, "adjacency": 80}, "No valid layout is best on both"),
        ({"crowding": 1.49}, "There is little to choose between a and b"),
        ({"crowding": 1.2, "faults": ("A overlaps B.",)}, "Only a keeps every hard rule"),
    ],
)
def test_a_comparison_names_a_winner_only_if_there_is_one(second, headline):
    verdict = verdict_on(scored("a", 1.5), scored("b", **second), search=None)
    assert verdict.headline.startswith(headline)


def test_a_scored_layout_has_its_faults_and_no_search():
    layout = replace(STUDY.layouts[0], faults=("A is too small.",))
    page = report_of(replace(STUDY, layouts=(layout,)))
    assert "A is too small." in prose(section(page, "layout-1"))
    assert 'id="search"' not in page
    assert "blockplan score repeat.toml" in page


def test_heat_maps_share_one_colour_scale():
    study = replace(STUDY, layouts=(scored("calm", 1), scored("busy", 3)))
    reasons = explanations_of(study)
    for label, level in (("calm", 1.1), ("busy", 2.9)):
        reasons[label] = replace(reasons[label], crowding=np.full(study.grid.land.shape, level))
    _, calm, busy = section(render_report(study, reasons), "crowding").split("</svg>")[:3]
    darkest = palette.crowding_colour(1.0)
    assert darkest in busy
    assert darkest not in calm


def test_only_unmet_wishes_are_listed():
    wishes = STUDY.brief.wishes * 5  # A is beside B, and across the site from J
    brief = replace(STUDY.brief, wishes=wishes, listed_pairs=((0, 1), (0, 9)))
    text = prose(section(report_of(replace(STUDY, brief=brief)), "layout-1"))
    assert "Unmet wishes: 1 of 2" in text
    assert text.endswith("Met at A J 5 150 m up to 30 m")


def test_walkways_come_with_their_footfall():
    text = prose(section(report_of(with_walkways(STUDY)), "layout-1"))
    assert "attractions is 123 m, and the longest walk to an exit is 456 m" in text
    assert "Near A 20 m 60%" in text


def test_a_short_stretch_is_not_of_no_length():
    study = with_walkways(STUDY)
    (layout,), line = study.layouts, LineString([(0, 5), (0.3, 5)])
    network = replace(layout.network, segments=(Segment(line, 0.6, "A"),))
    page = report_of(replace(study, layouts=(replace(layout, network=network),)))
    assert "Near A under 1 m 60%" in prose(section(page, "layout-1"))


def test_the_same_study_gives_the_same_page():
    study = replace(STUDY, search=SEARCH, trade_off=(scored("T1", 1.1), scored("T2", 1.3, 120)))
    assert report_of(study) == report_of(study)


def test_the_settings_are_a_plan_with_paths_from_the_sites_folder(tmp_path):
    name = 'The "Big" \\ Ü'
    study = with_plan(
        site=f"{tmp_path / 'site.gpkg'}|where=kind = 'a//b'",
        water=[{"path": tmp_path / "maps" / "all.gpkg", "layer": name}, str(tmp_path / "b.shp")],
        keep=[name],
        trade_off=True,
        effort=0.5,
    )
    assert tomllib.loads(plan_text(study)) == {
        "site": "site.gpkg|where=kind = 'a//b'",
        "water": [{"path": "maps/all.gpkg", "layer": name}, "b.shp"],
        "keep": [name],
        "seed": 1,
        "effort": 0.5,
        "trade_off": True,
    }


def test_a_table_from_python_is_named_as_something_to_save():
    text = plan_text(with_plan(entities=pd.DataFrame({"name": ["A"]})))
    assert "# entities was given from Python" in text
    assert tomllib.loads(text) == {"seed": 1}


def test_the_pasted_settings_repeat_the_layout(tmp_path):
    plan = load_plan(copy_sample("seaworld", tmp_path))
    first = solve(plan, seed=7, effort=0.02, max_corners=6)
    first.to_file(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    pasted = html.unescape(re.search('<pre id="plan">(.*?)</pre>', page, re.S)[1])
    (tmp_path / "repeat.toml").write_text(pasted, "utf-8")
    assert solve(load_plan(tmp_path / "repeat.toml")).entities.equals(first.entities)
    assert tmp_path.name not in page
