"""Errors that are the user's to mend, and so are shown without a traceback."""

import difflib
import re
from collections.abc import Iterable


class UserError(ValueError):
    """A bad file, name, folder or argument. The message is one line that names the cause."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of the traceback.
        return [str(self)]


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known name, or nothing if none is near.

    >>> suggestion("camra", ["camera", "cat"])
    ' Did you mean "camera"?'
    """
    by_folded = {candidate.casefold(): candidate for candidate in known}
    padded = re.sub(r"(?<!\d)\d(?!\d)", r"0\g<0>", name.casefold())  # hw3 is hw03, and not hw13
    near = difflib.get_close_matches(padded, by_folded, n=1)
    return f' Did you mean "{by_folded[near[0]]}"?' if near else ""
