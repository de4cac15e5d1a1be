"""The line between a notebook's page and its kernel."""

import asyncio
from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection

_UNNOTICED = 0.25  # seconds


class CalmConnection(ZMQChannelsWebsocketConnection):
    """Tells the page that a widget keeps the kernel busy only if that lasts.

    Otherwise JupyterLab's indicators flicker at each step of a slider, and redrawing them holds
    up the new picture. Every "idle" goes through, since widgets wait for those.
    """

    _held: asyncio.TimerHandle | None = None

    def handle_outgoing_message(self, stream: str, outgoing_msg: list[Any]) -> None:
        send, unpack = super().handle_outgoing_message, self.session.unpack
        _, (_signature, header, parent, _, content, *_) = self.session.feed_identities(outgoing_msg)
        if unpack(header).get("msg_type") == "status":
            self._drop_held()
            is_busy = unpack(content).get("execution_state") == "busy"
            if is_busy and unpack(parent).get("msg_type") == "comm_msg":
                loop = asyncio.get_running_loop()
                self._held = loop.call_later(_UNNOTICED, send, stream, outgoing_msg)
                return
        send(stream, outgoing_msg)

    def disconnect(self) -> None:  # type: ignore[override]
        self._drop_held()
        super().disconnect()

    def _drop_held(self) -> None:
        if self._held:
            self._held.cancel()
