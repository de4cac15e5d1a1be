import csv

import numpy as np
import pytest
from scipy.io import wavfile

from labkit import show
from labkit.image import _levels, histogram


def test_a_table_keeps_text_as_text(shown, exported):
    columns = {"Δ_1": ["=1+1", "[0, 64) & <b>, 5%"], "error": [-1.5, np.float32(2)], "n": [3, None]}
    show.table(columns, name="t", caption="50% & a_b")
    with (exported / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert rows == [
        ["Δ_1", "error", "n"],
        ["'=1+1", "-1.50", "3"],
        ["[0, 64) & <b>, 5%", "2.00", ""],
    ]
    latex = (exported / "t.tex").read_text(encoding="ascii")
    assert r"\ensuremath{\Delta}\_1 & error & n \\" in latex
    assert r"{}[0, 64) \& \ensuremath{<}b\ensuremath{>}, 5\% & 2.00 &  \\" in latex
    assert r"\caption{50\% \& a\_b}" in latex
    assert "&amp; &lt;b&gt;" in shown.html()


def test_latex_prints_bars_and_quotes_as_typed(exported):
    show.table({"text": ['|x| "a"']}, name="t")
    latex = (exported / "t.tex").read_text(encoding="ascii")
    assert r"\textbar{}x\textbar{} \texttt{\char34}a\texttt{\char34}" in latex


def test_rows_and_columns_give_one_table(shown):
    show.table({"a": [1, 2], "b": [0.5, None]}, digits={"b": 3})
    show.table([{"a": 1, "b": 0.5}, {"a": 2}], digits=3)
    assert shown[0] == shown[1]
    with pytest.raises(ValueError, match="a: 2, b: 1"):
        show.table({"a": [1, 2], "b": [1]})


def test_clips_share_one_gain(shown, exported):
    x = 4 * np.sin(np.arange(800))
    show.audio({"loud": x, "../quiet <1/64>": x / 64, "silence": 0 * x}, 8000, name="pair")
    files = sorted(exported.glob("*.wav"))
    assert [f.name for f in files] == [
        "pair.1-loud.wav",
        "pair.2-quiet-1-64.wav",
        "pair.3-silence.wav",
    ]
    assert [np.abs(wavfile.read(f)[1]).max() for f in files] == [32767, 512, 0]
    assert shown.html().count("<audio") == 3
    assert "&lt;1/64&gt;" in shown.html()


def test_a_quiet_clip_is_not_turned_up(exported):
    show.audio([0, 0.25, -0.25], 16000, name="one")
    rate, samples = wavfile.read(exported / "one.wav")
    assert (rate, samples.tolist()) == (16000, [0, 8192, -8192])


def test_source_shows_the_real_code_without_its_examples(shown):
    show.source(histogram.matching_map)
    show.source(_levels._count)
    assert "np.searchsorted" in shown[0]["text/plain"]
    assert ">>>" not in shown[0]["text/plain"]
    assert "h[level] += 1" in shown[1]["text/plain"]
    with pytest.raises(ValueError, match="no Python source"):
        show.source(len)
