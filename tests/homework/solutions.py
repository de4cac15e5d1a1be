"""The model solutions, as functions whose source can be read."""

import functools
import linecache
import re

import pytest

from labkit.course import _notebook, _paths
from labkit.homework import CheckFailed, check


def defined(source, space=None):
    """Run code as a notebook's cell would, and return its variables."""
    name, space = f"<cell {hash(source)}>", {"__name__": "__main__"} if space is None else space
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    exec(compile(source, name, "exec"), space)
    return space


@functools.cache
def answers(homework):
    """Return the model answer to each problem of a set."""
    (path,) = _paths.select([homework], _paths.shipped("solutions"))
    cells = [cell for cell in _notebook.read(path).cells if cell.cell_type == "code"]
    start = re.findall(r"(?m)^(?:import|from|def) .*(?:\n .*)*", cells[0].source)
    space = defined("\n".join(start))
    found = {}
    for cell in cells:
        if cell.metadata.get("nbgrader", {}).get("solution"):
            defined(cell.source, space)
        elif checked := re.fullmatch(r'check\("(.*)", (\w+)\)', cell.source):
            found[checked[1]] = space[checked[2]]
    return found


def model(problem):
    return answers(problem[:4])[problem]


def message(name, answer):
    """Return what a check says about a wrong answer."""
    with pytest.raises(CheckFailed) as failure:
        check(name, answer)
    return str(failure.value)
