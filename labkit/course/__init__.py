"""The ``labkit`` command: the work folder, refreshed notebooks and exported figures."""

from pathlib import Path

__all__ = ["JUPYTER_OPTIONS"]

JUPYTER_OPTIONS = {
    "LabApp.default_url": "/lab/tree/index.ipynb",
    # Without these settings, jupyterlab-deck has small type, and keys that do not respond.
    "LabApp.app_settings_dir": str(Path(__file__).with_name("lab-settings")),
    "FileContentsManager.pre_save_hook": "labkit.course._notebook.before_save",
    # These would reach for the network, and a lecture room may have none.
    "LabApp.news_url": "None",
    "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    "LabApp.extension_manager": "readonly",
}
"""What ``labkit lab`` sets in JupyterLab, for those who start it some other way."""
