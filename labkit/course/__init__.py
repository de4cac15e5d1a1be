"""The ``labkit`` command: the work folder, refreshed notebooks, figures, decks and the site."""

from pathlib import Path

__all__ = ["JUPYTER_OPTIONS", "hand_in"]

JUPYTER_OPTIONS = {
    "LabApp.default_url": "/lab/tree/index.ipynb",
    "ServerApp.jpserver_extensions": "labkit.course.publish._present=True",
    "ServerApp.kernel_spec_manager_class": "labkit.course._kernels.OwnKernel",
    "ServerApp.kernel_websocket_connection_class": "labkit.course._connection.CalmConnection",
    "FileContentsManager.pre_save_hook": "labkit.course._notebook.before_save",
    # These would reach for the network, and a lecture room may have none.
    "LabApp.app_settings_dir": str(Path(__file__).with_name("lab-settings")),
    "LabApp.news_url": "None",
    "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    "LabApp.extension_manager": "readonly",
}
"""What ``labkit lab`` sets in JupyterLab, for those who start it some other way."""


def hand_in(homework: str) -> None:
    """From a set's own notebook: run it afresh, and write the one HTML file to hand in.

    ``homework`` is the set's name, such as "hw03". JupyterLab first saves all open files.
    """
    from labkit.course.study import _last_cell

    _last_cell.hand_in(homework)
