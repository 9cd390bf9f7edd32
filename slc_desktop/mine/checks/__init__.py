"""The checks before solving. All problems are reported at once."""

from slc_desktop.mine.checks.conflicts import conflicts
from slc_desktop.mine.checks.drives import drive_errors
from slc_desktop.mine.checks.plausibility import implausible
from slc_desktop.mine.checks.references import broken_references
from slc_desktop.mine.checks.values import wrong_values
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError, Problem, errors

__all__ = ["check_project", "find_errors", "require_valid"]


def find_errors(project: Project) -> list[Problem]:
    """Everything that stops a solve."""
    checks = (wrong_values, broken_references, conflicts, drive_errors)
    return [problem for check in checks for problem in check(project)]


def check_project(project: Project) -> list[Problem]:
    """The errors or, once there are none, warnings of what is plausible but likely wrong."""
    return find_errors(project) or list(implausible(project))


def require_valid(project: Project) -> None:
    if found := errors(find_errors(project)):
        count = f"{len(found)} errors" if len(found) > 1 else "an error"
        raise InputError(f"The project has {count}:", found)
