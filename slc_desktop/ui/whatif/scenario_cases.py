"""The cases of the document's scenarios: checked and solved in the background."""

from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from slc_desktop.mine.inputs.economics import Tax
from slc_desktop.mine.inputs.scenario import Scenario
from slc_desktop.planning.renaming import renamed_scenario_schedules, renames_between
from slc_desktop.planning.scenarios.cases import Case, SolveLimits, case_of, review, solve_case
from slc_desktop.planning.scenarios.overrides import only_tax
from slc_desktop.schedule.objective import improves
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.ui.common.tasks import Task, TaskRunner
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.whatif.solve_queue import QueuedSolve, Solve, SolveQueue

#: The digest and the tax of the base, the scenario, and the identity of its saved schedule.
_Key = tuple[tuple[str, Tax], Scenario, int]


def base_case(document: Document) -> Case:
    base = document.base
    if base.result is None:
        return Case("unsolved")
    return Case("stale") if base.stale else case_of(base.result)


class ScenarioCases(QObject):
    checked = Signal()

    def __init__(self, document: Document, queue: SolveQueue, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._queue = document, queue
        self._checker = TaskRunner(self)
        #: The project as it was when the latest solve began. Names may have changed since.
        self._solving = document.base.project
        # The schedule is held so that its identity cannot pass to another.
        self._known: dict[_Key, tuple[Schedule | None, Case]] = {}

    def _saved(self, scenario: Scenario) -> Schedule | None:
        return self._document.scenario_schedules.get(scenario.id)

    def _key(self, scenario: Scenario) -> _Key:
        document = self._document
        return (
            (document.base.digest, document.base.project.tax),
            scenario,
            id(self._saved(scenario)),
        )

    def cases(self) -> list[Case | None]:
        """One for each scenario: None until it has been checked, which `checked` then tells."""
        project, known = self._document.base.project, self._known
        keys = [self._key(scenario) for scenario in project.scenarios]
        self._known = {key: known[key] for key in keys if key in known}
        due = {key: self._saved(key[1]) for key in keys if key not in known}

        def check(task: Task[Any]) -> dict[_Key, tuple[Schedule | None, Case]]:
            return {
                key: (saved, review(project, key[1].overrides, saved))
                for key, saved in due.items()
                if not task.cancelled.is_set()
            }

        if due and not self._checker.running:
            self._checker.start(check, self._learn)
        return [known[key][1] if key in known else None for key in keys]

    def _learn(self, found: dict[_Key, tuple[Schedule | None, Case]]) -> None:
        self._known |= found
        self.checked.emit()

    def solve(self, names: list[str]) -> None:
        self._queue.add(
            [QueuedSolve(n, n, partial(self._prepare, n), partial(self._keep, n)) for n in names]
        )

    def _scenario(self, name: str) -> Scenario | None:
        return next(
            (each for each in self._document.base.project.scenarios if each.id == name), None
        )

    def _known_case(self, name: str) -> Case:
        scenario = self._scenario(name)
        found = self._known.get(self._key(scenario)) if scenario else None
        return found[1] if found else Case("unsolved")

    def _prepare(self, name: str, limits: SolveLimits) -> Solve | None:
        if (scenario := self._scenario(name)) is None:
            return None
        own = None if only_tax(scenario.overrides) else self._known_case(name).result
        earlier = own or self._document.base.result
        start = earlier.schedule if earlier else None
        self._solving = self._document.base.project
        return partial(solve_case, self._document.base.project, scenario.overrides, limits, start)

    def _keep(self, name: str, case: Case) -> None:
        """A solve that is stopped early must not cost the answer that a long one gave."""
        old, new = self._known_case(name), case.schedule
        if new is None:
            return
        project = self._document.base.project
        if renames := renames_between(self._solving, project):
            new = renamed_scenario_schedules({name: new}, renames, self._solving, project)[name]
        same = old.schedule is not None and old.schedule.inputs == new.inputs
        better = same and old.result and case.result and improves(case.result, old.result)
        if better or old.schedule is None or old.state == "no_schedule":
            self._document.set_scenario_schedule(name, new)
