"""Savings for each of the several hundred Pythons that the tests start. No result changes."""

import gc
import sys

gc.set_threshold(50_000)  # at the usual 700, an eighth of the time goes into looking for garbage
for optional in ("debugpy", "rfc3987_syntax"):  # slow to load, and used by no test
    sys.modules[optional] = None
