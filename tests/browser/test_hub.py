"""A real JupyterHub on loopback, with the documented configuration and a test's own login."""

import os
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser import decks, driver

ROOT = Path(__file__).parents[2]
HUB = ROOT / ".venv-hub/bin/jupyterhub"
LECTURE = "lectures/01-histograms.ipynb"
FOR_THE_TEST = """
load_subconfig({documented!r})
c.JupyterHub.authenticator_class = "dummy"
c.DummyAuthenticator.allow_all = True
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {homes!r}
c.JupyterHub.bind_url = "http://127.0.0.1:{0}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{1}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{2}"
c.Spawner.environment |= {{"PYTHONPATH": {path!r}, "OPENBLAS_NUM_THREADS": "1"}}
c.Spawner.args += ["--allow-root", "--LabApp.expose_app_in_browser=True"]
"""


@pytest.fixture
def hub(tmp_path):
    """Yield the hub's address. It serves a copy of the course, which the test may update."""
    if not HUB.exists():
        give_up = pytest.fail if os.environ.get("LABKIT_NEED_EXTRAS") else pytest.skip
        give_up("There is no .venv-hub. .ci/run makes it.")
    for part in ("labkit", "notebooks"):
        shutil.copytree(ROOT / part, tmp_path / "course" / part)
    with ExitStack() as stack:
        sockets = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
        ports = [each.getsockname()[1] for each in sockets]
    settings = FOR_THE_TEST.format(
        *ports,
        documented=str(ROOT / "deploy/jupyterhub_config.py"),
        homes=str(tmp_path / "{username}"),
        path=os.pathsep.join([str(tmp_path / "course"), os.environ["PYTHONPATH"]]),
    )
    (tmp_path / "jupyterhub_config.py").write_text(settings)
    log = tmp_path / "log"
    with log.open("w") as file:
        process = subprocess.Popen([HUB], cwd=tmp_path, stdout=file, stderr=file)
    try:
        deadline = time.monotonic() + driver.PATIENCE / 1000
        while "JupyterHub is now running" not in log.read_text():
            assert process.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield f"http://127.0.0.1:{ports[0]}"
    finally:
        process.terminate()
        process.wait(60)


def log_in(page, hub, user):
    page.set_default_timeout(driver.PATIENCE)
    page.goto(hub)
    page.get_by_label("Username").fill(user)
    page.get_by_label("Password").press("Enter")
    wait_for_the_index(page)


def wait_for_the_index(page):
    title = page.locator("h1", has_text="Image and speech processing")
    expect(title).to_be_visible(timeout=2 * driver.PATIENCE)


def present_from_the_index(page, server):
    index = page.context.new_page()
    driver.open_notebook(index, server, "index.ipynb")
    with index.expect_popup() as opened:
        driver.scroll_to(index, "# Link to each").get_by_role("link", name="03").click()
    deck = opened.value
    decks.wait_until_live(deck)
    assert deck.url.startswith(f"{server['url']}labkit/present/03-")
    decks.move_each_control(decks.to_explorer(deck))
    with deck.expect_popup() as speaker:
        deck.keyboard.press("s")
    preview = speaker.value.frame_locator("#current-slide iframe").locator("section.present")
    expect(preview).to_contain_text("Try it", timeout=driver.PATIENCE)
    for each in (speaker.value, deck, index):
        each.close()


def test_two_students_get_their_own_copies_and_keep_their_edits(new_page, hub, tmp_path):
    pages = {"first": new_page(), "second": new_page()}
    for user, page in pages.items():
        log_in(page, hub, user)
        server = {"url": f"{hub}/user/{user}/", "token": ""}
        driver.open_notebook(page, server, LECTURE)
        driver.command(page, "notebook:run-all-cells")
        expect(driver.scroll_to(page, "show.explore").locator(".labkit-explorer")).to_be_visible()
        if user == "second":
            present_from_the_index(page, server)
        if user == "first":
            cell = "jupyterapp.shell.currentWidget.content.widgets[0].model.sharedModel"
            page.evaluate(f"{cell}.setSource('# My own notes')")
            driver.command(page, "docmanager:save")
            said = driver.in_terminal(page, tmp_path / user, "labkit hand-in --help")
            assert said.startswith("Usage: labkit hand-in")
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(f"{hub}/hub/home")
        page.get_by_role("button", name="Stop My Server").click()
        expect(page.get_by_role("button", name="Start My Server")).to_be_enabled()

    newer = nbformat.read(ROOT / "notebooks" / LECTURE, 4)
    newer.cells[0].source = "# The next edition"
    for name in (LECTURE, "lectures/99-new.ipynb"):
        nbformat.write(newer, tmp_path / "course/notebooks" / name)
    for page in pages.values():
        page.goto(f"{hub}/hub/spawn")
        wait_for_the_index(page)

    def first_cell(user, name):
        return nbformat.read(tmp_path / user / "my-course" / name, 4).cells[0].source

    assert first_cell("first", LECTURE) == "# My own notes"
    assert first_cell("second", LECTURE) == "# The next edition"
    assert {first_cell(user, "lectures/99-new.ipynb") for user in pages} == {"# The next edition"}
    assert not (tmp_path / "first/my-course/solutions").exists()
    assert pages["second"].request.get(f"{hub}/user/first/api/contents").status == 403
