"""A check leaves the kernel, its variables and the student's files alone, whatever the answer."""

import os
import subprocess
import sys
import textwrap
import threading
import time

import matplotlib.pyplot as plt
import numba
import numpy as np
import psutil
import pytest

from labkit.homework import _history, check
from labkit.homework.diagnosis import _worker
from labkit.homework.grading._limits import CHECK_BYTES
from tests.homework.solutions import defined, message

ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="no other system enforces the limit")
RIGHT = """
def median(signal, size):
    wide = np.pad(signal, size // 2, "edge")
    out = np.zeros(len(signal))
    for n in range(len(signal)):
        out[n] = np.sort(wide[n : n + size])[size // 2]
    EXTRA
    return out
""".lstrip()
WRONG = RIGHT.replace("range(len(signal))", "range(len(signal) - 1)")
SYMPTOM = "Your function leaves the last entry at 0"
INPUT = "median(np.array([-48, -51]) / 4, 1): expected [-12, -12.75], got [-12, 0]"
LINE = "Look at line 4, where a bound is off by one"


def answer(source, extra="pass", **variables):
    source = source.replace("    EXTRA", textwrap.indent(extra, "    "))
    return defined(source, {"np": np, "os": os, "__name__": "__main__", **variables})["median"]


def in_a_script(tmp_path, source):
    """Run a file that has no __main__ guard, and return what it prints."""
    (tmp_path / "mine.py").write_text(textwrap.dedent(source))
    done = subprocess.run([sys.executable, "mine.py"], cwd=tmp_path, capture_output=True, text=True)
    assert not done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "extra",
    [
        "plt.imshow(out[None]); plt.clim(0, 255); plt.colorbar().set_label('x'); plt.show()",
        "plt.plot(out)[0].set_color('red'); plt.close('all')",
        "bars = plt.bar([0], [1]); out += bars[0].get_height() - 1; plt.savefig(path)",
    ],
)
def test_an_answer_draws_with_the_real_matplotlib_and_leaves_no_trace(extra, tmp_path):
    mine = plt.figure()
    drawing = f"if len(signal) == 4:\n    {extra}"
    check("hw04.median", answer(RIGHT, drawing, plt=plt, path=tmp_path / "mine.png"))
    assert (plt.get_fignums(), plt.gcf(), mine.axes) == ([mine.number], mine, [])
    assert not list(tmp_path.iterdir())
    plt.close(mine)


def test_neither_a_large_array_nor_the_compiler_counts_against_an_answer(monkeypatch):
    check("hw04.median", answer(RIGHT, "scratch = np.zeros((3000, 3000))"))

    doubled = numba.njit(lambda x: 2 * x)
    compile_it, clock, delay = doubled.compile, time.perf_counter, []
    monkeypatch.setattr(doubled, "compile", lambda types: delay.append(40) or compile_it(types))
    monkeypatch.setattr(time, "perf_counter", lambda: clock() + sum(delay))
    check("hw04.median", answer(RIGHT, "out = doubled(out) / 2", doubled=doubled))
    assert delay == [40]


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ("while True: pass", "endless loop"),
        ("kept = []\nwhile True:\n    kept.append(np.ones(100_000))", "grows without end"),
        ("return np.zeros((3000, 3000))", "wrong shape: (3000, 3000)"),
        ("np.ones(10**15)", "more memory than there is"),
        pytest.param("np.ones(CHECK_BYTES // 7)", "more memory than there is", marks=ON_LINUX),
        ("raise SystemExit", "raises SystemExit"),
    ],
)
def test_a_runaway_answer_is_stopped(extra, words):
    assert words in message("hw04.median", answer(RIGHT, extra, CHECK_BYTES=CHECK_BYTES))


def test_annotations_are_never_evaluated():
    # Before Python 3.14, only this import lets such a function be defined.
    start = "from __future__ import annotations\n" * (sys.version_info < (3, 14))
    head = "(signal: np.array[int], size: Unknown) -> Missing"
    check("hw04.median", answer(start + RIGHT.replace("(signal, size)", head)))
    wrong = answer(start + WRONG.replace("(signal, size)", head))
    assert "where a bound is off by one" in message("hw04.median", wrong)


