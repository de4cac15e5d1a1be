"""Real JupyterLab in Chromium, on loopback. The tests and the benchmarks share this."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import nbformat
from playwright.sync_api import expect

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
QUIET += ["--disable-gpu"]  # an imitated one only costs time
QUIET += ["--no-proxy-server"]  # and the rules leave no host but this one
QUIET += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"]
PATIENCE = 90_000  # ms


def find_chromium(playwright, *preferred):
    """Return the browser in LABKIT_CHROMIUM, one on the PATH or Playwright's own, or None."""
    names = [os.environ.get("LABKIT_CHROMIUM"), *preferred]
    names += ["chromium", "chromium-browser", "google-chrome"]
    found = (shutil.which(name) for name in [*names, playwright.chromium.executable_path] if name)
    return next(filter(None, found), None)


@contextmanager
def serving(folder, *options, present=False):
    """Run ``labkit lab`` on a work folder, apart from the user's Jupyter; yield what it reports.

    With ``present``, run that command instead, beside the folder, whose name must be my-course.
    """
    private = Path(folder).parent / "jupyter"
    kinds = ("DATA", "CONFIG", "RUNTIME")
    environment = {**os.environ, **{f"JUPYTER_{k}_DIR": str(private / k) for k in kinds}}
    jupyter = ["--no-browser", "--allow-root", "--expose-app-in-browser"]
    words = ["present"] if present else ["lab", str(folder)]
    command = [sys.executable, "-m", "labkit", *words, *options, "--", *jupyter]
    private.mkdir(parents=True, exist_ok=True)
    with (private / "log").open("w") as log:
        server = subprocess.Popen(
            command, cwd=private.parent, env=environment, stdout=log, stderr=log
        )
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while "To access the server" not in (private / "log").read_text():
            assert server.poll() is None, (private / "log").read_text()
            assert time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        facts = json.loads(next((private / "RUNTIME").glob("jpserver-*.json")).read_text())
        yield {**facts, "log": private / "log"}
    finally:
        server.terminate()
        try:
            server.wait(60)
        finally:
            server.kill()


def open_notebook(page, server, name):
    """Open a notebook by itself, and wait for its kernel. A page that has JupyterLab keeps it."""
    page.set_default_timeout(PATIENCE)
    if page.url.startswith(f"{server['url']}lab"):
        page.evaluate(
            """async path => {
                await jupyterapp.restored;
                for (const widget of [...jupyterapp.shell.widgets("main")]) widget.dispose();
                await jupyterapp.commands.execute("docmanager:open", {path});
            }""",
            name,
        )
    else:
        page.goto(f"{server['url']}lab/tree/{name}?reset&token={server['token']}")
    wait_for_notebook(page, name)


def wait_for_notebook(page, name):
    """Wait until a notebook is in front, and has its kernel."""
    page.wait_for_function(
        """name => {
            const panel = window.jupyterapp?.shell.currentWidget;
            const kernel = panel?.sessionContext?.session?.kernel;
            return panel?.context?.path === name && kernel?.connectionStatus === "connected";
        }""",
        arg=name,
    )
    page.wait_for_selector("#jupyterlab-splash", state="detached")


def command(page, name):
    """Do what a menu entry does, and wait for it to end."""
    page.evaluate("async name => { await jupyterapp.commands.execute(name); }", name)


def run_new(page, server, name, *sources):
    """Write a notebook of code cells into the work folder, open it and run it."""
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata=kernel)
    nbformat.write(notebook, Path(server["root_dir"], name))
    open_notebook(page, server, name)
    command(page, "notebook:run-all-cells")


def scroll_to(page, text):
    """Return the first cell that is the text, or else holds it, in view. No others are drawn."""
    page.evaluate(
        """async text => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const sources = notebook.widgets.map(cell => cell.model.sharedModel.source);
            const whole = sources.indexOf(text);
            const n = whole >= 0 ? whole : sources.findIndex(source => source.includes(text));
            if (n < 0) throw new Error(`no cell holds ${text}`);
            notebook.activeCellIndex = n;
            notebook.deselectAll();
            await notebook.scrollToItem(n, "start");
        }""",
        text,
    )
    panel = page.evaluate("jupyterapp.shell.currentWidget.id")  # other tabs count as visible too
    cell = page.locator(f"[id='{panel}'] .jp-Cell.jp-mod-active")
    expect(cell).to_be_visible(timeout=PATIENCE)
    return cell


def in_terminal(page, folder, line):
    """Type a command into a new terminal, which starts in ``folder``, and return what it said."""
    answer = Path(folder, "answer.txt")
    command(page, "terminal:create-new")
    for _ in range(30):  # keys are lost until the shell has started
        if not answer.exists():
            page.locator(".xterm-screen").click()
            page.keyboard.type(f"\n{line} > said.txt 2>&1; mv said.txt '{answer}'\n")
            page.wait_for_timeout(2000)
    return answer.read_text()
