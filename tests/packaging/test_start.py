"""When start.py installs, and what it says. It runs in a copy, with a stand-in for pip."""

import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def start(tmp_path):
    for name in ("start.py", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    names = runpy.run_path(str(tmp_path / "start.py"))
    names["PYTHON"].parent.mkdir(parents=True)
    names["PYTHON"].touch()
    names["PYTHON"].with_name("pip").touch()
    return names


def pip_exits_with(monkeypatch, *statuses):
    """Answer one call with each status, and return the list of those still unused."""
    left = list(statuses)
    monkeypatch.setattr(subprocess, "call", lambda command, **options: left.pop(0))
    return left


def test_it_installs_again_only_when_the_pins_change(start, monkeypatch, tmp_path):
    left = pip_exits_with(monkeypatch, 0, 0)
    start["install"]()
    start["install"]()
    assert len(left) == 1
    (tmp_path / "constraints.txt").write_text("numpy==2.0.0\n")
    start["install"]()
    assert not left


def test_a_failed_install_is_taken_up_again(start, monkeypatch):
    left = pip_exits_with(monkeypatch, 1, 0)
    with pytest.raises(SystemExit, match="The install failed"):
        start["install"]()
    start["install"]()
    assert not left


def test_a_python_beyond_the_pins_is_told_which_to_use(start, monkeypatch):
    pip_exits_with(monkeypatch)  # it is not even called
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, start["NEWEST"][1] + 1, 2))
        with pytest.raises(SystemExit, match=r"\APython 3\.15 on .* Use Python 3\.1\d to .*\Z"):
            start["install"]()


def test_a_missing_wheel_is_not_compiled(start, monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "call", lambda command, **_: commands.append(command) or 1)
    with pytest.raises(SystemExit, match=r"no matching package: .*Use Python"):
        start["install"]()
    assert "--only-binary=:all:" in commands[0]


def test_an_old_python_is_refused(start, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 10, 13))
        with pytest.raises(SystemExit, match=r"needs Python 3\.11"):
            start["main"]([])


def test_only_its_own_unfinished_environment_is_emptied(start):
    settings = start["VENV"] / "pyvenv.cfg"
    settings.write_text("version = 3.0.0\n")
    assert start["preparation"]() == []
    start["PYTHON"].with_name("pip").unlink()
    assert start["preparation"]()[1:] == ["-m", "ensurepip"]
    settings.write_text("version = 3.0.0\nprompt = 'course'\n")
    assert "--clear" in start["preparation"]()
