"""Keeping a checked function off the screen, and away from the notebook's state."""

import random
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from types import ModuleType
from typing import Any

import numpy as np

# matplotlib really draws. These would wait for a window, or overwrite the student's saved figure
# with one of the check's inputs, and none of them returns anything.
_PYPLOT_OUTPUT = ("show", "pause", "savefig")


@contextmanager
def checking() -> Iterator[None]:
    """For a whole check: display nothing, and leave the global random generators as they were."""
    with ExitStack() as stack:
        if capture := sys.modules.get("IPython.utils.capture"):
            stack.enter_context(capture.capture_output(stdout=False, stderr=False))
        if show := sys.modules.get("labkit.show"):
            stack.enter_context(_switched_off(show, filter(str.islower, show.__all__)))

        # Seeded, they give an answer that uses them the same verdict each time.
        legacy: Any = np.random
        stack.callback(random.setstate, random.getstate())
        stack.callback(legacy.set_state, legacy.get_state())
        random.seed(0)
        legacy.seed(0)
        yield


@contextmanager
def unseen_figures() -> Iterator[None]:
    """For one call: let pyplot start with no figures, and close those that it then has."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    # pyplot has no public way to set figures aside. Its backends use this register too.
    register = sys.modules["matplotlib._pylab_helpers"].Gcf.figs if pyplot else {}
    set_aside = register.copy()
    register.clear()
    try:
        with _switched_off(pyplot, _PYPLOT_OUTPUT) if pyplot else nullcontext():
            yield
    finally:
        pyplot = sys.modules.get("matplotlib.pyplot")  # the call itself may have imported it
        if pyplot and pyplot.get_fignums():
            pyplot.close("all")
        register.update(set_aside)


@contextmanager
def _switched_off(module: ModuleType, names: Iterable[str]) -> Iterator[None]:
    real = {name: getattr(module, name) for name in names}
    vars(module).update(dict.fromkeys(real, _nothing))
    try:
        yield
    finally:
        vars(module).update(real)


def _nothing(*_: Any, **__: Any) -> AbstractContextManager[None]:
    return nullcontext()  # for "with show.figure():"
