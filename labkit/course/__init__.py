"""The ``labkit`` command: the work folder, refreshed notebooks and exported figures."""
