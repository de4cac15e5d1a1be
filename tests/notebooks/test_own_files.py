"""Notebooks on pictures and recordings unlike the course's own."""

import av
import numpy as np
import pytest
from PIL import Image
from scipy.io import wavfile

from labkit import data
from labkit.course import _notebook, _paths, _run


def logo(folder):
    pixels = np.zeros((61, 97, 4), np.uint8)
    pixels[10:40, 20:70] = (200, 30, 30, 255)
    Image.fromarray(pixels).save(folder / "logo.png")
    return {"LABKIT_IMAGE": str(folder / "logo.png")}


def gray_portrait(folder):
    Image.fromarray(data.gray("astronaut")[:, 100:400]).save(folder / "gray.jpg")
    return {"LABKIT_IMAGE": str(folder / "gray.jpg")}


def phone(folder):
    """A 48 kHz stereo M4A that starts with two seconds of silence."""
    s = np.pad(data.speech("high-voice", rate=48_000)[0], (96_000, 0))
    frame = av.AudioFrame.from_ndarray(np.float32([s, 0.5 * s]), "fltp", "stereo")
    frame.sample_rate = 48_000
    with av.open(folder / "voice.m4a", "w") as container:
        stream = container.add_stream("aac", 48_000)
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return {"LABKIT_SPEECH": str(folder / "voice.m4a")}


def one_second(folder):
    s = data.speech("low-voice", rate=8000)[0][6000:14_000]
    wavfile.write(folder / "voice.wav", 8000, np.int16(32767 * s))
    return {"LABKIT_SPEECH": str(folder / "voice.wav")}


CASES = [(key, files) for key in ("22", "23", "24", "25", "hw11") for files in (phone, one_second)]
CASES += [(key, files) for key in ("16", "17", "hw08") for files in (logo, gray_portrait)]


@pytest.mark.parametrize(("key", "files"), CASES)
def test_it_runs_without_a_warning(key, files, tmp_path):
    (path,) = _paths.select([key], _paths.shipped("lectures", "solutions"))
    notebook = _notebook.read(path)
    _run.execute(notebook, path.parent, {**_run.COURSE_DEFAULTS, **files(tmp_path)})
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
