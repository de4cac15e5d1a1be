"""A widget from one JavaScript file, which asks its kernel for what it needs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

Answer = Callable[[dict[str, Any], list[Any]], tuple[dict[str, Any], list[bytes]]]

_HERE = Path(__file__).parent


def widget(script: str, answer: Answer, **settings: Any) -> Any:
    """Return a widget whose script gets ``settings``, and sends requests to ``answer``."""
    import anywidget
    import traitlets

    class Scripted(anywidget.AnyWidget):
        _esm = "\n".join(
            (_HERE / name).read_text(encoding="utf-8") for name in ("widget.js", script)
        )
        _css = (_HERE / "widget.css").read_text(encoding="utf-8")
        given = traitlets.Dict(settings).tag(sync=True)

    def reply(own: Any, request: dict[str, Any], buffers: list[Any]) -> None:
        try:
            content, attached = answer(request, buffers)
        except Exception as error:  # JupyterLab would hide it, and the page would wait for ever
            content = {"error": f"{type(error).__name__}: {error}"}
            attached = []
        own.send({**content, "id": request["id"]}, attached)

    made = Scripted()
    made.on_msg(reply)
    return made
