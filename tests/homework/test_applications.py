import itertools
import time
from dataclasses import replace

import numpy as np
import pytest

from labkit import homework
from labkit.course._limits import CHECK_TIMEOUT
from labkit.homework import Application, _catalog, check, example, grading
from tests.homework.solutions import defined, message, model

NAMES = [name for name in homework.problems() if isinstance(_catalog.find(name), Application)]
PLAIN = [name for name in NAMES if name != "hw09.codec"]


@pytest.mark.parametrize("each", _catalog.files())
def test_every_set_ends_with_one(each):
    assert list(homework.problems(each))[-1:] == [name for name in NAMES if name[:4] == each]


@pytest.mark.parametrize("name", PLAIN)
def test_neither_the_baseline_nor_the_shown_truth_passes(name):
    baseline, shown = _catalog.find(name).baseline, example(name)
    assert "The goal is" in message(name, lambda *given: baseline(*given))
    remembered = model(name)(*shown.given)
    assert "The goal is" in message(name, lambda *_: remembered)
    for wrong in (None, "text", [[1, 2, 3]]):
        assert len(message(name, lambda *_, wrong=wrong: wrong).splitlines()) == 2


@pytest.mark.parametrize("name", NAMES)
def test_the_model_answer_was_not_lucky(name):
    problem = _catalog.find(name)
    on_other_inputs = replace(problem, make=lambda rng: problem.make(rng.spawn(1)[0]))
    assert grading.grade(name, on_other_inputs, model(name)).points == problem.points


def test_a_codec_gets_nothing_past_its_bytes():
    space = defined(
        "import numpy as np\nnote = [np.zeros((128, 128))]\n"
        "def pack(image):\n    note.append(image)\n    return b''\n"
        "def unpack(payload):\n    return note[-1]"
    )
    assert "The goal is" in message("hw09.codec", (space["pack"], space["unpack"]))
    assert "16384 bytes, and may use 1024" in message("hw09.codec", (np.ndarray.tobytes, print))
    assert "the pair (pack, unpack)" in message("hw09.codec", space["pack"])


def test_a_good_method_with_a_wrong_convention_is_told_so():
    page, kernel = model("hw01.read_page"), model("hw03.identify")
    assert "black and white are swapped" in message("hw01.read_page", lambda A: 255 - page(A))
    assert "reverse order" in message("hw03.identify", lambda camera: np.flip(kernel(camera)))


def test_the_camera_takes_one_picture():
    def twice(camera):
        return camera(np.ones((64, 64))) - camera(np.zeros((64, 64)))

    assert "takes only one picture" in message("hw03.identify", twice)
    with pytest.raises(ValueError, match="is no application"):
        example("hw03.convolve")


THUMBNAIL = """import functools, struct, numpy as np
def pack(image):
    global last
    last = image
    return image[2::4, 2::4].tobytes()
def enlarged(f):
    return functools.wraps(f)(lambda b: np.kron(f(b), np.ones((4, 4))))
LAYOUT = struct.Struct("1024B")
def by_struct(b):
    return np.kron(np.reshape(LAYOUT.unpack(b), (32, 32)), np.ones((4, 4)))
@enlarged
def decorated(b):
    return np.frombuffer(b, np.uint8).reshape(32, 32)
class Reader:
    def read(self):
        return last
def peeking(b):
    return Reader().read()
"""


def test_a_decoder_runs_as_it_is_written_and_its_classes_get_no_note_either():
    space = defined(THUMBNAIL)
    plain, decorated, peeking = (
        message("hw09.codec", (space["pack"], space[name]))
        for name in ("by_struct", "decorated", "peeking")
    )
    assert plain == decorated
    assert "The goal is" in plain
    assert "The goal is" in peeking


def test_a_method_may_use_a_large_array():
    space = defined(
        "import numpy as np\ndef roomy(A):\n    table = np.ones(10**7)\n    return method(A)"
    )
    space["method"] = model("hw01.read_page")
    check("hw01.read_page", space["roomy"])


def test_the_clock_stops_a_loop_of_quick_lines(monkeypatch):
    ticks = itertools.count()
    monkeypatch.setattr(time, "perf_counter", lambda: next(ticks) / 1000)
    slow = defined("def slow(image):\n    for n in range(10**5):\n        pass")["slow"]
    assert "endless loop" in message("hw01.read_page", slow)


def test_a_check_ends_well_within_the_time_that_the_hand_in_and_nbgrader_allow(monkeypatch):
    now, right = [0], model("hw10.locate")

    def taking(seconds):
        def locate(*given):
            now[0] += seconds
            return right(*given)

        return locate

    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    check("hw10.locate", taking(1.4))  # on 80 inputs
    now[0] = 0
    assert "too slow" in message("hw10.locate", taking(15))
    assert now[0] < CHECK_TIMEOUT / 2
