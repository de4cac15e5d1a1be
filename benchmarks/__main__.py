"""``python -m benchmarks [NAME...]`` prints a table for each benchmark, or for those named."""

import importlib
import pkgutil
import sys

from tabulate import tabulate

import benchmarks


def main(names: list[str]) -> None:
    known = [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if m.name[0] != "_"]
    if unknown := set(names) - set(known):
        sys.exit(f"There is no benchmark {min(unknown)}. There are: {', '.join(known)}.")
    for name in names or known:
        rows = list(importlib.import_module(f"benchmarks.{name}").run())
        headings = ["Measured", "labkit", "Peer", "Peer's", "Result", "Target"]
        print(
            f"\n{name}\n\n{tabulate(rows, headings, 'github', disable_numparse=True)}", flush=True
        )


if __name__ == "__main__":
    main(sys.argv[1:])
