"""How long work tells of its progress."""

from collections.abc import Callable

#: Takes the share done, if known, and what is being done. It raises to cancel the work.
Report = Callable[[float | None, str], None]


def unwatched(share: float | None, text: str) -> None:
    """For work that nobody follows."""
