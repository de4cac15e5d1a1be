import asyncio
import json

import pytest
from jupyter_client.session import Session
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection

from labkit.course import _connection


@pytest.mark.parametrize(
    ("request_type", "events", "heard"),
    [
        ("comm_msg", "busy picture idle pause", "picture idle"),
        ("comm_msg", "busy pause picture idle", "busy picture idle"),
        ("comm_msg", "busy idle busy idle busy pause", "idle idle busy"),
        ("comm_msg", "busy close pause", ""),
        ("execute_request", "busy picture idle", "busy picture idle"),
    ],
)
def test_a_page_hears_of_a_busy_widget_only_if_that_lasts(monkeypatch, request_type, events, heard):
    sent, session, base = [], Session(), ZMQChannelsWebsocketConnection
    monkeypatch.setattr(base, "handle_outgoing_message", lambda _, __, parts: sent.append(parts))
    monkeypatch.setattr(base, "disconnect", lambda _: None)

    async def play():
        line = _connection.CalmConnection(session=session)
        for event in events.split():
            if event == "pause":
                await asyncio.sleep(1.1 * _connection._UNNOTICED)
            elif event == "close":
                line.disconnect()
            else:
                kind = "comm_msg" if event == "picture" else "status"
                message = session.msg(kind, {"execution_state": event}, session.msg(request_type))
                line.handle_outgoing_message("iopub", session.serialize(message, ident=b"topic"))

    asyncio.run(play())
    assert [json.loads(parts[-1])["execution_state"] for parts in sent] == heard.split()
