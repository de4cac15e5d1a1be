"""Limits that the command's help states, and so must be quick to import."""

TIMEOUT = 300
"""The seconds that one cell may take."""

HAND_IN_TIMEOUT = 120
"""The same for a student's cell, which may well be in an endless loop."""

CHECK_TIMEOUT = 300
"""The same for a check, which stops an answer well before that. nbgrader is given this too."""
