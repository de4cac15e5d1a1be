"""Every public function that takes an array, at a usual size and at ten times the samples.

Times are processor time, summed over threads, so other programs disturb them little and a second
core earns nothing. Memory is the peak that tracemalloc sees: NumPy's arrays, but not what compiled
code allocates for itself. The table of calls is in ``_sweep_cases``.
"""

import importlib
import inspect
import pkgutil
import time
import tracemalloc
from collections.abc import Callable, Iterator

from benchmarks._measure import Row, verdict
from benchmarks._sweep_cases import EXEMPT, Case, cases
from labkit import arrays, coding, image, speech

MOST_OF_PEER = 2
# Growth may exceed the job's by these factors. The usual size often fits the processor's cache.
TIME_SLACK, MEMORY_SLACK = 2.5, 1.5
LEAST_BYTES = 100_000  # a smaller peak is mostly Python's own objects
FEWEST, MOST, PATIENCE = 3, 9, 0.1  # calls to time; beyond the fewest, only for so many seconds


def run() -> Iterator[Row]:
    public = public_functions()
    names = {function: name for name, function in public.items()}
    covered = set(EXEMPT)
    for usual, large in zip(cases(1), cases(10), strict=True):
        name = names[getattr(usual.ours.func, "__func__", usual.ours.func)]
        covered.add(name)
        yield measure(name, usual, large)

    needed = {name for name, function in public.items() if takes_array(function)}
    faults = [f"{name} has no row" for name in sorted(needed - covered)]
    faults += [f"{name} needs no exemption" for name in sorted(set(EXEMPT) - needed)]
    yield Row(
        "Functions that take an array",
        f"{len(needed)}, with {len(EXEMPT)} exempt",
        result="; ".join(faults),
        target=verdict("a row for each", not faults),
    )


def measure(name: str, usual: Case, large: Case) -> Row:
    """Return the row for one call at its two sizes."""
    finish(usual.ours)  # compiles and imports what it needs
    ours = [least_time(case.ours) for case in (usual, large)]
    peaks = [max(peak_bytes(case.ours), LEAST_BYTES) for case in (usual, large)]
    longer, larger = ours[1] / ours[0], peaks[1] / peaks[0]
    result = f"time {longer:.1f}x, memory {larger:.1f}x to {peaks[1] / 1e6:.0f} MB"
    targets = [
        verdict(f"time about {usual.growth:g}x", longer <= TIME_SLACK * usual.growth),
        verdict(f"memory about {usual.memory:g}x", larger <= MEMORY_SLACK * usual.memory),
    ]
    target = "; ".join(targets)
    row = Row(f"{name}, {usual.label}", milliseconds(ours), result=result, target=target)
    if usual.peer is None or large.peer is None:
        return row

    usual.peer()
    theirs = [least_time(usual.peer), least_time(large.peer)]
    ratios = [mine / other for mine, other in zip(ours, theirs, strict=True)]
    is_close = max(ratios) <= MOST_OF_PEER
    return row._replace(
        peer=usual.peer.func.__name__,
        theirs=milliseconds(theirs),
        result=f"{result}; {ratios[0]:.2f}, {ratios[1]:.2f} times the peer",
        target=f"{target}; {verdict(f'at most {MOST_OF_PEER} times the peer', is_close)}",
    )


def finish(call: Callable[[], object]) -> None:
    """Make a call, and take all steps if it yields them."""
    if isinstance(result := call(), Iterator):
        for _ in result:
            pass


def least_time(call: Callable[[], object]) -> float:
    times: list[float] = []
    while len(times) < FEWEST or (len(times) < MOST and sum(times) < PATIENCE):
        start = time.process_time()
        finish(call)
        times.append(time.process_time() - start)
    return min(times)


def peak_bytes(call: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        finish(call)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def milliseconds(times: list[float]) -> str:
    return ", ".join(f"{1000 * each:.{2 if each < 0.01 else 0}f}" for each in times) + " ms"


def public_functions() -> dict[str, Callable[..., object]]:
    """Return the functions and methods by name, such as ``fourier.Grid.inverse``."""
    modules = [arrays] + [
        importlib.import_module(f"{package.__name__}.{module.name}")
        for package in (coding, image, speech)
        for module in pkgutil.iter_modules(package.__path__)
        if module.name[0] != "_"
    ]
    found = {}
    for module in modules:
        for name in module.__all__:
            title, value = f"{module.__name__.split('.')[-1]}.{name}", getattr(module, name)
            found[title] = value
            if inspect.isclass(value):
                for method, function in vars(value).items():
                    if method[0] != "_" or method == "__call__":
                        found[f"{title}.{method}"] = function
    return {name: each for name, each in found.items() if inspect.isfunction(inspect.unwrap(each))}


def takes_array(function: Callable[..., object]) -> bool:
    annotations = [str(p.annotation) for p in inspect.signature(function).parameters.values()]
    return any("numpy" in each or "ArrayLike" in each for each in annotations)
