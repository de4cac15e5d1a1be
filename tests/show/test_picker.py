"""The kernel's half of the picker, and the choice that it leaves in the work folder."""

import io

import pytest
from PIL import Image

from labkit import data
from labkit.show._picker import UploadHandler


@pytest.fixture
def work(tmp_path, monkeypatch):
    (tmp_path / "work/lectures").mkdir(parents=True)
    (tmp_path / "work/.labkit.json").write_text("{}")
    monkeypatch.chdir(tmp_path / "work/lectures")
    return tmp_path / "work"


def png(level):
    Image.new("L", (2, 1), level).save(file := io.BytesIO(), "png")
    return file.getvalue()


def upload(uploads, name, content):
    for at in range(0, len(content) or 1, 20):
        uploads.answer({"kind": "image", "action": "piece", "at": at}, [content[at : at + 20]])
    return uploads.answer({"kind": "image", "action": "finish", "name": name}, [])[0]


def test_the_order_of_the_defaults(work, monkeypatch):
    uploads = UploadHandler(work)
    (work / "top.png").write_bytes(png(3))
    upload(uploads, "mine.png", png(7))
    assert (data.gray()[0, 0], data.gray("top.png")[0, 0], data.gray("mine.png")[0, 0]) == (7, 3, 7)
    with monkeypatch.context() as patch:
        patch.setenv("LABKIT_SAMPLES", "1")
        assert data.gray().shape == (512, 512)
        patch.setenv("LABKIT_IMAGE", str(work / "top.png"))
        assert data.gray()[0, 0] == 3
    (work / "my-files/mine.png").unlink()
    with pytest.raises(ValueError, match="and is gone"):
        data.gray()
    uploads.answer({"kind": "image", "action": "reset"}, [])
    assert data.gray().shape == (512, 512)


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "empty"), (b"%PDF-1", "PDF"), (png(1)[:40], "cut off")]
)
def test_a_bad_file_is_refused_by_its_own_name_and_changes_nothing(work, content, cause):
    uploads = UploadHandler(work)
    upload(uploads, "good.png", png(7))
    error = upload(uploads, "bad.png", content)["error"]
    assert error.startswith('"bad.png": ')
    assert cause in error
    assert data.gray()[0, 0] == 7
    assert [path.name for path in (work / "my-files").iterdir()] == ["good.png"]


def test_a_name_stays_inside_and_replaces_nothing(work):
    uploads, names = (
        UploadHandler(work),
        ["a.png", "../a.png", "..\\..\\a.png", "/tmp/a.png", "é" * 300, "\0"],
    )
    for level, name in enumerate(names):
        upload(uploads, name, png(level))
        assert data.gray()[0, 0] == level
    assert upload(uploads, "a.png", png(1))["name"] == "a-2.png"  # it is there already
    files = [path for path in work.parent.rglob("[!.]*") if path.is_file()]
    assert {path.parent.name for path in files} == {"my-files"}
    assert sorted(data.gray(path)[0, 0] for path in files) == list(range(len(names)))


def test_a_lost_or_damaged_record_never_swaps_the_picture_in_silence(work):
    upload(UploadHandler(work), "mine.png", png(7))
    (work / ".labkit.json").unlink()
    assert data.gray()[0, 0] == 7
    (work / ".labkit-files.json").write_text('{"format": 1, "ima')
    with pytest.raises(ValueError, match=r"\.labkit-files\.json in your work folder is damaged"):
        data.gray()
    upload(UploadHandler(work), "other.png", png(9))
    assert data.gray()[0, 0] == 9
