"""The drawing to scale, as poppler reads it."""

import datetime
import re

import matplotlib
import printed
import pytest
from click.testing import CliRunner
from drawn_studies import study_of
from printed import ALPHA_TO_OMEGA, STANDS, crowd, hall
from shapely import box
from support import ROOT

import blockplan
from blockplan._cli import main

FAIR = ROOT / "sample_maps" / "garden-fair"


@pytest.fixture
def pdf(tmp_path):
    return tmp_path / "Spring show.pdf"


@pytest.fixture(scope="module")
def result():
    return blockplan.score(*hall())


@pytest.mark.parametrize(
    ("crs", "turn", "paper", "size"),
    [
        (None, 0, "A4", (297, 210)),
        ("EPSG:4326", 30, "letter", (279, 216)),
        ("EPSG:2263", -20, "A3", (420, 297)),  # feet
        ("EPSG:3857", 80, "arch-a", (229, 305)),  # 32% too large here
    ],
)
def test_lengths_north_and_the_scale_bar_are_true_in_any_crs(pdf, crs, turn, paper, size):
    with matplotlib.rc_context({"savefig.bbox": "tight"}):  # as many users have it
        blockplan.score(*hall(crs, turn)).to_sheet(pdf, paper=paper)
    assert printed.page_sizes(pdf)[0] == size
    assert printed.known_length(pdf) == pytest.approx(ALPHA_TO_OMEGA, rel=0.005)
    assert abs(printed.scale_bar_error(pdf)) < 0.005
    (alpha,) = printed.stands_on_paper(pdf, "Alpha")
    assert alpha.area == pytest.approx(12 * 8, rel=0.05)  # so the hall is square to the page
    if crs:
        assert printed.north(pdf) == pytest.approx((turn + 45) % 90 - 45, abs=2)
    else:
        assert "N" not in printed.text(pdf).split()


def test_the_scale_is_the_largest_round_one_or_the_one_asked_for(result, pdf):
    result.to_sheet(pdf)
    assert printed.stated_scale(pdf) == 200  # 300 mm; at 1:150 the hall is as wide as A3's border
    result.to_sheet(pdf, overwrite=True, scale="1:240")
    assert printed.stated_scale(pdf) == 240
    assert printed.known_length(pdf) == pytest.approx(ALPHA_TO_OMEGA, rel=0.005)


def test_it_is_vector_with_a_title_block_sizes_widths_and_only_what_is_drawn(result, pdf):
    assert result.to_sheet(pdf) == []
    said = printed.text(pdf)
    assert "Project Spring show" in said and datetime.date.today().isoformat() in said
    assert "Long 40 × 17.5 700" in said and "Total of 4 927" in said
    assert {"4.5", "3.0"} <= set(said.split())  # the aisles behind Alpha and beside Narrow
    assert all(name in said for name in ("Stand", "Aisle", "Wall", "Gate", "Foyer"))
    assert not re.search("Water|Fixed|Obstacle|Other floor|Door|VALID", said)
    assert len(printed.poppler("pdfimages", "-list", pdf).splitlines()) == 2  # its headings


def test_every_stand_of_the_sample_fair_can_be_read_and_no_words_overlap(pdf):
    fair = blockplan.solve(blockplan.load_plan(FAIR / "plan.toml"), effort=0.05, jobs=1)
    assert fair.to_sheet(pdf, paper="A2", scale=250) == []
    found = printed.words(pdf)
    for stand in fair.entities.itertuples():
        label = min(
            (place for word, place in found if word == stand.number), key=lambda p: p.bounds[1]
        )
        assert min(label.bounds[2] - label.bounds[0], label.bounds[3] - label.bounds[1]) > 5.7
    sizes = [word for word, _ in found if word == "×"]
    assert len(sizes) == 2 * len(fair.entities)  # on the map, and in the index
    assert printed.overlaps(pdf) == []


def test_the_schedule_runs_on_to_more_pages_with_every_row(pdf):
    blockplan.score(*hall(**crowd(240))).to_sheet(pdf, paper="A4")
    count = len(printed.page_sizes(pdf))
    assert count >= 3
    assert re.findall(r"S(\d+) 3 × 4 12\b", printed.text(pdf)) == [f"{i:03}" for i in range(240)]
    last = printed.text(pdf, count)
    assert "Total of 240 2,880" in last and f"{count} of {count}" in last and "continued" in last
    assert printed.overlaps(pdf, 2) == []


