"""Pages from the templates beside this module."""

from pathlib import Path

import jinja2

from labkit._support._errors import UserError

TEMPLATES = Path(__file__).with_name("templates")

_MARK = b'<meta name="generator" content="labkit">'
_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("labkit.course"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)


def page(template: str, **values: object) -> bytes:
    """Return a filled template. Values are escaped unless the template marks them safe."""
    return _templates.get_template(template).render(**values).encode()


def asset(name: str) -> bytes:
    """Return a file that lies among the templates, as it is."""
    return (TEMPLATES / name).read_bytes()


def refuse_foreign(path: Path) -> None:
    """Stop before a page would replace a file that labkit did not write."""
    if path.exists() and not (path.is_file() and _MARK in path.read_bytes()):
        raise UserError(f'"{path}" was not written by labkit. Move it, or choose another --out.')
