"""A few numbers that change if a problem's inputs, right results or goal do."""

import json

import numpy as np

from labkit.homework import Application, ByHand, _catalog, problems
from labkit.homework.grading._applications import baseline_score
from labkit.homework.grading._trials import trials


def fingerprint(name):
    problem = _catalog.find(name)
    if isinstance(problem, Application):
        return [problem.goal(baseline_score(problem))]
    if isinstance(problem, ByHand):
        return np.ravel(problem.answer()).tolist()
    results = [trial.expected.ravel() for trial in trials(problem)]
    return [float(np.abs(values) @ np.arange(1, len(values) + 1)) for values in results]


if __name__ == "__main__":
    print(json.dumps({name: fingerprint(name) for name in problems()}))