def test_users_text_stays_text(pdf):
    long = "Society for the Promotion of " + "Very " * 60 + "Long Names"
    names = ["$5 and $10", "Ελλάδα Москва", "\U000f0000", long]  # no font has the third
    stands = dict(zip(names, STANDS.values(), strict=True))
    notes = blockplan.score(*hall(stands=stands)).to_sheet(pdf, title="$x^2$ (50%) \\ " + long)
    said = printed.text(pdf)
    assert said.count(names[0]) == said.count(names[1]) == 2
    assert "$x^2$ (50%) \\ Society" in said and "A159 Society for" in said and "A127 □" in said
    assert len(notes) == 1 and "no installed font" in notes[0]
    assert printed.overlaps(pdf) == []
    assert max(place.bounds[2] for _, place in printed.words(pdf)) < 410 / 25.4 * 72


def test_each_alternative_has_a_sheet_and_one_that_is_not_valid_says_so(pdf):
    plan, good = hall()
    _, bad = hall(stands=STANDS | {"Omega": box(6, 0, 18, 8)})
    blockplan.compare(plan, good, bad).to_sheet(pdf)
    first, second = printed.text(pdf, 1), printed.text(pdf, 2)
    assert "VALID" not in first
    assert re.search("NOT A VALID LAYOUT.*overlap", second) and "Status NOT VALID" in second


def test_land_that_the_search_added_costs_the_scale_and_not_the_result(pdf):
    study = study_of(["Maze", "Pond"], added=box(60, 0, 70, 40))
    (note,) = blockplan.Result(study).to_sheet(pdf, scale=100)
    assert f"the scale is 1:{printed.stated_scale(pdf)}" in note


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--sheet x.pdf --paper A4 --scale 1:100", "Use the scale 1:400, or the paper A0."),
        ("--sheet x.pdf --paper A4 --scale 20", "not fit on A4. Use the scale 1:400."),
        ("--sheet x.pdf --scale 0", "The scale '0' cannot be read"),
        ("--sheet x.pdf --paper B7", "Choose one of: A4, A3"),
        ("--sheet x.png", "end the name in one of: .pdf"),
        ("--sheet x.pdf --plot x.pdf", "Two outputs would both be"),
        ("--sheet old.pdf", "Use --overwrite"),
        ("--paper A1", "Add --sheet"),
    ],
)
def test_what_cannot_be_drawn_is_refused_before_the_search(tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("blockplan._workflow.solving.solve_study", None)
    (old := tmp_path / "old.pdf").write_text("mine")
    done = CliRunner().invoke(main, ["solve", str(FAIR / "plan.toml"), "-o=x.gpkg", *flags.split()])
    assert done.exit_code == 2 and message in done.stderr
    assert list(tmp_path.iterdir()) == [old] and old.read_text() == "mine"


@pytest.mark.parametrize(("command", "count"), [("score", 1), ("compare", 2)])
def test_the_commands_take_the_paper_the_scale_and_the_title(tmp_path, pdf, command, count):
    plan, layout = hall("EPSG:4326")
    for name, frame in {"site": plan.site, "doors": plan.entrances, "east": layout}.items():
        frame.to_file(tmp_path / f"{name}.geojson")
    plan.entities.to_csv(tmp_path / "stands.csv", index=False)
    files = [f"--site={tmp_path}/site.geojson", f"--entities={tmp_path}/stands.csv"]
    files += [f"--entrances={tmp_path}/doors.geojson", "--indoor", "--walkway-width=3"]
    flags = [f"--sheet={pdf}", "--paper=a2", "--scale=1:1,000", "--title=Expo"]
    done = CliRunner().invoke(
        main, [command, *[f"{tmp_path}/east.geojson"] * count, *files, *flags]
    )
    assert done.exit_code == 0, done.output
    assert printed.page_sizes(pdf) == [(594, 420)] * count
    assert "Project Expo Option east Scale 1:1000 on A2" in printed.text(pdf, 1)
