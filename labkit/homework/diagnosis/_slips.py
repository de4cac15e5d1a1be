"""The slips that a piece of code may have, each with the text that would undo it."""

import ast
from ast import unparse
from collections.abc import Iterator
from enum import StrEnum

import numpy as np

from labkit.arrays import round_half_away
from labkit.homework.diagnosis._source import called_name


class Slip(StrEnum):
    """From the likeliest kind to the least likely. Each completes "Look at line 4, where"."""

    TEST = "a comparison is not the right one"
    BOUND = "a bound is off by one"
    SIGN = "a sign is wrong"
    COPY = "an array is shared that should be a copy"
    TYPE = "a number type is too narrow"
    SOON = "the loop gives up too soon"
    ROUNDING = "a value is rounded in the wrong way"
    WHOLE = "a float stands where a whole number is needed"
    OPERATOR = "an operator is not the right one"
    GROUPING = "the parentheses are not where they belong"
    SWAP = "two things are swapped"
    FUNCTION = "the wrong function is called"
    OPTION = "an option is not the right one"
    ONE = "a value is off by one"
    NUMBER = "a number is not the right one"
    EXTRA = "there is a step too many"
    INDENT = "the indentation is wrong"
    ORDER = "two statements are in the wrong order"
    TURN = "an array is the wrong way round"
    NAME = "the wrong variable is used"
    MISSING = "a step is missing"


Changes = Iterator[tuple[Slip, str]]

HELPERS = {
    "_np": np,
    "_round": lambda x: round_half_away(x).astype(int)[()],
    "_floor": lambda x: np.floor(x).astype(int)[()],
    "_float": lambda x: x.astype(float),
    "_int": lambda x: x.astype(int, casting="safe"),
}
"""The variables that edited code may use."""

# Each operator's symbol, and those that a student may have meant in its place.
_OPERATORS: dict[type, tuple[str, str]] = {
    ast.Add: ("+", "- *"),
    ast.Sub: ("-", "+ /"),
    ast.Mult: ("*", "/ @ +"),
    ast.Div: ("/", "// * -"),
    ast.FloorDiv: ("//", "/ %"),
    ast.Mod: ("%", "//"),
    ast.MatMult: ("@", "*"),
    ast.Pow: ("**", "*"),
    ast.BitXor: ("^", "**"),
    ast.BitAnd: ("&", "|"),
    ast.BitOr: ("|", "&"),
    ast.Eq: ("==", "!= <= >="),
    ast.NotEq: ("!=", "== < >"),
    ast.Lt: ("<", "<= > >="),
    ast.LtE: ("<=", "< >= >"),
    ast.Gt: (">", ">= < <= !="),
    ast.GtE: (">=", "> <= < =="),
}
_SYMBOLS = {kind: symbol for kind, (symbol, _) in _OPERATORS.items()}
_MEANT = {symbol: others.split() for symbol, others in _OPERATORS.values()}

# Functions, options and numbers that are taken for one another.
_CONFUSED_FUNCTIONS = [
    ("min", "max"),
    ("argmin", "argmax"),
    ("minimum", "maximum"),
    ("any", "all"),
    ("sin", "cos"),
    ("std", "var"),
    ("log", "log2", "log10", "log1p"),
    ("sum", "mean", "median", "cumsum"),
    ("zeros", "ones"),
    ("zeros_like", "ones_like"),
    ("hamming", "hanning"),
    ("convolve", "correlate"),
    ("convolve2d", "correlate2d"),
    ("real", "imag"),
    ("flip", "flipud", "fliplr"),
    ("sort", "argsort"),
    ("radians", "degrees"),
    ("hstack", "vstack"),
    ("tile", "repeat"),
    ("fftshift", "ifftshift"),
    ("floor", "ceil"),
    ("max", "ptp"),
    ("sin", "sinc"),
    ("append", "extend"),
]
_CONFUSED_OPTIONS = [
    ("full", "same", "valid"),
    ("constant", "edge", "wrap", "reflect"),
    ("left", "right"),
]
_CONFUSED_NUMBERS: dict[float, list[float]] = {
    127: [127.5],
    128: [127.5],
    0.5: [0, 1],
    0: [0.5],
    1: [0.5],
}

_NARROW_TYPES = ("uint8", "int8", "uint16", "int16", "int32", "int", "float16", "float32", "dtype")
_ROUNDING = ("int", "floor", "ceil", "round", "rint", "around", "trunc", "uint8")
_MAKING_ARRAYS = ("zeros", "empty", "ones", "full", "array", "asarray")
_COUNTING = ("range", "arange", "zeros", "empty", "ones", "min", "max", "linspace", "pad", "roll")
_ALONG_AN_AXIS = ("sum", "mean", "min", "max", "argmin", "argmax", "sort", "flip", "ptp", "norm")

