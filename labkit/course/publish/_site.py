"""``labkit site``: the course as a static, searchable site, built by Sphinx."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import quote, unquote

from nbformat import NotebookNode

from labkit._support import _places
from labkit._support._errors import UserError
from labkit.course import _cells, _formulas, _html, _jobs, _notebook, _paths, _run
from labkit.course.publish import _explorers, _folder, _frames, _reference

_NOT_ON_SITE = "needs-jupyter"  # the tag of a cell that makes sense only in JupyterLab
_THEME = ("site.css", "explorer.css", "explorer.js")


def build(
    out: Path,
    solutions: bool = False,
    repository: str | None = None,
    jobs: int | None = None,
    still: bool = False,
) -> int:
    """Write the site, remove the pages that it no longer has, and return the number of pages."""
    if repository is not None and not re.fullmatch(r"https?://[\w.~:/%+-]+", repository):
        raise UserError(
            f'"{repository}" is not a repository\'s address, such as https://host/name.'
        )
    folder = _folder.Folder(out, "site")
    folder.claim(["index.html"])
    parts = ["lectures", "homework", *["solutions"] * solutions]
    paths = _paths.shipped(".", *parts)
    notebooks = {path: _notebook.read(path) for path in paths}
    files = {f"notebooks/{_name(path)}": path.read_bytes() for path in paths}

    def with_frames(lecture: Path) -> str:
        frames, words = _frames.add(
            notebooks[lecture], lecture, _run.COURSE_DEFAULTS, folder, up="../"
        )
        folder.write(frames)  # at once, so that a build that is broken off loses none
        files.update(frames)
        return words

    if not still and not _jobs.for_each(_paths.shipped("lectures"), with_frames, jobs):
        raise UserError("A lecture failed, so no page of the site was written.")
    print("Building the pages ...", flush=True)
    files |= _through_sphinx(_sources(notebooks, parts, repository))
    folder.write({**files, ".nojekyll": b""}, replacing="")
    return sum(name.endswith(".html") and not name.startswith("_") for name in files)


def _through_sphinx(sources: Mapping[str, bytes]) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory(prefix="labkit-") as staging:
        source, built = Path(staging, "source"), Path(staging, "html")
        for name, content in sources.items():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            (source / name).write_bytes(content)
        # Every warning is an error, and a broken link is a warning.
        options = ["-W", "--quiet", "--doctree-dir", str(Path(staging, "trees"))]
        command = [sys.executable, "-m", "sphinx", *options, str(source), str(built)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode:
            cause = _run.COLOR_CODE.sub("", done.stderr).replace(f"{source}/", "").strip()
            raise UserError(f"Sphinx could not build the site: {cause}")
        made = (path for path in built.rglob("*") if path.is_file() and path.name != ".buildinfo")
        return {path.relative_to(built).as_posix(): path.read_bytes() for path in made}


def _name(notebook: Path) -> str:
    return notebook.relative_to(_places.NOTEBOOKS).as_posix()


def _sources(
    notebooks: Mapping[Path, NotebookNode], parts: Sequence[str], repository: str | None
) -> dict[str, bytes]:
    contents = {"Start": ["get-the-course", "glossary"]}
    contents |= {part.title(): [f"{part}/{p.stem}" for p in _paths.shipped(part)] for part in parts}
    modules = sorted(_reference.modules())
    contents |= {"Sources": ["errata"], "Reference": [f"reference/{name}" for name in modules]}
    files = {"conf.py": _html.asset("site-conf.py.txt"), "errata.md": _paths.ERRATA.read_bytes()}
    files["get-the-course.md"] = _html.page("get-the-course.md", repository=repository)
    files |= {f"static/{name}": _html.asset(name) for name in _THEME}
    files |= _reference.sources({path: notebooks[path] for path in _paths.shipped("lectures")})
    for path, notebook in notebooks.items():
        _as_page(notebook, path)
        if _name(path) == "index.ipynb":
            notebook.cells[0].source += _menus(contents)
        files[_name(path)] = _notebook.to_bytes(notebook)
    return files


def _menus(contents: Mapping[str, Sequence[str]]) -> str:
    return "".join(
        "\n".join(["\n\n```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"])
        for caption, pages in contents.items()
    )


def _as_page(notebook: NotebookNode, path: Path) -> None:
    """Link a page to its notebook, fold what that folds, and keep alt texts and exact pixels."""
    _notebook.settle(notebook)
    renderer = _cells.Renderer(path.parent, typeset=_formulas.MathML())
    for _, output in _explorers.found(notebook.cells):
        _explorers.mount(output, None)
    notebook.cells = [c for c in notebook.cells if _NOT_ON_SITE not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"(?m)^(<details>.*)$", _question, cell.source)
            cell.source = re.sub(r"\.ipynb#([^)\s]+)\)", _anchor, cell.source)
            if attachments := cell.pop("attachments", None):  # which Sphinx cannot show
                cell.source = renderer.markdown(cell.source, attachments)
        if cell.cell_type == "code":
            is_folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
            tags = set(cell.metadata.get("tags", [])) - {"hide-input"}
            cell.metadata.tags = sorted(tags | {"hide-input"} if is_folded else tags)
            for output in cell.outputs:
                if any(mime.startswith("image/") for mime in output.get("data", {})):
                    output.data = {"text/html": renderer.output(output)}
    up = "../" * _name(path).count("/")
    links = (
        f'<p class="labkit-links"><a href="{up}notebooks/{quote(_name(path))}" download>'
        f'Download this notebook</a> · <a href="{up}get-the-course.html">Get the course</a>'
        " to run it on your own picture and voice</p>"
    )
    title, _, rest = notebook.cells[0].source.partition("\n")
    notebook.cells[0].source = f"{title}\n\n{links}\n\n{rest}"


def _question(line: re.Match[str]) -> str:
    """Markdown leaves the mathematics in a line of HTML alone, so mark it for MathJax."""
    return re.sub(r"\$(.+?)\$", r'<span class="math">\\(\1\\)</span>', line[0])


def _anchor(link: re.Match[str]) -> str:
    """JupyterLab names a heading by its text, and the site by its words in lower case."""
    words = re.sub(r"[^\w-]", "", unquote(link[1]).lower())
    return f".ipynb#{words})"
