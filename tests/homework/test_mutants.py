"""Every single edit of a model solution that changes its results must fail the check."""

import os

import pytest

from labkit.homework import Function, _catalog, problems
from labkit.homework._copies import Program
from labkit.homework.diagnosis._edits import Source
from labkit.homework.diagnosis._slips import HELPERS, Slip
from labkit.homework.diagnosis._source import definitions
from labkit.homework.grading._limits import Limit
from labkit.homework.grading._results import attempt
from labkit.homework.grading._trials import trials
from tests.homework.solutions import model

IS_THOROUGH = bool(os.environ.get("LABKIT_EVERY_MUTANT"))
SAMPLE = 400 if IS_THOROUGH else 120
# Most edits of these kinds change nothing, and so have to run through the whole sample.
SLOW = (
    ()
    if IS_THOROUGH
    else (
        Slip.TYPE,
        Slip.COPY,
        Slip.TURN,
        Slip.WHOLE,
        Slip.MISSING,
        Slip.SOON,
        Slip.NAME,
        Slip.ORDER,
    )
)
FUNCTIONS = [name for name in problems() if isinstance(_catalog.find(name), Function)]


def first_failure(problem, function, inputs, steps):
    for trial in inputs:
        result = attempt(problem, function, trial, Limit(4 * steps[trial] + 5000))
        if result.flaw:
            return result
    return None


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_mutant_that_differs_on_other_inputs_fails(name):
    problem, program = _catalog.find(name), Program(model(name))
    own = trials(problem)
    small, large = [t for t in own if not t.is_large], [t for t in own if t.is_large]
    others = [t for t in trials(problem, SAMPLE, seed=1) if not t.is_large]
    right = [attempt(problem, model(name), t, Limit(1e9)) for t in own + others]
    assert not [result.trial.case for result in right if result.flaw]
    steps = {result.trial: result.outcome.steps for result in right}
    source, killed, escaped = Source(definitions(program)[program.main]), 0, []
    for edit in dict.fromkeys(edit for edit in source.edits() if edit.slip not in SLOW):
        try:
            mutant = program.copy({program.main: source.compiled(edit)}, **HELPERS)
        except SyntaxError:
            continue
        if first_failure(problem, mutant, small, steps):
            killed += 1
        elif result := first_failure(problem, mutant, others, steps):
            is_caught = first_failure(problem, mutant, large, steps)
            escaped += [] if is_caught else [(edit.line, edit.text, result.trial.case)]
    assert killed >= 3
    assert not escaped