# Steps that are forgotten: anywhere in a formula, and only at its end.
_INNER_STEPS = ("abs({})", "_np.sqrt({})", "({}) ** 2", "_np.radians({})")
_LAST_STEPS = (
    *("_np.sort({})", "({}) / 2", "({}) * 2", "({}) * 255", "({}) / 255"),
    *("_np.clip({}, 0, 255)", "_round({})"),
)


def of_statement(node: ast.stmt) -> Changes:
    if isinstance(node, ast.AugAssign) and (symbol := _SYMBOLS.get(type(node.op))):
        target, value = unparse(node.target), unparse(node.value)
        for slip, other in _other_operators(symbol):
            yield slip, f"{target} {other}= {value}"
        yield Slip.OPERATOR, f"{target} = {value}"
        yield Slip.COPY, f"{target} = {target} {symbol} ({value})"
        yield Slip.SWAP, f"{target} = ({value}) {symbol} {target}"
    if isinstance(node, ast.Assign) and not isinstance(node.targets[0], ast.Tuple):
        for symbol in "+-*":
            yield Slip.OPERATOR, f"{unparse(node.targets[0])} {symbol}= {unparse(node.value)}"
    if isinstance(node, ast.Break | ast.Continue):
        yield Slip.OPERATOR, "continue" if isinstance(node, ast.Break) else "break"
    if isinstance(node, ast.If) and node.orelse and isinstance(node.orelse[0], ast.If):
        two_tests = unparse(node).replace("\nelif ", "\nif ", 1)
        yield Slip.TEST, two_tests.replace("\n", "\n" + " " * node.col_offset)
    if isinstance(node, ast.Expr):
        yield Slip.MISSING, f"return {unparse(node)}"
    if isinstance(node, ast.Assign | ast.AugAssign | ast.Expr | ast.If | ast.Break):
        yield Slip.EXTRA, "pass"


def of_expression(node: ast.expr, parent: ast.AST, local_names: list[str]) -> Changes:
    if isinstance(node, ast.Tuple):
        is_bare = isinstance(parent, ast.Subscript) or is_stored(node)
        for swapped in _swaps([unparse(part) for part in node.elts]):
            yield Slip.SWAP, swapped if is_bare else f"({swapped})"
    elif isinstance(node, ast.Slice):
        yield from _of_slice(node)
    elif not is_stored(node):
        yield from _of_its_parts(node, parent)
        yield from _of_its_name(node, parent, local_names)
        if _has_a_value_to_change(node, parent, local_names):
            yield from _of_its_value(node, parent)


def is_stored(node: ast.expr) -> bool:
    return isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)


def _of_slice(node: ast.Slice) -> Changes:
    low, high, step = (
        unparse(part) if part else "" for part in (node.lower, node.upper, node.step)
    )
    for bounds in f":{high}", f"{low}:", f"{low or 1}:{high}", f"{low}:{high or -1}":
        if bounds != f"{low}:{high}":
            yield Slip.BOUND, f"{bounds}:{step}"
    yield Slip.TURN, f"{low}:{high}:{'' if step else -1}"


def _of_its_parts(node: ast.expr, parent: ast.AST) -> Changes:
    match node:
        case ast.BinOp() if type(node.op) in _SYMBOLS:
            yield from _of_arithmetic(node)
        case ast.UnaryOp():
            yield Slip.SIGN if isinstance(node.op, ast.USub) else Slip.TEST, unparse(node.operand)
        case ast.BoolOp():
            yield from _of_logic(node)
        case ast.Compare() if all(type(each) in _SYMBOLS for each in node.ops):
            yield from _of_comparison(node)
        case ast.Subscript(value=inner):
            yield Slip.EXTRA, unparse(inner)
            if isinstance(inner, ast.Subscript):
                first, second = unparse(inner.slice), unparse(node.slice)
                yield Slip.SWAP, f"{unparse(inner.value)}[{second}][{first}]"
        case ast.Call():
            yield from _of_call(node)
        case ast.Constant():
            yield from _of_constant(node.value, parent)


def _of_its_name(node: ast.expr, parent: ast.AST, local_names: list[str]) -> Changes:
    """Change a variable's name, or the last word of a chain such as np.sum."""
    if not isinstance(node, ast.Name | ast.Attribute):
        return
    word = node.id if isinstance(node, ast.Name) else node.attr
    for other in _confused_with(word, _CONFUSED_FUNCTIONS):
        yield Slip.FUNCTION, unparse(node).removesuffix(word) + other
    if _is_called(node, parent):
        return
    if word in _NARROW_TYPES:
        yield from ((Slip.TYPE, wider) for wider in ("float", "int") if wider != word)
    if isinstance(node, ast.Attribute) and word == "T":
        yield Slip.TURN, unparse(node.value)
        yield Slip.TURN, f"_np.flip({unparse(node.value)})"
    if isinstance(node, ast.Name) and word != "np":  # it may also be a variable of the notebook's
        yield from ((Slip.NAME, other) for other in local_names if other != word)


