"""Algorithms on pictures, one module to a subject."""