@pytest.mark.parametrize(
    ("extra", "mishap"),
    [
        ("os._exit(1)", ""),
        ("sum(range(10**15))", "has run for"),
        ("kept = np.ones(70_000_000); sum(range(10**15))", "has grown beyond"),
    ],
)
def test_whatever_happens_to_the_worker_there_is_a_verdict_and_an_input(
    extra, mishap, mishaps, monkeypatch
):
    assert LINE in message("hw04.median", answer(WRONG))  # so that it has started
    process = _worker._worker._watched
    monkeypatch.setattr(_worker, "MOST_BYTES", process.memory_info().rss + 200_000_000)
    monkeypatch.setattr(_worker, "MOST_SECONDS", 2 if "run" in mishap else 60)
    only_there = f"if os.getpid() != {os.getpid()}:\n    {extra}"
    text = message("hw04.median", answer(WRONG, only_there))
    assert SYMPTOM in text
    assert INPUT in text
    assert mishap in mishaps()[0]
    assert not process.is_running()


def test_an_interrupt_during_the_diagnosis_still_gives_the_verdict(mishaps, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(_worker._Worker, "_watch", interrupt)
    assert INPUT in message("hw04.median", answer(WRONG, "import time; time.sleep(0.001)"))
    assert len(mishaps()) == 1
    assert _history.verdicts["hw04.median"].status == "not yet"


def test_a_variable_that_cannot_be_sent_costs_at_most_the_line(tmp_path):
    with (tmp_path / "log.txt").open("w") as log:
        noting = "with lock:\n    print('called', file=log)"
        text = message("hw04.median", answer(WRONG, noting, lock=threading.Lock(), log=log))
        assert LINE in text

    class Stubborn:
        def __reduce__(self):
            raise RuntimeError("no")

    for variable in Stubborn(), np.zeros(30_000_000):
        text = message("hw04.median", answer(WRONG, "id(variable)", variable=variable))
        assert SYMPTOM in text
        assert INPUT in text


def test_only_the_real_function_reaches_the_students_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "weights.txt").write_text("1")
    noting = "with open(path, 'a') as log:\n    print(os.getpid(), file=log)"
    assert LINE in message("hw04.median", answer(WRONG, noting, path="here.txt"))
    for extra in noting, "out *= np.loadtxt('weights.txt')":
        text = message("hw04.median", answer(WRONG, extra, path=tmp_path / "anywhere.txt"))
        assert SYMPTOM in text
        assert "Error" not in text
    for name in "here.txt", "anywhere.txt":
        assert set((tmp_path / name).read_text().split()) == {str(os.getpid())}


def test_a_script_starts_no_worker_until_a_check_fails_and_stays_small(tmp_path):
    """One edit of this answer multiplies a list by a large number, again and again."""
    (tmp_path / "helpers.py").write_text("def first(frame, n):\n    return frame[:n]")
    script = """
    import logging, sys, numpy as np, psutil, helpers
    from labkit.homework import CheckFailed, check

    if sys.platform == "linux":  # where the worker survives that edit
        logging.basicConfig(level="INFO")

    def lags(frame, order):
        start = helpers.first(frame, order + 2)
        found = []
        for lag in range(len(start)):
            sum_ = 0
            for m in range(len(start) - lag):
                sum_ += start[m] * start[m + lag]
            found.append(sum_)
        return np.array(found)

    check("hw00.mirrored", lambda A: A[:, ::-1])
    print(len(psutil.Process().children()))
    try:
        check("hw11.autocorrelation", lags)
    except CheckFailed as failure:
        print(failure)
    print(psutil.Process().memory_info().rss, *(each.pid for each in psutil.Process().children()))
    """
    passed, workers, *failure, last = in_a_script(tmp_path, script).splitlines()
    assert (passed, workers) == ("hw00.mirrored: passed (1 point).", "0")
    assert failure[1].startswith("  lags(np.array(")
    memory, worker = map(int, last.split())
    assert memory < 500_000_000
    for _ in range(200):  # the worker follows its kernel
        if not psutil.pid_exists(worker) or psutil.Process(worker).status() == "zombie":
            return
        time.sleep(0.05)
    pytest.fail("The worker is still there.")
