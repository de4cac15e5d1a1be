"""From key press to paint in Chromium: an explorer in JupyterLab and in decks, and ``interact``."""

import contextlib
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page, ViewportSize, sync_playwright

from benchmarks._measure import Row, speed
from labkit.course.publish import _slides
from tests.browser import decks, driver

PRESSES = 41
SCREEN: ViewportSize = {"width": 1920, "height": 1080}

START = """
from labkit import data, show
A = data.gray("camera")
def brighter(offset=0):
    return (A + 1.0 * offset).clip(0, 255)
"""
OURS = "show.explore(brighter, offset=(0, 100))"
WITH_PLOT = """
def both(offset=0):
    show.image(brighter(offset))
    show.histogram(brighter(offset).astype("uint8"))
show.explore(both, offset=(0, 100))
"""
THEIRS = """
import matplotlib.pyplot as plt
from ipywidgets import interact

@interact(offset=(0, 100))
def draw(offset=0):
    figure = plt.figure(figsize=(5.12, 5.12), dpi=100)
    figure.add_axes((0, 0, 1, 1), xticks=[], yticks=[]).imshow(
        brighter(offset), cmap="gray", vmin=0, vmax=255
    )
    plt.show()
"""

# The clock runs in the page, and stops at the first task after the frame with the new picture.
WATCH = """() => {
    const picture = () => document.querySelector(".jp-OutputArea img, .present .output img");
    const frame = () => new Promise(requestAnimationFrame);
    const old = picture().src;
    window.latency = new Promise(done => document.addEventListener("keydown", async event => {
        while (!(picture()?.complete && picture().src !== old)) await frame();
        setTimeout(() => done((performance.now() - event.timeStamp) / 1000));
    }, {once: true, capture: true}));
}"""


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = driver.find_chromium(playwright)
        browser = playwright.chromium.launch(executable_path=path, args=driver.QUIET)
        work, pages = Path(folder, "work"), {}
        with driver.serving(work) as server:
            for name, source in {"ours": OURS, "plot": WITH_PLOT, "theirs": THEIRS}.items():
                page = pages[name] = browser.new_page(viewport={"width": 1280, "height": 1024})
                driver.run_new(page, server, f"lectures/{name}.ipynb", START, source)
                page.wait_for_selector(".jp-OutputArea img")
            for name in ("ours", "plot"):
                page = pages[f"live {name}"] = browser.new_page(viewport=SCREEN)
                page.goto(f"{server['url']}labkit/present/{name}?token={server['token']}")
                decks.wait_until_live(page)
            with contextlib.redirect_stdout(None):
                _slides.export([work / "lectures/ours.ipynb"], work / "slides", {})
            pages["file"] = browser.new_page(viewport=SCREEN)
            decks.open_deck(pages["file"], work / "slides/ours.html")
            # They take turns, so that a slow minute of the machine's slows them all.
            turns = [[*map(_press, pages.values())] for _ in range(PRESSES)]
    times = dict(zip(pages, map(statistics.median, zip(*turns, strict=True)), strict=True))
    yield speed("JupyterLab, 512 x 512", times["ours"], "interact", times["theirs"], target=4)
    yield speed("A frame from a file", times["file"], "interact", times["theirs"], target=5)
    yield speed("A live deck, 512 x 512", times["live ours"], "JupyterLab", times["ours"], target=1)
    yield speed("A live deck, with a plot", times["live plot"], "JupyterLab", times["plot"], 1)


def _press(page: Page) -> float:
    """Return the time from a key on the page's slider to the paint, in seconds."""
    is_lab = "/lab/" in page.url
    page.wait_for_timeout(400)  # until the last redraw has settled
    page.locator(".noUi-handle" if is_lab else "input").focus()
    page.evaluate(WATCH)
    page.keyboard.press("ArrowRight" if is_lab else "ArrowUp")
    return float(page.evaluate("window.latency"))
