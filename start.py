"""Set the course up in .venv, then run it.

python start.py               open JupyterLab on the course index
python start.py test [ARGS]   run the tests; ARGS go to pytest
python start.py COMMAND ...   run any labkit command (see python start.py --help)
"""

import hashlib
import os
import platform
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "labkit-installed"
NEWEST = (3, 14)  # the last Python for which the pinned packages come ready-built


def wanted() -> str:
    """Return a digest of all that the install depends on. An editable one breaks when moved."""
    files = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    return hashlib.sha256(b"".join([*files, os.fsencode(ROOT)])).hexdigest()


def advice() -> str:
    """Return the one line that says which Python has ready-built packages on this machine."""
    kind = sysconfig.get_platform()
    if kind == "win-arm64":
        span = f"3.12 to 3.{NEWEST[1]}"
    elif sys.platform == "darwin" and platform.machine() == "x86_64":
        span = "3.11 to 3.13, on macOS 13 or newer"
    else:
        span = f"3.11 to 3.{NEWEST[1]} in 64 bits" + ", on macOS 13 or newer" * ("macosx" in kind)
    own = ".".join(map(str, sys.version_info[:2]))
    return f"Python {own} on {kind} lacks ready-built packages for the course. Use Python {span}."


def preparation() -> "list[str]":
    """Return the command that readies .venv for pip, if any. A user's own is never emptied."""
    file = VENV / "pyvenv.cfg"
    settings = file.read_text(errors="replace") if file.exists() else ""
    # An install of ours that never finished may be another Python's, which had no packages.
    is_unfinished = "prompt = 'course'" in settings and not STAMP.exists()
    if not PYTHON.exists() or (is_unfinished and f"= {platform.python_version()}" not in settings):
        return [sys.executable, "-m", "venv", "--clear", "--prompt", "course", str(VENV)]
    return [] if any(PYTHON.parent.glob("pip*")) else [str(PYTHON), "-m", "ensurepip"]


def install() -> None:
    """Create the environment and install the pinned packages, unless that has been done."""
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text() == wanted():
        return
    if sys.version_info[:2] > NEWEST:
        sys.exit(advice())
    print("Installing the course into .venv. This needs the network, once.", flush=True)
    if (command := preparation()) and subprocess.call(command):
        sys.exit("Could not create .venv. On Debian or Ubuntu, install python3-venv first.")
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", "--no-input"]
    packages = ["--only-binary=:all:", "-c", "constraints.txt", "-e", ".[test]"]
    if subprocess.call([*pip, "install", *packages], cwd=ROOT):
        sys.exit(
            "The install failed, for the reason above. Run this again to go on.\n"
            f"If the network works and pip finds no matching package: {advice()}"
        )
    STAMP.write_text(wanted())


def main(arguments: "list[str]") -> int:
    """Run the tests or a labkit command inside the environment, and return its exit status."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this script meets whatever Python is installed
        sys.exit(f"The course needs Python 3.11 or newer. This is {sys.version.split()[0]}.")
    install()
    os.environ["PATH"] = str(PYTHON.parent) + os.pathsep + os.environ.get("PATH", "")
    if arguments[:1] == ["test"]:
        os.chdir(ROOT)
        workers = min(4, (os.cpu_count() or 1) + 1)  # one is mostly waiting for a browser
        command = [str(PYTHON), "-m", "pytest", "-n", str(workers), *arguments[1:]]
    else:
        command = [str(PYTHON), "-m", "labkit", *(arguments or ["lab"])]
    if os.name != "nt":
        os.execv(PYTHON, command)
    child = subprocess.Popen(command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the child's to answer
    return child.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
