"""Edits that keep a project whole. Each returns a new project, or raises `InputError`."""

from slc_desktop.mine.edits.following import follow_geometry, link_changes
from slc_desktop.mine.edits.overlaps import refuse_overlaps
from slc_desktop.mine.edits.periods import set_periods
from slc_desktop.mine.edits.rows import delete_rows, rename
from slc_desktop.mine.edits.scheme import set_scheme

__all__ = [
    "delete_rows",
    "follow_geometry",
    "link_changes",
    "refuse_overlaps",
    "rename",
    "set_periods",
    "set_scheme",
]
