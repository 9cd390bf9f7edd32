"""The links of connected access follow the order of the areas."""

from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.geometry.routes import access_links
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError, Problem


def follow_access(old: Project, new: Project) -> Project:
    """Only the difference is applied, so a link that was deleted or given a lag stays so."""
    before, after = access_links(old), access_links(new)
    if before == after:
        return new
    listed = {changed(link, lag=0) for link in new.development_links}
    lost = set(before).difference(after)
    kept = tuple(link for link in new.development_links if changed(link, lag=0) not in lost)
    gained = tuple(link for link in after if link not in before and link not in listed)
    followed = changed(new, development_links=kept + gained)
    by_hand = any(link.before_area and link not in after for link in kept)
    if gained and by_hand and (found := _faults(followed)) and not _faults(old):
        raise InputError(f"With the areas in this order, {found[0].message}.")
    return followed


def _faults(project: Project) -> list[Problem]:
    return [error for error in find_errors(project) if error.table == "development_links"]
