"""``labkit lab``: JupyterLab, set up for the course."""

import asyncio
import os
import sysconfig
from pathlib import Path

from jupyter_server.serverapp import ServerApp
from jupyterlab.labapp import LabApp

from labkit.course import JUPYTER_OPTIONS


def launch(folder: Path, arguments: list[str], page: str | None = None) -> None:
    """Serve a work folder until the user stops it. Jupyter's token and loopback defaults stay."""
    defaults = {"ServerApp.root_dir": str(folder.resolve()), **JUPYTER_OPTIONS}
    if page:
        defaults["LabApp.default_url"] = defaults["ServerApp.default_url"] = page
    # Students type "labkit hand-in" in JupyterLab's terminal. A login shell would reset the PATH.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    if os.name == "posix":
        defaults["ServerApp.terminado_settings"] = f"shell_command={os.environ.get('SHELL', 'sh')}"
    given = {argument.lstrip("-").partition("=")[0] for argument in arguments}
    if "notebook-dir" in given:
        given.add("ServerApp.root_dir")
    ours = [f"--{name}={value}" for name, value in defaults.items() if name not in given]
    os.chdir(folder)  # where the terminal starts
    LabApp.launch_instance(argv=[*ours, *arguments])
    if loop := getattr(ServerApp.instance(), "io_loop", None):
        loop.asyncio_loop.run_until_complete(_finish_requests())


async def _finish_requests() -> None:
    """Jupyter stops in mid-request, and Python would wait for ever for that request's thread."""
    server = ServerApp.instance().http_server
    server.stop()
    await server.close_all_connections()  # or further requests would start further threads
    if tasks := asyncio.all_tasks() - {asyncio.current_task()}:
        _, late = await asyncio.wait(tasks, timeout=1)  # a save may be among them
        for task in late:
            task.cancel()
        await asyncio.wait(tasks, timeout=1)
