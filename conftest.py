"""Settings for every test, the doctests and nbval included."""

import os

from hypothesis import settings

# The stored outputs are those of the course's own samples.
for variable in ("LABKIT_IMAGE", "LABKIT_SPEECH", "LABKIT_EXPORT"):
    os.environ.pop(variable, None)

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

collect_ignore = ["notebooks/homework"]  # their checks fail until a student has worked them
collect_ignore_glob = ["*.ipynb_checkpoints*"]
