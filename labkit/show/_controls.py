"""An explorer's controls, from their short descriptions."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import ipywidgets
import numpy as np
import traitlets

from labkit._support._errors import UserError

_MOST_BUTTONS = 4


class _Slider(ipywidgets.SelectionSlider):  # type: ignore[misc]
    """Its moves are not echoed to the page, where the echo would hold up the new picture."""

    index = traitlets.Int(0).tag(sync=True, echo_update=False)


@dataclass(frozen=True)
class Control:
    """A widget whose value is an index into ``values``, which may then be of any type."""

    widget: Any
    values: list[Any]

    def described(self) -> dict[str, Any]:
        """Return what a deck needs to build the same control."""
        kinds = {_Slider: "slider", ipywidgets.ToggleButtons: "buttons"}
        return {
            "name": self.widget.description,
            "kind": kinds.get(type(self.widget), "menu"),
            "labels": [label for label, _ in self.widget.options],
            "start": self.widget.value,
        }


def controls_for(function: Callable[..., Any], described: Mapping[str, Any]) -> dict[str, Control]:
    """Return a control for each description, set to the function's default if it has one."""
    signature = inspect.signature(function)
    try:
        signature.bind(**described)
    except TypeError as error:
        raise UserError(f"The controls do not fit the function {signature}: {error}.") from None
    defaults = {name: parameter.default for name, parameter in signature.parameters.items()}
    return {
        name: _control(name, choices, defaults.get(name, inspect.Parameter.empty))
        for name, choices in described.items()
    }


def _control(name: str, choices: Any, default: Any) -> Control:
    labels, values = _options(name, choices)
    is_slider = all(_is_number(v) for v in values) and not isinstance(choices, Mapping)
    if default is inspect.Parameter.empty:
        default = choices if isinstance(choices, bool) else values[0]
    if is_slider and _is_number(default):
        start = int(np.argmin([abs(v - default) for v in values]))
    else:
        same = (v is default or np.array_equal(v, default) for v in values)
        start = next((n for n, found in enumerate(same) if found), 0)
    shared = {
        "options": list(zip(labels, range(len(values)), strict=True)),
        "value": start,
        "description": name.replace("_", " "),
        "style": {"description_width": "initial"},
    }
    if is_slider:
        widget = _Slider(**shared, layout={"width": "24em"})
    elif len(values) <= _MOST_BUTTONS:
        widget = ipywidgets.ToggleButtons(**shared)
        widget.style.button_width = "auto"
    else:
        widget = ipywidgets.Dropdown(**shared, layout={"width": "auto"})
    widget.layout.margin = "2px 1.5em 2px 2px"
    return Control(widget, values)


def _options(name: str, choices: Any) -> tuple[list[str], list[Any]]:
    if isinstance(choices, bool):
        return ["off", "on"], [False, True]
    if isinstance(choices, Mapping) and choices:
        return [str(label) for label in choices], list(choices.values())
    if isinstance(choices, tuple) and len(choices) in (2, 3) and all(map(_is_number, choices)):
        choices = _steps(*choices)
    if not isinstance(choices, list | tuple | range | np.ndarray) or len(choices) == 0:
        raise UserError(
            f"{name}={choices!r} describes no control. "
            "Give (low, high), (low, high, step), a list, a dictionary, or True or False."
        )
    values = choices.tolist() if isinstance(choices, np.ndarray) else list(choices)
    return [f"{v:g}" if _is_number(v) else str(v) for v in values], values


def _steps(low: Any, high: Any, step: Any = None) -> list[Any]:
    """Return the values of a slider: whole numbers if its ends and its step are."""
    if step is None:
        whole = isinstance(low + high, Integral)
        step = 1 if whole else (high - low) / 100
    if step <= 0 or high < low:
        return []
    return [round(low + n * step, 10) for n in range(int((high - low) / step + 1e-9) + 1)]


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