def _has_a_value_to_change(node: ast.expr, parent: ast.AST, local_names: list[str]) -> bool:
    if isinstance(node, ast.Constant) or _is_called(node, parent):
        return False
    if isinstance(node, ast.Name) and node.id not in local_names:
        return False
    if unparse(node).startswith(("range(", "np.r_", "np.c_")):  # as an array, it may have no end
        return False
    # A store would go to the changed copy.
    return not (isinstance(parent, ast.Subscript) and is_stored(parent) and node is parent.value)


def _of_its_value(node: ast.expr, parent: ast.AST) -> Changes:
    """Do one more thing to an expression's value."""
    own = unparse(node)
    is_bound = _counts(parent) or isinstance(parent, ast.Slice | ast.Compare)
    is_whole_formula = isinstance(parent, ast.Assign | ast.AugAssign | ast.Return | ast.Lambda)

    if isinstance(node, ast.Attribute) and isinstance(parent, ast.Assign | ast.Return):
        yield Slip.GROUPING, f"{own}()"
    if not isinstance(parent, ast.Attribute):
        for sign in "+-":
            yield Slip.BOUND if is_bound else Slip.ONE, f"({own}) {sign} 1"
    if isinstance(node, ast.Name | ast.Subscript | ast.Call):
        yield Slip.TYPE, f"_float({own})"
        yield Slip.TYPE, f"_int({own})"
        if not is_bound and not isinstance(parent, ast.Tuple):
            yield Slip.TURN, f"_np.transpose({own})"
            yield Slip.TURN, f"_np.flip({own})"
    if _counts(parent) or isinstance(parent, ast.Subscript | ast.Slice | ast.Tuple):
        yield Slip.WHOLE, f"_np.asarray({own}).astype(int)[()]"
    if is_whole_formula:
        yield Slip.COPY, f"({own}).copy()"
        yield Slip.SIGN, f"-({own})"
        yield from ((Slip.MISSING, step.format(own)) for step in (*_INNER_STEPS, *_LAST_STEPS))
    elif isinstance(parent, ast.Call | ast.BinOp | ast.Compare):
        yield from ((Slip.MISSING, step.format(own)) for step in _INNER_STEPS)


def _of_arithmetic(node: ast.BinOp) -> Changes:
    symbol = _SYMBOLS[type(node.op)]
    left, right = _enclosed(node.left), _enclosed(node.right)
    for slip, other in _other_operators(symbol):
        yield slip, f"{left} {other} {right}"
    yield Slip.SIGN if symbol == "-" else Slip.SWAP, f"{right} {symbol} {left}"
    adds_one = right == "(1)" and symbol in ("+", "-")
    yield Slip.BOUND if adds_one else Slip.EXTRA, left
    yield Slip.EXTRA, right

    if isinstance(node.left, ast.BinOp) and (inner := _SYMBOLS.get(type(node.left.op))):
        a, b = _enclosed(node.left.left), _enclosed(node.left.right)
        yield Slip.GROUPING, f"{a} {inner} ({b} {symbol} {right})"
        if symbol == inner == "*":
            yield Slip.OPERATOR, f"{a} @ {b} @ {right}"
        power = node.left.right  # as in a / 2**n - 1, for a / 2 ** (n - 1)
        if isinstance(power, ast.BinOp) and isinstance(power.op, ast.Pow):
            base, exponent = _enclosed(power.left), _enclosed(power.right)
            yield Slip.GROUPING, f"{a} {inner} {base} ** ({exponent} {symbol} {right})"
    if isinstance(node.right, ast.BinOp) and (inner := _SYMBOLS.get(type(node.right.op))):
        b, c = _enclosed(node.right.left), _enclosed(node.right.right)
        yield Slip.GROUPING, f"({left} {symbol} {b}) {inner} {c}"


def _of_logic(node: ast.BoolOp) -> Changes:
    parts = [_enclosed(part) for part in node.values]
    own, other = (" and ", " or ") if isinstance(node.op, ast.And) else (" or ", " and ")
    yield Slip.TEST, other.join(parts)
    for rest in _each_left_out(parts):
        yield Slip.EXTRA, own.join(rest)


def _of_comparison(node: ast.Compare) -> Changes:
    words = [_enclosed(node.left)]
    for comparison, operand in zip(node.ops, node.comparators, strict=True):
        words += [_SYMBOLS[type(comparison)], _enclosed(operand)]
    for at in range(1, len(words), 2):
        for other in _MEANT[words[at]]:
            yield Slip.TEST, " ".join([*words[:at], other, *words[at + 1 :]])
    if len(words) == 3 and words[1] in ("<", "<="):  # a negative index would wrap around
        yield Slip.TEST, " ".join(["0 <=", *words])


