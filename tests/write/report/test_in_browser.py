"""The report in real headless Chromium."""

import base64
import json
import os
import re
import shutil
from dataclasses import replace

import pandas as pd
import pytest
import shapely
from drawn_studies import SEARCH, layout_of, report_of, study_of, with_walkways
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait
from support import require

SCRIPT = "<script>alert(1)</script>"
MARKUP = '"><b id="bold">{{ 7 * 7 }} &amp;'
NAMES = [SCRIPT, MARKUP, "熊猫馆", *(f"{'Grand Old ' * (i % 4)}Ride {i}" for i in range(37))]
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --window-size=1200,1000"
)
TEXT_BOXES = """
return [...document.querySelectorAll("svg text")].map((text) => {
  const box = text.getBoundingClientRect();
  return [box.left, box.top, box.right, box.bottom];
});
"""


def full_study():
    """Something of everything, with markup in each kind of text that a user supplies."""
    study = with_walkways(study_of(NAMES))
    columns = pd.DataFrame({MARKUP: [SCRIPT] * len(NAMES)})
    brief = replace(study.brief, columns=columns, listed_pairs=((0, 39),))
    study = replace(study, brief=replace(brief, wishes=5 * brief.wishes))
    shapes = study.layouts[0].shapes
    today = layout_of(study, SCRIPT, [shape.centroid.buffer(9) for shape in shapes])
    other = layout_of(study, "Option 2", shapes[::-1])
    return replace(
        study,
        layouts=(*study.layouts, other),
        existing=replace(today, faults=(f"{SCRIPT} is too small.",)),
        trade_off=(other, study.layouts[0]),
        search=SEARCH,
        warnings=(MARKUP,),
    )


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    require(chromium and driver, "chromium and chromedriver are not on the PATH")
    folder = tmp_path_factory.mktemp("report")
    (folder / "report.html").write_text(report_of(full_study()), encoding="utf-8")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in [*FLAGS.split(), f"--user-data-dir={folder / 'profile'}"]:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as session:
        session.get("about:blank")
        for log in ("browser", "performance"):
            session.get_log(log)  # discards the browser's own start page
        session.get((folder / "report.html").as_uri())
        yield session


def entity(browser, position):
    shape = browser.find_element(By.CSS_SELECTOR, f'#layout-2 [data-entity="{position}"]')
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", shape)
    return shape


def details(browser):
    return browser.find_element(By.ID, "details").text.splitlines()


def test_the_page_requests_nothing_but_itself(browser):
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = [e["params"] for e in events if e["method"] == "Network.requestWillBeSent"]
    addresses = {request["request"]["url"] for request in requests}
    assert {url for url in addresses if not url.startswith("data:")} == {browser.current_url}


def test_both_charts_load(browser):
    loaded = "return [...document.images].map((image) => image.naturalWidth > 0)"
    assert browser.execute_script(loaded) == [True, True]


def test_users_text_is_shown_as_text(browser):
    cells = browser.find_elements(By.CSS_SELECTOR, "#areas tbody th")
    assert [cell.text for cell in cells[:3]] == NAMES[:3]
    assert len(browser.find_elements(By.TAG_NAME, "script")) == 1
    assert not browser.find_elements(By.ID, "bold")


def test_no_labels_collide(browser):
    boxes = shapely.buffer([shapely.box(*box) for box in browser.execute_script(TEXT_BOXES)], -0.5)
    first, second = shapely.STRtree(boxes).query(boxes, "intersects")
    assert len(boxes) > 3 * len(NAMES)
    assert (first == second).all()


def test_pointing_at_an_entity_shows_its_details_until_the_pointer_leaves(browser):
    ActionChains(browser, duration=0).move_to_element(entity(browser, 0)).perform()
    assert details(browser)[:3] == [SCRIPT, "Attraction: 1", "Area: 400 m² (needs 400 m²)"]
    assert f"{MARKUP}: {SCRIPT}" in details(browser)
    ActionChains(browser, duration=0).move_to_element(browser.find_element(By.ID, "plan")).perform()
    assert details(browser) == []


def test_the_keyboard_reaches_the_details_and_escape_closes_them(browser):
    browser.execute_script("arguments[0].focus()", entity(browser, 0))
    ActionChains(browser).send_keys(Keys.TAB).perform()
    WebDriverWait(browser, 20).until(lambda _: details(browser)[:1] == [MARKUP])
    ActionChains(browser).send_keys(Keys.ESCAPE).perform()
    assert details(browser) == []


def test_it_prints_on_a4(browser):
    printed = browser.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", base64.b64decode(printed["data"]))
    assert {(round(float(width)), round(float(height))) for width, height in sizes} == {(595, 842)}


def test_the_console_stays_empty(browser):
    ActionChains(browser, duration=0).move_to_element(entity(browser, 1)).perform()
    assert browser.get_log("browser") == []
