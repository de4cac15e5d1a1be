"""The worker: it reads pickled jobs, and writes a line of JSON for each message that it finds."""

import faulthandler
import json
import os
import pickle
import signal
import sys
import tempfile
import traceback
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any, TextIO

from labkit.homework._ownership import is_own
from labkit.homework.diagnosis import _job, _rules, _sandbox
from labkit.homework.diagnosis._inquiry import Inquiry
from labkit.homework.diagnosis._worker import MOST_SECONDS
from labkit.homework.grading import _display
from labkit.homework.grading._verdict import Message

_IDLE_SECONDS = 900  # after which the worker ends, and gives its memory back


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # an interrupt is the kernel's to answer
    jobs = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "w", encoding="ascii")
    # Whatever the student's code reads or prints must not touch those two.
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    _send(replies, pid=os.getpid())

    while True:
        _end_after(_IDLE_SECONDS)
        try:
            job, folder = pickle.load(jobs)
        except EOFError:  # the kernel has ended
            return
        _end_after(2 * MOST_SECONDS)  # in case the kernel is no longer there to see to it
        fault = ""
        try:
            with _sandbox.confined(folder):
                for message in _messages(job):
                    _send(replies, message=asdict(message))
        except Exception:
            fault = traceback.format_exc()
        os.chdir(tempfile.gettempdir())
        _forget_own_modules()
        _send(replies, done=True, fault=fault)


def _messages(job: _job.Job) -> Iterator[Message]:
    problem, results = _job.unpacked(job)

    def load_answer() -> Any:
        return pickle.loads(job.answer) if job.answer else None

    with _display.checking():
        yield from _rules.messages(Inquiry(problem, job.name, results), load_answer)


def _send(replies: TextIO, **reply: Any) -> None:
    print(json.dumps(reply), file=replies, flush=True)


def _end_after(seconds: float) -> None:
    """Set a timer that ends this process, even while a library's loop has the interpreter."""
    faulthandler.dump_traceback_later(seconds, exit=True)


def _forget_own_modules() -> None:
    """Drop the modules that the student wrote, since they may have changed by the next job."""
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if isinstance(file, str) and file.endswith(".py") and is_own(file):
            del sys.modules[name]


if __name__ == "__main__":
    main()
