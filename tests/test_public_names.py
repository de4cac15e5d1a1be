"""What users may rely on. A change to a line of public-names.txt belongs in the changelog.

After changing the interface, write the file anew: python -m tests.test_public_names
"""

import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import click

import labkit
from labkit import homework
from labkit.course import cli

PINNED = Path(__file__).with_name("public-names.txt")
FOLDERS = {  # these have no names of their own for users
    f"labkit.{name}"
    for name in (
        "coding",
        "image",
        "speech",
        "homework.grading",
        "homework.diagnosis",
        "course.study",
        "course.publish",
    )
}


def modules():
    names = (found.name for found in pkgutil.walk_packages(labkit.__path__, "labkit."))
    return [importlib.import_module(n) for n in names if "._" not in n and n not in FOLDERS]


def default(value):
    if callable(value):
        return value.__name__
    return repr(value) if isinstance(value, int | float | str | None) else "..."


def described(name, thing):
    is_own_class = inspect.isclass(thing) and thing.__module__.startswith("labkit")
    if not inspect.isfunction(thing) and (not is_own_class or issubclass(thing, Exception)):
        yield name
        return
    bare = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else Text(p.default))
        for p in inspect.signature(thing).parameters.values()
    ]
    yield f"{name}{inspect.Signature(bare)}"
    for member, value in sorted(vars(thing).items()) if is_own_class else ():
        if not member.startswith("_"):
            yield from described(f"{name}.{member}", value)


class Text:
    def __init__(self, value):
        self.text = default(value)

    def __repr__(self):
        return self.text


def interface():
    for module in modules():
        for name in sorted(module.__all__):
            yield from described(f"{module.__name__}.{name}", getattr(module, name))
    for name, command in sorted(cli.main.commands.items()):
        flags = (flag for p in command.params if isinstance(p, click.Option) for flag in p.opts)
        yield " ".join(["command", name, *flags])
    yield from (f"problem {name}" for name in homework.problems())


def test_the_interface_is_the_pinned_one():
    pinned, present = set(PINNED.read_text(encoding="utf-8").splitlines()), set(interface())
    gone, new = sorted(pinned - present), sorted(present - pinned)
    assert not gone, "these are gone or have changed"
    assert not new, "make these private, or pin them: python -m tests.test_public_names"


def test_the_notebooks_use_only_public_names():
    public = {module.__name__.rpartition(".")[2]: module for module in modules()}
    text = "".join(
        path.read_text(encoding="utf-8")
        for path in Path(PINNED.parents[1], "notebooks").rglob("*.ipynb")
    )
    used = set(re.findall(rf"\b({'|'.join(public)})\.(\w+)\(", text))
    assert len(used) > 100
    assert not [
        (short, name)
        for short, name in used
        if hasattr(public[short], name) and name not in public[short].__all__
    ]


if __name__ == "__main__":
    PINNED.write_text("\n".join(interface()) + "\n", encoding="utf-8")
