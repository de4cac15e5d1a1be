"""Finding a problem by its name."""

import difflib
import importlib
import pkgutil
from collections import Counter

from labkit._errors import UserError
from labkit.homework._problem import Problem

_PACKAGE = "labkit.homework.sets"


def sets() -> list[str]:
    modules = pkgutil.iter_modules(importlib.import_module(_PACKAGE).__path__)
    return sorted(module.name[1:] for module in modules if module.name.startswith("_hw"))


def of(homework: str) -> dict[str, Problem]:
    listed = importlib.import_module(f"{_PACKAGE}._{homework}").PROBLEMS
    named = {f"{homework}.{problem.name}": problem for problem in listed}
    if len(named) < len(listed):
        twice = Counter(problem.name for problem in listed).most_common(1)[0][0]
        raise UserError(f'Two problems of {homework} are named "{twice}".')
    return named


def find(name: str) -> Problem:
    if not isinstance(name, str):
        raise UserError('The name of the problem comes first, as in check("hw01.counts", counts).')
    homework = name.partition(".")[0]
    if homework in sets() and name in (problems := of(homework)):
        return problems[name]
    known = [problem for each in sets() for problem in of(each)]
    (nearest,) = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0)
    raise UserError(f'"{name}": no such problem. Did you mean "{nearest}"?')
