"""The exceptions that students meet most, in plain words."""

import re

from labkit.homework.diagnosis._findings import Cause, Pointer
from labkit.homework.grading._calls import Outcome

# For each: a pattern of "Type: message", and what it means. The pattern's groups may be quoted.
_MEANINGS = {
    r"index (-?\d+) is out of bounds for axis (\d) with size (\d+)": (
        r"An index runs off the array: you ask for entry \1 along axis \2, which has \3, counted "
        r"from 0."
    ),
    r"(list|tuple|string) (assignment )?index out of range|pop from empty": (
        "An index runs past the end of a list."
    ),
    r"too many indices|invalid index to scalar|'(int|float|numpy\.\w+)' object is not subscr": (
        "You give more indices than the thing has dimensions."
    ),
    r"only integers, slices|indices must be (of )?integer|cannot be interpreted as an integer"
    r"|must be of integral type|from dtype\('float64'\) to dtype\('int64'\)": (
        "A float stands where an index or a size is needed. / always gives a float, and so do "
        "np.floor and round_half_away."
    ),
    r"could not be broadcast together with (?:remapped )?shapes.*?(\([\d,]*\)) (\([\d,]*\))": (
        r"You combine arrays of the shapes \1 and \2, which do not fit. A slice that overhangs "
        "is cut short without a warning."
    ),
    r"could not broadcast input array from shape (\(.*?\)) into shape (\(.*?\))": (
        r"You store an array of the shape \1 in a place of the shape \2."
    ),
    r"not aligned|mismatch in its core dimension": (
        "The two sides of a matrix or dot product have different lengths."
    ),
    r"Cannot cast ufunc.* to dtype\('(u?int\d+)'\)": (
        r"You add or multiply floats in place into an array of \1, which holds only whole numbers."
    ),
    r"Python integer (-?\d+) out of bounds for (\w+)": (
        r"The number \1 meets a value of type \2, which cannot hold it. Convert that value first."
    ),
    r"cannot convert float (NaN|infinity)": (
        r"A value has become \1, as by 0 / 0 or the logarithm of 0, and is no whole number."
    ),
    r"ZeroDivisionError": "You divide by zero.",
    r"math domain error|expected a (positive|nonnegative) input": (
        "You take the logarithm of zero, or the logarithm or root of a negative number."
    ),
    r"NameError: name '(\w+)'": (
        r"`\1` is not defined. Check its spelling, and run the cell that defines it."
    ),
    r"UnboundLocalError.*?'(\w+)'": r"`\1` is read before any line has given it a value.",
    r"truth value of an (empty )?array": (
        "A whole array stands where one True or False is needed. Join masks with & and |, and put "
        "each comparison in parentheses."
    ),
    r"'[<>]=?' not supported between instances of '([\w.]+)' and '([\w.]+)'": (
        r"Python has to compare the types \1 and \2, and cannot. When pairs tie in their first "
        "entry, sorting or a heap goes on to compare the second."
    ),
    r"inhomogeneous shape|setting an array element with a sequence"
    r"|must match exactly|cannot be concatenated": (
        "The pieces that you join into an array do not have matching shapes."
    ),
    r"negative dimensions|can't contain negative": "A size that you work out has become negative.",
    r"zero-size array|empty sequence|argument is empty|cannot be empty|at least one array": (
        "A list or array is empty where at least one entry is needed."
    ),
    r"values to unpack": "The names on the left of = are not as many as the values on its right.",
    r"cannot reshape array of size (\d+) into shape (\(.*\))": (
        r"\1 entries cannot fill the shape \2."
    ),
    r"'NoneType'": "A value is None. A function without return gives that, and so does .sort().",
    r"'([\w.]+)' object is not callable": (
        r"You call a \1 as if it were a function. Has a variable taken a function's name?"
    ),
    r"'list' object has no attribute|can't multiply sequence|operand type.*'list'": (
        "A plain list is used as if it were an array. np.array makes one of it."
    ),
    r"bitwise_xor|operand type.* for \^": "^ is not a power in Python. That is **.",
    r"'builtin_function_or_method'|'method' object": "A method is named, but lacks its ().",
    r"KeyError: (.*)": r"You look up \1 in a dictionary that has no such key.",
    r"MemoryError": "Your function asks for more memory than there is.",
    r"RecursionError": "Your function calls itself too deeply. Either no base case catches this "
    "input, or it is too large for recursion.",
}


def cause(outcome: Outcome) -> Cause:
    """Return why a call has ended with no result, and the line at which it did."""
    assert outcome.error
    what = _meaning(outcome) or outcome.error.sentence
    if outcome.place is None or outcome.error.kind == "RecursionError":  # whose line is chance
        return Cause(what)
    words = "which it never gets past" if outcome.is_stopped else "which raises that"
    return Cause(what, pointers=[Pointer(outcome.place, words)])


def _meaning(outcome: Outcome) -> str | None:
    """Return what an outcome's exception means, if it is a common one."""
    assert outcome.error
    if outcome.error.kind == "NotImplementedError" and outcome.place:
        return f"Your function needs `{outcome.place.code.co_name}`, which is not written yet."
    for pattern, meaning in _MEANINGS.items():
        if found := re.search(pattern, str(outcome.error)):
            return found.expand(meaning)
    return None
