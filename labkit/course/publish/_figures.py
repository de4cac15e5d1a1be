"""``labkit figures``: every named figure, table and clip as files, and a contact sheet."""

import json
import tempfile
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from labkit._support import _environment
from labkit._support._errors import UserError
from labkit.course import _html, _jobs, _limits, _notebook, _run
from labkit.course.publish import _folder

FORMATS = ("png", "pdf", "svg")
_LISTING = "captions.json"


def export(
    lectures: Sequence[Path],
    out: Path,
    formats: Sequence[str],
    environment: Mapping[str, str],
    jobs: int | None = None,
    timeout: int = _limits.TIMEOUT,
) -> bool:
    """Export each lecture to its own folder in ``out``, and say whether all went well."""
    stem, uses = Counter(lecture.stem for lecture in lectures).most_common(1)[0]
    if uses > 1:
        raise UserError(f'Two of the notebooks are named "{stem}", and would share a folder.')
    notebooks = {lecture: _notebook.read(lecture) for lecture in lectures}
    folder = _folder.Folder(out, "figures")
    if any(_folder.Folder(out, other).is_ours("index.html") for other in ("slides", "site")):
        raise UserError(
            f'"{out}" holds slides or a site, with its own index. Choose another --out.'
        )
    folder.claim(["index.html"])
    formats = list(dict.fromkeys(["png", *formats]))  # the contact sheet shows the PNG

    def one(lecture: Path) -> str:
        # The kernel writes elsewhere, so that a lecture that fails leaves its folder as it was.
        with tempfile.TemporaryDirectory(prefix="labkit-") as staging:
            asked = {_environment.EXPORT: staging, _environment.FORMATS: ",".join(formats)}
            _run.execute(notebooks[lecture], lecture.parent, {**environment, **asked}, timeout)
            title = _notebook.title(notebooks[lecture], lecture.stem)
            return _deliver(Path(staging), folder, lecture.stem, title)

    all_well = _jobs.for_each(lectures, one, jobs)
    folder.write({"index.html": _contact_sheet(out)})
    return all_well


def _deliver(staging: Path, folder: _folder.Folder, stem: str, title: str) -> str:
    listing = staging / _LISTING
    entries = json.loads(listing.read_text(encoding="utf-8")) if listing.exists() else []
    files = {name: (staging / name).read_bytes() for entry in entries for name in entry["files"]}
    record = {"generator": "labkit", "title": title, "outputs": entries}
    files[_LISTING] = json.dumps(record, indent=1).encode() + b"\n"
    folder.write({f"{stem}/{name}": content for name, content in files.items()}, replacing=stem)
    kinds = Counter(entry["kind"].replace("audio", "player") for entry in entries)
    return ", ".join(f"{n} {kind}{'s' * (n > 1)}" for kind, n in kinds.items()) or "nothing named"


def _contact_sheet(out: Path) -> bytes:
    """Return a page with every lecture in the folder, those of earlier runs included."""
    lectures = {}
    for listing in sorted(out.glob(f"*/{_LISTING}")):
        try:
            record = json.loads(listing.read_text(encoding="utf-8"))
        except (ValueError, OSError):
            continue  # some other program's
        if isinstance(record, dict) and record.get("generator") == "labkit":
            lectures[listing.parent.name] = record
    return _html.page("contact-sheet.html", title="Figures", lectures=lectures)
