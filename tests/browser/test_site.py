from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect

from labkit._support import _places
from labkit.course import _notebook
from labkit.course.publish import _frames, _site
from tests.browser import decks, driver


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The whole site. Only lecture 03 gets its frames, since those of all take ten minutes."""
    out, add = tmp_path_factory.mktemp("site"), _frames.add

    def only_one(notebook, lecture, *more, **options):
        return add(notebook, lecture, *more, **options) if lecture.stem[:2] == "03" else ({}, "")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_frames, "add", only_one)
        _site.build(out, repository="https://example.org/course")
    return out


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.anchors, self.links, self.loads = {""}, [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name == "id":
                self.anchors.add(value)
            if name in ("href", "src") and not value.startswith("data:"):
                (self.links if tag == "a" else self.loads).append(urlsplit(value))


def test_no_link_is_broken_and_nothing_is_loaded_from_elsewhere(site):
    pages = {path: Page(path) for path in site.rglob("*.html") if "_static" not in path.parts}
    for part in ("lectures/25-*", "homework/hw11-*", "errata.html", "reference/*.arrays.html"):
        assert list(site.glob(part))
    for path, page in pages.items():
        assert not [address for address in page.loads if address.netloc], path
        for address in (each for each in page.links + page.loads if not each.netloc):
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            assert target.is_file(), (path, address)
            if address.fragment and target in pages:
                assert unquote(address.fragment) in pages[target].anchors, (path, address)


def test_a_search_leads_to_a_lecture_with_its_mathematics(site, new_page):
    page, errors = new_page(), []
    page.set_default_timeout(driver.PATIENCE)
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.goto((site / "search.html").as_uri() + "?q=Kaczmarz")
    page.locator("#search-results a", has_text="20 · Tomography").first.click()
    expect(page.locator("mjx-container").first).to_be_visible(timeout=driver.PATIENCE)
    expect(page.get_by_alt_text("The scanner measures")).to_be_visible()
    assert "\\theta" not in page.locator("article.bd-article").inner_text()
    assert not errors


def test_a_page_has_live_controls_its_notebook_and_the_way_to_the_course(site, new_page):
    page = new_page()
    page.goto((site / "lectures/03-uniform-quantization.html").as_uri())
    decks.move_each_control(page.locator(".labkit-explorer").first)
    address = page.get_by_role("link", name="Download this notebook").get_attribute("href")
    stored = _places.NOTEBOOKS / "lectures/03-uniform-quantization.ipynb"
    assert (site / "lectures" / address).read_bytes() == stored.read_bytes()
    page.locator("article").get_by_role("link", name="Get the course").click()
    expect(page.locator("article")).to_contain_text("git clone https://example.org/course")


def test_code_is_folded_where_the_notebook_folds_it(site, new_page):
    page = new_page()
    page.goto((site / "lectures/22-speech-production.html").as_uri())
    cells = _notebook.read(_places.NOTEBOOKS / "lectures/22-speech-production.ipynb").cells
    in_view = ["jupyter" not in cell.metadata for cell in cells if cell.cell_type == "code"]
    assert [code.is_visible() for code in page.locator(".cell_input").all()] == in_view
    assert len(set(in_view)) == 2


def test_every_page_fits_a_phone(site, new_page):
    page = new_page(390, 800)
    for path in sorted(set(site.rglob("*.html")) - set(site.glob("_*/**/*.html"))):
        assert "Alias for field number" not in path.read_text(encoding="utf-8")
        page.goto(path.as_uri())
        page.evaluate("window.MathJax?.startup?.promise")
        excess = """["html", ".bd-article-container"].map(name => document.querySelector(name))
            .map(part => part.scrollWidth - part.clientWidth)"""
        assert page.evaluate(excess) == [0, 0], path.name
