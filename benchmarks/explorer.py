"""From key press to paint in Chromium: an explorer, and ``interact`` with matplotlib."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks._measure import Row, speed
from tests.browser import driver

PRESSES = 41

START = """
from labkit import data, show
A = data.gray("camera")
def brighter(offset=0):
    return (A + 1.0 * offset).clip(0, 255)
"""
OURS = "show.explore(brighter, offset=(0, 100))"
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
    const picture = () => document.querySelector(".jp-OutputArea img");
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
        medians = []
        with driver.serving(Path(folder, "work")) as server:
            for name, source in {"ours": OURS, "theirs": THEIRS}.items():
                page = browser.new_page(viewport={"width": 1280, "height": 1024})
                driver.run_new(page, server, f"{name}.ipynb", START, source)
                page.wait_for_selector(".jp-OutputArea img")
                medians.append(statistics.median(_latency(page) for _ in range(PRESSES)))
                page.close()
    yield speed("Key press to paint, 512 x 512", medians[0], "interact", medians[1], target=4)


def _latency(page: Page) -> float:
    page.wait_for_timeout(500)  # until the last redraw has settled
    page.locator(".noUi-handle").focus()
    page.evaluate(WATCH)
    page.keyboard.press("ArrowRight")
    return float(page.evaluate("window.latency"))
