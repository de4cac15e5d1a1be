import numpy as np
import pytest
from PIL import Image

START = "from labkit import data, show\nA = data.gray()"
PICTURE = "show.image(A, exact=True, name='picture', caption='<i>a & b</i>')"


def contents(folder):
    return {f.relative_to(folder).as_posix(): f.read_bytes() for f in folder.rglob("*.*")}


def test_two_runs_write_the_same_bytes(labkit, write_notebook, tmp_path):
    lecture = write_notebook(
        "my lecture",
        "# Mine <1>",
        START,
        PICTURE,
        "show.histogram(A, name='pmf'); show.image(A)",
        "show.table({'a': [1.5]}, name='table'); show.audio(*data.speech(), name='clip')",
        "show.explore(lambda k: A // k, k=(1, 4), name='live')",
    )
    before = lecture.read_bytes()
    for out in ("one", "two"):
        assert labkit("figures", lecture, "--out", out, "--format", "png,pdf,svg").returncode == 0
    files = contents(tmp_path / "one")
    assert files == contents(tmp_path / "two")
    figures = [f"{n}.{kind}" for n in ("picture", "pmf", "live") for kind in ("png", "pdf", "svg")]
    others = ["table.csv", "table.tex", "clip.wav", "captions.json"]
    assert set(files) == {"index.html", *(f"my lecture/{name}" for name in figures + others)}
    sheet = files["index.html"].decode()
    for part in ("Mine &lt;1&gt;", "&lt;i&gt;a &amp; b", 'src="my%20lecture/pmf.png"', "<audio"):
        assert part in sheet
    assert lecture.read_bytes() == before


def test_a_failure_is_named_and_costs_nothing_else(labkit, write_notebook, tmp_path):
    labkit("figures", write_notebook("bad", START, PICTURE), "--out", "out")
    (tmp_path / "out/bad/mine.txt").write_text("mine")
    earlier = contents(tmp_path / "out/bad")
    lectures = [
        write_notebook("bad", START, "A = A // 2", PICTURE, "1 / 0"),
        write_notebook("endless", "while True: pass"),
        write_notebook("dying", "import os", "os._exit(1)"),
        write_notebook("good", START, PICTURE),
    ]
    result = labkit("figures", *lectures, "--out", "out", "--timeout", 15)
    assert result.returncode == 1
    assert "bad: FAILED, cell 4 (1 / 0): ZeroDivisionError: division by zero" in result.stderr
    assert "endless: FAILED, cell 1 (while True: pass): it did not finish in 15 s" in result.stderr
    assert "dying: FAILED, cell 2 (os._exit(1)): the kernel died" in result.stderr
    assert contents(tmp_path / "out/bad") == earlier
    sheet = (tmp_path / "out/index.html").read_text()
    assert "good/picture.png" in sheet
    assert "bad/picture.png" in sheet


def test_the_users_picture_replaces_the_default(labkit, write_notebook, tmp_path):
    Image.new("L", (300, 200), 77).save(tmp_path / "my photo.png")
    lecture = write_notebook("elsewhere/a", START, PICTURE)
    assert labkit("figures", lecture, "--out", "out", "--image", "my photo.png").returncode == 0
    page = np.asarray(Image.open(tmp_path / "out/a/picture.png").convert("L"))
    assert np.sum(page == 77) == 9 * 300 * 200


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["figures", "99", "--out", "new"], "The nearest are"),
        (["figures", "lloyd", "--out", "new"], "04-companding-vs-lloyd-max"),
        (["figures", "1", "--out", "new", "--image", "none.jpg"], "none.jpg"),
        (["figures", "1", "--out", "new", "--speech", "index.html"], "not a sound"),
        (["figures", "1", "--out", "new", "--format", "gif"], "png, pdf, svg"),
        (["figures", "1", "--out", "."], "not written by labkit"),
        (["figures", "1", "--out", "index.html"], "is a file"),
        (["figures", "index.html", "--out", "new"], "not a Jupyter notebook"),
        (["figures"], "--out"),
        (["lab", "--image", "none.jpg"], "none.jpg"),
    ],
)
def test_a_users_error_is_one_line_and_writes_nothing(labkit, tmp_path, arguments, cause):
    (tmp_path / "index.html").write_text("<p>mine</p>")
    result = labkit(*arguments)
    assert result.returncode != 0
    assert cause in result.stderr
    assert len(result.stderr.splitlines()) == 1
    assert [(f.name, f.read_text()) for f in tmp_path.iterdir()] == [("index.html", "<p>mine</p>")]


def test_refresh_is_repeatable_and_stores_no_widget(labkit, write_notebook, monkeypatch):
    path = write_notebook("a", START, "print(A.shape)", "show.explore(lambda k: A // k, k=(1, 4))")
    assert "a: stored" in labkit("refresh", path).stdout
    stored = path.read_text()
    assert "image/png" in stored
    assert "widget" not in stored
    monkeypatch.setenv("LABKIT_IMAGE", "coins")
    assert "a: unchanged" in labkit("refresh", path).stdout
    assert path.read_text() == stored


def test_refresh_leaves_a_failing_notebook_alone(labkit, write_notebook):
    path = write_notebook("a", "print(1)", "undefined")
    before = path.read_bytes()
    result = labkit("refresh", path)
    assert result.returncode == 1
    assert "cell 2 (undefined): NameError" in result.stderr
    assert path.read_bytes() == before


def test_figures_leaves_a_folder_of_slides_alone(labkit, write_notebook, tmp_path):
    lecture = write_notebook("a", "# Only text")
    assert labkit("slides", lecture, "--still", "--out", "out").returncode == 0
    before = contents(tmp_path / "out")
    assert "holds slides" in labkit("figures", lecture, "--out", "out").stderr
    assert contents(tmp_path / "out") == before
