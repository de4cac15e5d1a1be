"""``labkit lab``: JupyterLab, set up for the course."""

from pathlib import Path

from jupyterlab.labapp import LabApp
from traitlets.config import Config

from labkit.course import _notebook


def launch(folder: Path, arguments: list[str]) -> None:
    """Serve a work folder until the user stops it. Jupyter's token and loopback defaults stay."""
    defaults = Config()  # the user's own arguments and configuration files come first
    defaults.ServerApp.root_dir = str(folder.resolve())
    defaults.LabApp.default_url = "/lab/tree/index.ipynb"
    defaults.FileContentsManager.pre_save_hook = _notebook.before_save
    # These would reach for the network, and a lecture room may have none.
    defaults.LabApp.news_url = None
    defaults.LabApp.check_for_updates_class = "jupyterlab.NeverCheckForUpdate"
    defaults.LabApp.extension_manager = "readonly"
    LabApp.launch_instance(argv=arguments, config=defaults)
