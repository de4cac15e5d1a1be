"""The names that the ``labkit`` command shares with the notebooks that it runs."""

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"  # a live widget, in a cell's output

# Environment variables.
OWN_FILES = {"image": "LABKIT_IMAGE", "speech": "LABKIT_SPEECH"}  # they precede the picker's choice
ONLY_SAMPLES = "LABKIT_SAMPLES"  # if set, that choice is ignored
EXPORT = "LABKIT_EXPORT"  # an empty folder, for the named outputs
FORMATS = "LABKIT_FORMATS"  # the extensions of the figures there, with commas between them
FOR_PROJECTOR = "LABKIT_PROJECTOR"  # if set, figures are for a deck
