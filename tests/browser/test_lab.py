import io
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser import decks, driver

expect.set_options(timeout=driver.PATIENCE)


def test_it_opens_on_the_index_behind_a_token_on_loopback(new_page, page, server):
    assert server["hostname"] in ("localhost", "127.0.0.1")
    assert new_page().request.get(server["url"] + "api/contents").status == 403
    page.goto(f"{server['url']}?token={server['token']}")
    expect(page.locator("h1", has_text="Image and speech processing")).to_be_visible()
    player = driver.scroll_to(page, "show.audio").locator("audio").first
    expect(player).to_have_js_property("duration", 4)  # stored sound plays: the copy is trusted


def test_lecture_04_comes_alive_and_is_saved_with_a_still(page, server):
    name = "lectures/04-companding-vs-lloyd-max.ipynb"
    driver.open_notebook(page, server, name)
    expect(driver.scroll_to(page, "def stepping").locator(".jp-RenderedImage img")).to_be_visible()
    driver.command(page, "notebook:run-all-cells")
    cell = driver.scroll_to(page, "def stepping")
    picture = cell.locator(".labkit-explorer img")
    before, address = picture.screenshot(), picture.get_attribute("src")
    cell.locator(".noUi-handle").first.press("ArrowLeft")
    expect(picture).not_to_have_attribute("src", address)
    assert picture.screenshot() != before

    driver.command(page, "docmanager:save")
    saved = Path(server["root_dir"], name).read_text(encoding="utf-8")
    assert '"version"' in saved  # JupyterLab's own addition, so this is its file
    assert "widget-view" not in saved
    assert '"output_type": "error"' not in saved


def test_a_slow_explorer_skips_positions_and_shows_its_error(page, server):
    function = """
import time, numpy as np
from labkit import show
calls = []
def slow(k=0):
    calls.append(k)
    time.sleep(0.5)
    if k == 30:
        raise RuntimeError(f"<b>{len(calls)}</b> calls")
    return np.full((8, 8), k)
show.explore(slow, k=(0, 30))"""
    driver.run_new(page, server, "slow.ipynb", function)
    page.locator(".noUi-handle").focus()
    for _ in range(30):
        page.keyboard.press("ArrowRight")
    message = page.locator(".labkit-explorer pre")
    expect(message).to_contain_text("RuntimeError: <b>")
    assert int(message.inner_text().split("<b>")[1].split("</b>")[0]) < 20
    expect(page.locator(".labkit-explorer img")).to_be_visible()


def test_an_explorer_that_hangs_says_busy_and_outlives_the_stop_button(page, server):
    function = """
import time, numpy as np
from labkit import show
def hang(k=0):
    while k == 1:
        time.sleep(0.05)
    return np.full((8, 8), k)
show.explore(hang, k=(0, 2))"""
    driver.run_new(page, server, "hang.ipynb", function)
    picture, status = page.locator(".labkit-explorer img"), page.locator("#jp-main-statusbar")
    address = picture.get_attribute("src")
    expect(status).to_contain_text("Idle")
    page.locator(".noUi-handle").press("ArrowRight")
    expect(status).to_contain_text("Busy")
    page.locator("jp-button[data-command='notebook:interrupt-kernel']").click()
    expect(status).to_contain_text("Idle")
    expect(page.locator(".labkit-explorer pre")).to_contain_text("stopped")
    page.locator(".noUi-handle").press("ArrowRight")
    expect(picture).not_to_have_attribute("src", address)
    expect(page.locator(".labkit-explorer pre")).to_have_count(0)


@pytest.mark.parametrize("ending", ["shutdown", "restartKernel"])
def test_widgets_say_so_when_their_kernel_has_ended(page, server, ending):
    code = """import numpy as np
from labkit import show
show.explore(lambda k=0: np.full((8, 8), k), k=(0, 2))
show.picker("image")"""
    driver.run_new(page, server, f"{ending}.ipynb", code)
    choose = page.get_by_role("button", name="Choose a file")
    expect(choose).to_be_enabled()
    page.evaluate(f"jupyterapp.shell.currentWidget.sessionContext.{ending}()")
    page.wait_for_function(
        """() => getComputedStyle(document.querySelector(".labkit-explorer"), "::before")
            .content.includes("Run this cell again")"""
    )
    with page.expect_file_chooser() as chooser:
        choose.click()
    chooser.value.set_files(Path(__file__).parents[1] / "data/p3.heic")
    expect(page.locator(".labkit-picker")).to_contain_text("Run this cell again")


def test_the_viewer_draws_a_mask_on_its_own_scale(page, server):
    code = "import numpy as np\nfrom labkit import show\nshow.viewer(1 - np.eye(60, dtype=int))"
    driver.run_new(page, server, "mask.ipynb", code)
    expect(page.locator(".labkit-viewer")).to_contain_text("Zoom")
    seen = Image.open(io.BytesIO(page.locator(".labkit-viewer canvas").screenshot()))
    assert 0 < np.mean(np.asarray(seen.convert("L")) < 50) < 0.05


