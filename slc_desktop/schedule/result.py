"""A schedule together with the project it was made for and the verifier's verdict."""

import copy
from dataclasses import dataclass, replace
from functools import cached_property

from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.cave_check import Finding, check_cave
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.schedule.verifier import Violation, checked_accounts, find_violations


@dataclass(frozen=True, eq=False)
class Result:
    """What views and exports show. Their figures come from `accounts`, never from the file."""

    project: Project
    schedule: Schedule
    accounts: Accounts
    violations: tuple[Violation, ...]

    @property
    def verified(self) -> bool:
        return not self.violations

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Of the cave check. They are not broken rules."""
        return check_cave(self.accounts)

    @property
    def npv(self) -> float:
        return self.accounts.npv

    def relabelled(self, project: Project) -> "Result":
        """For a project that differs only in what is descriptive: names, geometry and tax."""
        accounts = copy.copy(self.accounts)
        accounts.project = project
        return replace(self, project=project, accounts=accounts)


def verify(project: Project, schedule: Schedule) -> Result:
    """Raises `InputError` if the project has errors or the schedule does not fit it."""
    require_valid(project)
    accounts = checked_accounts(project, schedule)
    return Result(project, schedule, accounts, find_violations(accounts))
