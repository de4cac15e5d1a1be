"""The size of a filter's window."""

from labkit._support._errors import UserError
from labkit.arrays import as_count


def odd_size(size: int) -> int:
    """Return the side of a window that has a middle."""
    if as_count(size, "size") % 2 == 0:
        raise UserError(f"size must be odd, so that the window has a middle. It is {size}.")
    return int(size)
