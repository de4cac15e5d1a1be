"""A pytest plugin for what nbval cannot see: the pictures, and the explorers beyond their start.

It looks at nbval's own run, which spares running each notebook a second time.
"""

import base64
import io

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import uniform_filter

TOLERANCE = 12
"""The most that the mean of any 5 x 5 pixels may change, of 255. A moved curve changes it by 80."""

# This runs after the last cell, as a reader's sliders do, so it also finds an explorer whose
# variables a later cell has taken over.
SWEEP = """
import itertools, warnings
from labkit.show import _explorer, _render

warnings.simplefilter("error")
for name, explorer in _explorer.LIVE.items():
    _, still = _render.for_explorer(explorer.layout(), {})
    assert still == bytes(explorer.picture.value), f"{name} has changed since its own cell ran"
    controls = list(explorer.controls.values())
    for control in controls:
        control.widget.unobserve(explorer.redraw, "value")
    ends = [{0, len(control.values) - 1} for control in controls]
    first = [control.widget.value for control in controls]
    positions = list(itertools.product(*ends))
    for n, control in enumerate(controls):
        if not type(control.widget).__name__.endswith("Slider"):  # every choice is an end
            positions += [(*first[:n], k, *first[n + 1 :]) for k in range(len(control.values))]
    views = set()
    for position in dict.fromkeys(positions):
        for control, index in zip(controls, position):
            control.widget.value = index
        explorer.redraw()
        assert not explorer.message.value, (name, position, explorer.message.value)
        views.add(bytes(explorer.picture.value))
        if len(views) == 3 or position == positions[-1]:
            _, fresh = _render.for_explorer(explorer.layout(), {})
            assert bytes(explorer.picture.value) == fresh, f"{name} keeps part of an earlier frame"
    assert len(views) > 1, f"{name} ignores its controls"
assert len(_explorer.LIVE) == expected, "each needs a name of its own"
"""


def pictures(bundles):
    files = [v for bundle in bundles for k, v in bundle.items() if k.startswith("image/")]
    return [np.asarray(Image.open(io.BytesIO(base64.b64decode(f))).convert("RGB")) for f in files]


def change(a, b):
    if a.shape != b.shape:
        return np.inf
    return np.abs(uniform_filter(a.astype(float) - b, (5, 5, 1))).max()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    yield
    if getattr(item, "test_outputs", None) is None:  # it is no cell of a notebook
        return
    was, now = (
        pictures(output.get("data", {}) for output in outputs)
        for outputs in (item.cell.outputs, item.test_outputs)
    )
    if max((change(a, b) for a, b in zip(was, now, strict=True)), default=0) > TOLERANCE:
        pytest.fail("A figure looks different from the stored one.", pytrace=False)
    if item.cell is [cell for cell in item.parent.nb.cells if cell.cell_type == "code"][-1]:
        names = {"expected": item.path.read_text(encoding="utf-8").count('"kind": "explorer"')}
        code = f"exec({SWEEP!r}, {names})"  # apart from the lecture's names
        reply = item.parent.kernel.kc.execute(code, reply=True, timeout=600)["content"]
        if reply["status"] != "ok":
            pytest.fail(f"An explorer: {reply['ename']}: {reply['evalue']}", pytrace=False)
