"""The page in headless Chromium."""

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import mcimp
from tests.support import program, register

MARKUP = '<img src="x.png" onerror="console.error(1)"></script><b>bold</b> $x_1$ & "quoted"'


@pytest.fixture(scope="module")
def browser():
    path, quiet = program("chromium"), ["--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def show(browser, tmp_path):
    """Open a result's page. The test fails on any console message, and on any request but the page itself."""
    page, path, trouble = browser.new_page(), tmp_path / "report.html", []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))

    def open_page(result):
        result.to_html(path)
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert not trouble


def listed(page):
    """Rank and class by ID, in the order shown."""
    cells = "rows => rows.map(row => [row.dataset.id, row.cells[0].textContent, row.cells[1].textContent])"
    return {name: (int(rank), grade) for name, rank, grade in page.locator("#components tbody tr").evaluate_all(cells)}


def ranked(result):
    return {name: (row["rank"], row["class"]) for name, row in result.table.iterrows()}


@pytest.mark.parametrize("study", [mcimp.example("stern-tube"), register(24)], ids=["stern-tube", "register"])
def test_a_slider_gives_the_ranks_of_rank(show, study):
    page = show(result := mcimp.compare(study))
    assert listed(page) == ranked(result)
    page.locator("[data-criterion=safety]").press("End")
    page.locator("[data-criterion=cost]").press("Home")
    right = mcimp.rank(study, weights=result.weights.to_dict() | {"safety": 1, "cost": 0})
    assert listed(page) == ranked(right) != ranked(result)
    assert list(listed(page).values()) == sorted(listed(page).values(), key=lambda shown: shown[0])
    page.locator("#reset").press("Enter")
    assert listed(page) == ranked(result)


def test_search_sort_and_detail_by_keyboard(show):
    page = show(mcimp.rank(mcimp.example("stern-tube")))
    page.locator("[data-column=id] button").press("Enter")
    assert list(listed(page))[:3] == ["C", "F1", "F2"]
    page.locator("#search").press_sequentially("oil pump")
    assert list(listed(page)) == ["P1", "P2"]
    page.locator("[data-id=P2] button").press("Enter")
    assert page.locator("#detail-title").inner_text() == "P2: Lube oil pump 2"
    assert "Birnbaum" in page.locator("#detail").inner_text()
    page.keyboard.press("Escape")
    assert page.locator("#detail").is_hidden()


def test_markup_shows_as_text(show):
    components = {"ID": [MARKUP, "b"], "Description": MARKUP, "MTBF": [10, 20], "Repair time": 1, MARKUP: [1, 2]}
    schemes = {"Name": [MARKUP, "other"], MARKUP: [1, None], "reliability": 1}
    page = show(mcimp.compare({"Components": pd.DataFrame(components), "Schemes": pd.DataFrame(schemes)}))
    page.locator("[data-id=b] button").click()
    assert page.locator("#detail-title").inner_text() == f"b: {MARKUP}"
    assert MARKUP in page.locator("#components").inner_text()
    assert page.locator("img, b").count() == 0


@pytest.mark.parametrize(
    ("name", "pictures"),
    [("stern-tube", "pareto frequency over_time"), ("fuel-supply", ""), ("fishing-vessel", "pareto states")],
)
def test_each_example_has_its_pictures(show, name, pictures):
    page = show(mcimp.compare(mcimp.example(name)))
    drawn = page.locator("section.picture:has(svg)").evaluate_all("sections => sections.map(s => s.id)")
    assert drawn == ["scores", "ranks", "stability", *pictures.split(), "system"]


def test_measures_and_simulations_have_pages_too(show):
    study = mcimp.example("stern-tube")
    for result in (mcimp.measures(study, times=[1, 100]), mcimp.simulate(study, histories=2)):
        assert show(result).locator("#components tbody tr").count() == 10
