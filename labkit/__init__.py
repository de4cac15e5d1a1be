"""The small library under the course on image and speech processing.

Import the part that you need, such as ``from labkit import data, show`` or
``from labkit.image import histogram``. Nothing is loaded until then.
"""