def _of_call(node: ast.Call) -> Changes:
    name = called_name(node)
    given = [unparse(part) for part in node.args]
    named = [unparse(part) for part in node.keywords]
    owner = node.func.value if isinstance(node.func, ast.Attribute) else None

    def called_with(*arguments: str) -> str:
        return f"{unparse(node.func)}({', '.join(arguments)})"

    for swapped in _swaps(given):
        yield Slip.SWAP, called_with(swapped, *named)
    for rest in _each_left_out(named):
        yield Slip.OPTION, called_with(*given, *rest)
    for argument in given[:2]:
        yield Slip.EXTRA, argument
    if owner and unparse(owner) != "np":
        yield Slip.EXTRA, unparse(owner)

    if name in _ROUNDING and given:
        for way in "_round", "_floor", "_np.ceil":
            yield Slip.ROUNDING, f"{way}({given[0]})"
        yield Slip.ROUNDING, f"_round({_without_half(node.args[0])})"
    if name in ("astype", "round") and owner:
        yield Slip.ROUNDING, f"_round({_without_half(owner)})"
    if name in _MAKING_ARRAYS and "dtype" not in "".join(named):
        yield Slip.TYPE, called_with(*given, *named, "dtype=float")
    if name in _ALONG_AN_AXIS:
        for axis in 0, -1:
            yield Slip.OPTION, called_with(*given, *named, f"axis={axis}")
    if name == "pad":
        yield Slip.OPTION, called_with(*given, *named, "mode='edge'")
    if name in ("range", "arange") and given:
        if len(given) == 1:
            yield Slip.BOUND, called_with("1", *given)
        yield Slip.SOON, called_with(*given[:-1], f"100 * ({given[-1]})")
    if name == "len":
        yield Slip.FUNCTION, f"_np.size({', '.join(given)})"


def _of_constant(value: object, parent: ast.AST) -> Changes:
    if isinstance(value, bool):
        yield Slip.OPTION, str(not value)
    elif isinstance(value, str):
        for other in _confused_with(value, _CONFUSED_OPTIONS):
            yield Slip.OPTION, repr(other)
        if value in _NARROW_TYPES:
            yield Slip.TYPE, "float"
            yield Slip.TYPE, "int"
    elif isinstance(value, int | float):
        yield from _of_number(value, parent)


def _of_number(value: float, parent: ast.AST) -> Changes:
    if value % 1 == 0:
        slip = Slip.BOUND if _counts(parent) or isinstance(parent, ast.Slice) else Slip.NUMBER
        yield slip, repr(value + 1)
        yield slip, repr(value - 1)
    for other in _CONFUSED_NUMBERS.get(value, []):
        yield Slip.NUMBER, repr(other)
    if value > 2:
        yield Slip.NUMBER, repr(value * 2)
        yield Slip.NUMBER, repr(value / 2)
    if 0 < abs(value) < 0.1:  # a tolerance that is too loose
        yield Slip.NUMBER, "1e-12"
    if value > 1 and isinstance(parent, ast.Compare | ast.Assign | ast.arguments):
        yield Slip.SOON, repr(100 * value)


def _other_operators(symbol: str) -> Changes:
    for other in _MEANT[symbol]:
        yield Slip.SIGN if {symbol, other} == {"+", "-"} else Slip.OPERATOR, other


def _confused_with(word: str, families: list[tuple[str, ...]]) -> list[str]:
    return [other for family in families if word in family for other in family if other != word]


def _swaps(parts: list[str]) -> Iterator[str]:
    """Yield a list with commas, in which two neighbors among the first four have changed places."""
    for at in range(min(len(parts), 4) - 1):
        yield ", ".join([*parts[:at], parts[at + 1], parts[at], *parts[at + 2 :]])


def _each_left_out(parts: list[str]) -> Iterator[list[str]]:
    for at in range(len(parts)):
        yield parts[:at] + parts[at + 1 :]


def _without_half(node: ast.expr) -> str:
    """Return an expression without the 0.5 that is added to it for rounding."""
    if isinstance(node, ast.BinOp) and unparse(node.right) == "0.5":
        return unparse(node.left)
    return unparse(node)


def _enclosed(node: ast.expr) -> str:
    return f"({unparse(node)})"


def _counts(node: ast.AST) -> bool:
    """Say whether a node is a call whose arguments are lengths or bounds."""
    return isinstance(node, ast.Call) and called_name(node) in _COUNTING


def _is_called(node: ast.expr, parent: ast.AST) -> bool:
    return isinstance(parent, ast.Call) and node is parent.func