@pytest.mark.parametrize(("ratio", "side"), [(1, 1), (2, 2), (1.25, 1), (1.5, 1)])
def test_a_checkerboard_stays_one_in_a_narrow_window(new_page, server, ratio, side):
    page = new_page(width=800, ratio=ratio)
    driver.run_new(
        page,
        server,
        f"board-{ratio}.ipynb",
        "import numpy as np; from labkit import show\n"
        "board = 255 * (np.indices((100, 900)).sum(axis=0) % 2)",
        "show.image(board, exact=True)",
        "show.explore(lambda k: show.image(board, exact=True), k=(0, 1))",
    )
    for selector in (".jp-RenderedImage img", ".labkit-explorer img"):
        expect(page.locator(selector)).to_have_js_property("naturalHeight", 116)
        box = page.locator(selector).bounding_box()
        screen = np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("L"))
        top, left = round(ratio * box["y"]) + 20 * side, round(ratio * box["x"]) + 20 * side
        patch = screen[top : top + 60 * side : side, left : left + 250 * side : side].astype(int)
        assert (np.abs(np.diff(patch, axis=0)) == 255).all()
        assert (np.abs(np.diff(patch, axis=1)) == 255).all()


def test_the_terminal_knows_the_labkit_command(page, server):
    driver.open_notebook(page, server, "index.ipynb")
    assert driver.in_terminal(page, server["root_dir"], "labkit --version").startswith("labkit, v")


def test_the_viewer_shows_values_and_keeps_its_panels_together(page, server):
    code = """import numpy as np
from labkit import show
A = np.add.outer(np.arange(40), 3 * np.arange(60))
show.viewer({"<b>A</b>": A, "B": A + 0.5})"""
    driver.run_new(page, server, "viewer.ipynb", code)
    viewer = page.locator(".labkit-viewer")
    first, second, readout = (
        viewer.locator("canvas").first,
        viewer.locator("canvas").nth(1),
        viewer.locator("output"),
    )

    def pointed(canvas):
        canvas.hover(position={"x": 100, "y": 80})
        i, j, a, b = re.fullmatch(
            r"\[(\d+), (\d+)\] <b>A</b>: (\S+) · B: (\S+).*", readout.inner_text()
        ).groups()
        assert (float(a), float(b)) == (int(i) + 3 * int(j), int(i) + 3 * int(j) + 0.5)
        return int(i), int(j)

    start = pointed(first)
    for _ in range(6):
        page.mouse.wheel(0, -120)
    expect(viewer).to_contain_text("Zoom 32")
    assert pointed(first) == pointed(second) == start
    digits = np.asarray(Image.open(io.BytesIO(first.screenshot())).convert("L"))
    assert digits.max() > 200 > 100 > np.median(digits)
    page.mouse.down()
    page.mouse.move(second.bounding_box()["x"] + 100 + 64, second.bounding_box()["y"] + 80)
    page.mouse.up()
    assert pointed(first) == (start[0], start[1] - 2)
    viewer.get_by_label("Difference").check()
    pointed(first)
    expect(readout).to_contain_text("B − <b>A</b>: 0.5")
    driver.command(page, "docmanager:save")
    saved = Path(server["root_dir"], "viewer.ipynb").read_text(encoding="utf-8")
    assert "image/png" in saved
    assert "widget-view" not in saved


def test_an_exported_halftone_is_exact_in_its_file_and_on_the_contact_sheet(
    new_page, labkit, write_notebook, tmp_path
):
    code = """import numpy as np
from labkit import show
from labkit.image import halftone
show.image(halftone.screen(np.full((90, 900), 128), halftone.bayer(2)), exact=True, name="board")"""
    assert labkit("figures", write_notebook("a", code), "--out", "out").returncode == 0
    printed = np.asarray(Image.open(tmp_path / "out/a/board.png").convert("L"))
    page = new_page(width=700)
    page.goto((tmp_path / "out/index.html").as_uri())
    box = page.locator("img").bounding_box()
    screen = np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("L"))
    for pixels in (printed[::3, ::3], screen[round(box["y"]) :, round(box["x"]) :]):
        patch = pixels[20:80, 20:500].astype(int)
        assert (np.abs(np.diff(patch, axis=0)) == 255).all()
        assert (np.abs(np.diff(patch, axis=1)) == 255).all()


def test_an_explorers_player_follows_its_slider(page, server):
    function = """
import numpy as np
from labkit import show
def tone(seconds=1):
    show.plot(None, [0, seconds])
    show.audio(np.zeros(8000 * seconds), 8000)
show.explore(tone, seconds=(1, 2))"""
    driver.run_new(page, server, "sound.ipynb", function)
    expect(page.locator(".labkit-explorer audio")).to_have_js_property("duration", 1)
    page.locator(".noUi-handle").press("ArrowRight")
    expect(page.locator(".labkit-explorer audio")).to_have_js_property("duration", 2)


def test_a_deck_is_one_click_from_the_index(page, server):
    driver.open_notebook(page, server, "index.ipynb")
    with page.expect_popup() as deck:
        driver.scroll_to(page, "# Link to each").get_by_role("link", name="03").click()
    expect(deck.value.locator("section.present h1")).to_contain_text("Uniform quantization")
    decks.wait_until_live(deck.value)
