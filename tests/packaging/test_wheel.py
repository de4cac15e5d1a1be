"""The course as a wheel, away from the checkout. Nothing here needs the network."""

import os
import re
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]


def test_an_installed_wheel_runs_init_and_figures(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    names = zipfile.ZipFile(wheel).namelist()
    assert {"labkit/data/samples/COPYING-cmu-arctic", "labkit/docs/errata.md"} <= set(names)
    (outside,) = (name for name in names if not re.match(r"labkit/|.*dist-info", name))
    assert outside.endswith("/etc/jupyter/nbgrader_config.py")

    home = tmp_path / "env"
    venv.create(home)
    paths = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
    python, labkit = Path(paths["scripts"], "python"), Path(paths["scripts"], "labkit")
    pip = [sys.executable, "-m", "pip", "--python", home, "install", "--no-index", "--no-deps"]
    subprocess.run([*pip, wheel], check=True)
    # Borrow the dependencies. A folder named in a .pth file has its own .pth files passed over,
    # and so the link to the checkout stays behind.
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    def run(*command):
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert run(python, "-c", "import labkit; print(labkit.__file__)").startswith(paths["purelib"])
    checking = "from labkit.homework import check; check('hw00.mirrored', lambda A: A[:, ::-1])"
    assert "passed" in run(python, "-c", checking)
    run(labkit, "init")
    copied = {f.name for f in tmp_path.glob("my-course/lectures/*")}
    assert copied == {f.name for f in ROOT.glob("notebooks/lectures/*.ipynb")}
    run(labkit, "figures", "04", "--out", "out")
    assert "0.70" in (tmp_path / "out/04-companding-vs-lloyd-max/optimum.csv").read_text()
    assert "four-grays.png" in (tmp_path / "out/index.html").read_text(encoding="utf-8")


PLATFORMS = [
    ("linux", "x86_64"),
    ("linux", "aarch64"),
    ("win32", "AMD64"),
    ("win32", "ARM64"),
    ("darwin", "arm64"),
    ("darwin", "x86_64"),
]


def applies(requirement, machine):
    return requirement.marker is None or requirement.marker.evaluate(machine)


def test_every_dependency_is_pinned_within_its_bounds():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    constraints = (ROOT / "constraints.txt").read_text()
    assert "://" not in constraints
    pins = [Requirement(line) for line in constraints.splitlines()]
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    machines = [
        {"sys_platform": system, "platform_machine": machine}
        | {"python_version": python, "python_full_version": f"{python}.0"}
        for system, machine in PLATFORMS
        for python in ("3.11", "3.12", "3.13", "3.14")
    ]
    for needed in map(Requirement, project["dependencies"] + extras):
        where = [each for each in machines if applies(needed, each)]
        assert where, needed
        for machine in where:
            own = [pin for pin in pins if pin.name == canonicalize_name(needed.name)]
            versions = [str(pin.specifier)[2:] for pin in own if applies(pin, machine)]
            assert len(versions) == 1, (needed, machine)
            assert versions[0] in needed.specifier, (needed, machine)
