"""The kernel's side of the worker: the process in which changed copies of an answer run.

A changed copy can do anything, so the kernel watches the worker, and kills it at a limit of memory
or time. The worker sends better and better messages, and the last that has come is the one shown.
It is started by the first failure, and then kept for the next.
"""

import json
import logging
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil

from labkit.homework._problems import Function
from labkit.homework.diagnosis import _job
from labkit.homework.grading._verdict import Message, Verdict

MOST_BYTES = 1_000_000_000
MOST_SECONDS = 20

_WATCH_EVERY = 0.005  # seconds
_SETTINGS = {
    "MPLBACKEND": "agg",
    # The inputs are small, and each further thread would cost memory.
    "OPENBLAS_NUM_THREADS": "1",
    "NUMBA_NUM_THREADS": "1",
}

_log = logging.getLogger("labkit.homework")
_worker: "_Worker | None" = None


def diagnose(problem: Function, answer: Any, verdict: Verdict) -> Message:
    """Return the best message that the worker finds within its limits."""
    global _worker
    messages = [verdict.message]
    try:
        if _worker is None or not _worker.is_alive():
            _worker = _Worker()
        _worker.run(_job.packed(problem, answer, verdict), messages.append)
    except (Exception, KeyboardInterrupt):  # the student still gets a verdict and a failing input
        _log.info("The diagnosis of %s ended early.", verdict.problem, exc_info=True)
    return messages[-1]


class _Worker:
    """A process that takes pickled jobs, and answers in lines of JSON. See ``__main__``."""

    def __init__(self) -> None:
        path = os.pathsep.join(_job.search_path())
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "labkit.homework.diagnosis"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=tempfile.gettempdir(),
            env={**os.environ, **_SETTINGS, "PYTHONPATH": path},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._watched = psutil.Process(self._process.pid)
        self._last_reply: dict[str, Any] = {}

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(self, job: _job.Job, receive: Callable[[Message], None]) -> None:
        """Have a job done in an empty folder, and raise an error unless it comes to its end."""
        with tempfile.TemporaryDirectory(prefix="labkit-", ignore_cleanup_errors=True) as folder:
            self._last_reply = {}
            talk = threading.Thread(target=self._talk, args=(job, folder, receive), daemon=True)
            talk.start()
            try:
                self._watch(talk)
            finally:
                if "done" not in self._last_reply:
                    self._kill()
        if "done" not in self._last_reply:
            raise RuntimeError("The worker has died.")
        if self._last_reply["fault"]:
            raise RuntimeError(self._last_reply["fault"])

    def _talk(self, job: _job.Job, folder: str, receive: Callable[[Message], None]) -> None:
        """Send a job, and pass the replies on. Both may block, so this has a thread of its own."""
        jobs, replies = self._process.stdin, self._process.stdout
        assert jobs and replies
        with suppress(OSError, ValueError, psutil.Error):  # the worker has died, or was killed
            pickle.dump((job, folder), jobs)
            jobs.flush()
            for line in replies:
                self._last_reply = reply = json.loads(line)
                if "pid" in reply:  # on Windows, a virtual environment's Python only launches it
                    self._watched = psutil.Process(reply["pid"])
                elif "message" in reply:
                    receive(Message(**reply["message"]))
                else:
                    return

    def _watch(self, talk: threading.Thread) -> None:
        deadline = time.monotonic() + MOST_SECONDS
        while talk.is_alive():
            if time.monotonic() > deadline:
                raise TimeoutError(f"The worker has run for {MOST_SECONDS} seconds.")
            if self._watched.memory_info().rss > MOST_BYTES:
                raise MemoryError(f"The worker has grown beyond {MOST_BYTES} bytes.")
            talk.join(_WATCH_EVERY)

    def _kill(self) -> None:
        with suppress(psutil.Error):
            self._watched.kill()
        self._process.kill()
        self._process.wait()
