import json
import subprocess
from pathlib import Path
from unittest import mock

import nbformat
import pytest
from nbformat.sign import NotebookNotary

from labkit._support import _places, _writing
from labkit.course.study import _work

LECTURE = "lectures/01-a.ipynb"


@pytest.fixture
def release(tmp_path, write_notebook, monkeypatch):
    """Publish a notebook in a small stand-in course."""
    monkeypatch.setattr(_places, "NOTEBOOKS", tmp_path / "course")
    write_notebook("course/lectures/01-a", "first = 1")
    write_notebook("course/solutions/hw01-a", "answer = 1")
    return lambda name, source: write_notebook(f"course/{name}", source)


def edit(path, change):
    notebook = nbformat.read(path, 4)
    change(notebook)
    nbformat.write(notebook, path)


def test_new_and_untouched_notebooks_follow_the_course(release, tmp_path):
    work = tmp_path / "work"
    assert _work.init(work).added == [LECTURE]
    edit(work / LECTURE, lambda nb: nb.metadata.update(language_info={"name": "python"}))
    release("lectures/01-a", "second = 2")
    release("lectures/02-b", "new = 1")
    assert _work.init(work) == _work.Report(["lectures/02-b.ipynb"], [LECTURE], [])
    assert "second" in (work / LECTURE).read_text()
    assert NotebookNotary().check_signature(nbformat.read(work / LECTURE, 4))


@pytest.mark.parametrize(
    "change",
    [
        lambda path: edit(path, lambda nb: nb.cells[0].update(source="mine = 1")),
        lambda path: edit(
            path, lambda nb: nb.cells[0].metadata.update(slideshow={"slide_type": "skip"})
        ),
        lambda path: path.write_text("{ half saved"),
    ],
)
@pytest.mark.parametrize("record", [None, "", "[]"])
def test_a_changed_notebook_survives_every_update(release, tmp_path, change, record):
    work = tmp_path / "work"
    _work.init(work)
    change(work / LECTURE)
    mine = (work / LECTURE).read_bytes()
    if record is not None:
        (work / _work.RECORD).write_text(record)
    for version in range(2):
        release("lectures/01-a", f"version = {version}")
        assert _work.init(work).kept == [LECTURE]
        assert (work / LECTURE).read_bytes() == mine


def as_run(notebook):
    notebook.cells[0].update(
        execution_count=3, outputs=[nbformat.v4.new_output("stream", text="1")]
    )
    notebook.cells[0].metadata.update({"jp-MarkdownHeadingCollapsed": True, "tags": []})
    notebook.cells.append(nbformat.v4.new_code_cell(""))


def test_a_notebook_that_was_only_run_is_updated_and_its_old_copy_kept(release, tmp_path):
    work = tmp_path / "work"
    _work.init(work)
    for version, kept in enumerate(
        ["previous/lectures/01-a.ipynb", "previous/lectures/01-a-2.ipynb"]
    ):
        edit(work / LECTURE, as_run)
        mine = (work / LECTURE).read_bytes()
        assert _work.init(work) == _work.Report()
        assert (work / LECTURE).read_bytes() == mine
        release("lectures/01-a", f"version = {version}")
        assert _work.init(work) == _work.Report(updated=[LECTURE], moved={LECTURE: kept})
        assert (work / kept).read_bytes() == mine
        assert f"version = {version}" in (work / LECTURE).read_text()


def test_so_is_one_from_the_release_whose_record_has_only_a_digest_of_the_whole(tmp_path):
    name = "homework/hw04-filters.ipynb"
    _work.init(tmp_path)
    (tmp_path / _work.RECORD).write_text(json.dumps({"format": 1, "notebooks": {name: "0" * 64}}))
    edit(tmp_path / name, lambda nb: nb.cells[0].update(source="As it was released."))
    released = {name: [_work.typed_digest(nbformat.read(tmp_path / name, 4))]}
    edit(tmp_path / name, lambda nb: nb.cells[1].update(execution_count=1))
    assert len(_work._released()) == 67
    with mock.patch.object(_work, "_released", lambda: released):
        assert _work.init(tmp_path).moved == {name: f"previous/{name}"}


def test_git_ignores_the_uploads_wherever_the_folder_is(release, tmp_path):
    subprocess.run(["git", "init", "--quiet"], cwd=tmp_path, check=True)
    _work.init(tmp_path / "cs101")
    (tmp_path / "cs101/my-files/me.jpg").touch()
    offered = subprocess.check_output(
        ["git", "status", "--short", "-uall"], cwd=tmp_path, text=True
    )
    assert "cs101/lectures" in offered
    assert "my-files" not in offered


def test_a_users_edit_is_not_signed(release, tmp_path):
    _work.init(tmp_path / "work")
    edit(tmp_path / "work" / LECTURE, lambda nb: nb.cells[0].update(source="mine = 1"))
    assert _work.init(tmp_path / "work") == _work.Report()
    assert not NotebookNotary().check_signature(nbformat.read(tmp_path / "work" / LECTURE, 4))


def test_solutions_come_only_when_asked_for(release, tmp_path):
    _work.init(tmp_path / "work")
    assert not (tmp_path / "work/solutions").exists()
    assert _work.init(tmp_path / "work", solutions=True).added == ["solutions/hw01-a.ipynb"]


def test_a_folder_of_format_1_is_understood(release, tmp_path):
    """The fingerprint is part of the format: changed, it would freeze every work folder."""
    cell = {"cell_type": "markdown", "id": "a", "metadata": {}, "source": "old"}
    (tmp_path / "work/lectures").mkdir(parents=True)
    notebook = {"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
    (tmp_path / "work" / LECTURE).write_text(json.dumps(notebook))
    stored = "450e7ddf1ebc82df35737194017a427bd4cc34f8b24f377979e64bf2a2ced9b0"
    record = {"format": 1, "notebooks": {LECTURE: stored}}
    (tmp_path / "work" / _work.RECORD).write_text(json.dumps(record))
    assert _work.init(tmp_path / "work").updated == [LECTURE]


def test_folders_that_cannot_serve(release, tmp_path):
    (tmp_path / "file").write_text("mine")
    (tmp_path / _work.RECORD).write_text('{"format": 99}')
    for folder, cause in [
        ("file", "is a file"),
        (".", "newer release"),
        ("course", "course's own"),
    ]:
        with pytest.raises(ValueError, match=cause):
            _work.init(tmp_path / folder)


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    path = Path(tmp_path, "a.txt")
    path.write_text("old")
    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(ValueError, match=r"a\.txt.*No space"):
        _writing.write_whole(path, b"new")
    assert [(f.name, f.read_text()) for f in tmp_path.iterdir()] == [("a.txt", "old")]
