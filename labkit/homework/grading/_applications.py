"""Grading a method of the student's own design, by its score on inputs that are new to them."""

import functools
import time
from typing import Any, NamedTuple

import numpy as np

from labkit.homework._problems import Application
from labkit.homework.grading import _borrowing, _limits, _signature
from labkit.homework.grading._calls import Outcome, call
from labkit.homework.grading._verdict import Finding, Message, Status


class Round(NamedTuple):
    """What a method made of one input, and what it should have found."""

    outcome: Outcome
    truth: Any


def examine(problem: Application, answer: Any) -> Finding:
    """Score a method against its goal. What is observed is the list of its rounds."""
    method = problem.run(answer)
    start = time.perf_counter()
    rounds: list[Round] = []
    scores = []
    for n in range(problem.rounds):
        given, truth = problem._input(n, is_hidden=True)
        if n == 0:
            names = _signature.parameters(problem.baseline, len(given))
            if finding := _signature.unusable(problem, method, names):
                return finding

        outcome = call(method, given, _limits.APPLICATION)
        rounds.append(Round(outcome, truth))
        if outcome.error:
            if n == 0 and outcome.error.kind == "NotImplementedError":
                return _signature.unwritten(problem)
            return Finding(Status.NOT_YET, Message(outcome.error.sentence), observed=rounds)
        if finding := _borrowing.refusal(problem, answer, outcome):
            return finding
        if time.perf_counter() - start > _limits.CHECK_SECONDS:
            return Finding(Status.NOT_YET, Message(_limits.TOO_SLOW))
        try:
            scores.append(problem.score(outcome.result, truth))
        except ValueError as error:
            return Finding(Status.NOT_YET, Message(str(error)))

    score = float(np.mean(scores))
    if meets_goal(problem, score):
        return Finding(Status.PASSED, Message(_report(problem, score)))
    return Finding(Status.NOT_YET, Message(_report(problem, score)), observed=rounds)


def meets_goal(problem: Application, score: float) -> bool:
    """Say whether a mean score is at the goal or beyond it, as seen from the baseline."""
    baseline = baseline_score(problem)
    goal = problem.goal(baseline)
    return score >= goal if goal > baseline else score <= goal


@functools.cache
def baseline_score(problem: Application) -> float:
    """Return the baseline's mean score on the check's inputs."""
    scores = []
    for n in range(problem.rounds):
        given, truth = problem._input(n, is_hidden=True)
        scores.append(problem.score(problem.baseline(*given), truth))
    return float(np.mean(scores))


def _report(problem: Application, score: float) -> str:
    yours = problem.unit.format(score)
    baseline = problem.unit.format(baseline_score(problem))
    goal = problem.unit.format(problem.goal(baseline_score(problem)))
    report = f"On {problem.rounds} new inputs you get {yours}, and the baseline {baseline}."
    report += f" The goal is {goal}."
    if yours == goal and not meets_goal(problem, score):
        report += " You miss it by a hair."
    return report
