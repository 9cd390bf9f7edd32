"""The open project: its undo history, its result, and what is selected in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from slc_desktop.files.project_file import ProjectFile
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import HeadingKey
from slc_desktop.planning.renaming import (
    renamed_result,
    renamed_ring_result,
    renamed_scenario_schedules,
    renames_between,
)
from slc_desktop.planning.scenarios.overrides import titled_as
from slc_desktop.planning.study import SavedSweep, SavedWorths
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.rings.verifier import RingResult, ring_inputs
from slc_desktop.schedule.schedule import Schedule


@dataclass(frozen=True)
class Selection:
    units: frozenset[str] = frozenset()
    headings: frozenset[HeadingKey] = frozenset()
    drives: frozenset[str] = frozenset()
    #: The id of a drive, and the place of the ring in it, from 0.
    ring: tuple[str, int] | None = None

    def joined(self, *others: "Selection") -> "Selection":
        return Selection(
            self.units.union(*(other.units for other in others)),
            self.headings.union(*(other.headings for other in others)),
            self.drives.union(*(other.drives for other in others)),
        )

    def without(self, other: "Selection") -> "Selection":
        return Selection(
            self.units - other.units, self.headings - other.headings, self.drives - other.drives
        )

    def holds(self, other: "Selection") -> bool:
        return other.without(self) == Selection()

    def within(self, project: Project) -> "Selection":
        """Without what the project does not have."""
        rings, ring = {drive.id: len(drive.tonnes) for drive in project.drives}, self.ring
        return Selection(
            self.units & {unit.id for unit in project.units},
            self.headings & {heading.key for heading in project.development},
            self.drives.intersection(rings),
            ring if ring and ring[1] < rings.get(ring[0], 0) else None,
        )


class _Schedules(NamedTuple):
    result: Result | None
    scenarios: dict[str, Schedule]
    rings: RingResult | None

    def same_as(self, other: "_Schedules") -> bool:
        own, theirs = (each.result and each.result.schedule for each in (self, other))
        rings, their_rings = (each.rings and each.rings.schedule for each in (self, other))
        return own is theirs and rings is their_rings and self.scenarios is other.scenarios


class BaseState(NamedTuple):
    """The project itself with its results, whether or not a scenario is viewed in its place."""

    project: Project
    digest: str
    result: Result | None
    stale: bool
    ring_result: RingResult | None
    rings_stale: bool


class _Edit(QUndoCommand):
    def __init__(self, document: "Document", name: str, old: Project, new: Project) -> None:
        super().__init__(name)
        self._document, self._old, self._new = document, old, new
        #: Of a change of names: the schedules before and after this step was last done or undone.
        self._followed: tuple[_Schedules, _Schedules] | None = None

    def redo(self) -> None:
        self._go(self._old, self._new)

    def undo(self) -> None:
        self._go(self._new, self._old)

    def _go(self, old: Project, new: Project) -> None:
        document = self._document
        document.view_base()
        if not (renames := renames_between(old, new)):
            document._show(new)
            return
        before = _Schedules(document.result, document.scenario_schedules, document.ring_result)
        if self._followed and before.same_as(self._followed[1]):
            # The very same schedules, so that a saved project is unmodified again.
            after = self._followed[0]
        else:
            after = _Schedules(
                before.result and renamed_result(before.result, renames, new),
                renamed_scenario_schedules(before.scenarios, renames, old, new),
                before.rings and renamed_ring_result(before.rings, renames, new),
            )
        self._followed = before, after
        document._show_renamed(new, after)


class Document(QObject):
    """Views read from here and change the project only through `apply`.

    While a scenario is `viewed`, `project` and `result` are the scenario's, and edits are refused.
    What is saved, and what scenarios are made from, is always `base`.
    """

    opened = Signal()
    project_changed = Signal()
    result_changed = Signal()
    ring_result_changed = Signal()
    scenario_schedules_changed = Signal()
    #: The sweep or the bottleneck values.
    study_changed = Signal()
    viewed_changed = Signal()
    edit_refused = Signal()
    selection_changed = Signal()
    #: For the step as well.
    period_changed = Signal()
    #: Safer than the undo stack's own signals, which it also emits while it is destroyed.
    history_changed = Signal()
    #: Asks the views to bring a `Problem`'s cell or unit into sight.
    reveal_requested = Signal(object)

    def __init__(self, project: Project, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.indexChanged.connect(self.history_changed)
        self.project = project
        self.result: Result | None = None
        self.ring_result: RingResult | None = None
        self.scenario_schedules: dict[str, Schedule] = {}
        self.sweep: SavedSweep | None = None
        self.worths: SavedWorths | None = None
        #: The name of the scenario that the pages show; empty for the base.
        self.viewed = ""
        self._set_aside: BaseState | None = None
        self.selection = Selection()
        #: The period, from 0, that playback shows; None for the mine as designed.
        self.period: int | None = None
        #: How many of the period's ring steps are still to come.
        self._steps_short = 0
        self._result_inputs = ""
        self._ring_inputs: object = None
        self._digest: str | None = None
        #: For the digest of inputs that were renamed, all those that differ from it only in names.
        self._namesakes: dict[str, set[str]] = {}

    def open(
        self,
        project: Project,
        result: Result | None = None,
        scenario_schedules: dict[str, Schedule] | None = None,
        ring_result: RingResult | None = None,
        sweep: SavedSweep | None = None,
        worths: SavedWorths | None = None,
    ) -> None:
        """Starts afresh with another project."""
        self.view_base()
        self.undo_stack.clear()
        self.sweep, self.worths = sweep, worths
        self.selection, self.period, self.result = Selection(), None, None
        self.ring_result = None
        self.scenario_schedules, self._namesakes = dict(scenario_schedules or {}), {}
        self._show(project)
        self.set_result(result)
        self.set_ring_result(ring_result)
        self.scenario_schedules_changed.emit()
        self.study_changed.emit()
        self.selection_changed.emit()
        self.opened.emit()

    def apply(self, name: str, project: Project) -> None:
        """One named undo step."""
        if project != self.project and self.may_edit():
            self.undo_stack.push(_Edit(self, name, self.project, project))

    def may_edit(self) -> bool:
        """If not, the user is told why."""
        if self.viewed:
            self.edit_refused.emit()
        return not self.viewed

    @property
    def base(self) -> BaseState:
        return self._set_aside or BaseState(
            self.project, self.digest, self.result, self.stale, self.ring_result, self.rings_stale
        )

    @property
    def work(self) -> tuple[object, ...]:
        """All that is saved. Its items are immutable, so their identity tells of a change."""
        base = self._set_aside or self
        schedules = (each and each.schedule for each in (base.result, base.ring_result))
        return base.project, *schedules, self.scenario_schedules, self.sweep, self.worths

    def saved(self) -> ProjectFile:
        project, _, result, stale, rings, rings_stale = self.base
        listed = {scenario.id for scenario in project.scenarios}
        return ProjectFile(
            project,
            result.schedule if result else None,
            result.project if result and stale else None,
            {name: saved for name, saved in self.scenario_schedules.items() if name in listed},
            rings.schedule if rings else None,
            rings.project if rings and rings_stale else None,
            self.sweep,
            self.worths,
        )

    def view_scenario(self, name: str, result: Result) -> None:
        self._set_aside, self.viewed = self.base, name
        result = result.relabelled(titled_as(result.project, name))
        self._swap(result.project, result, None)

    def view_base(self) -> None:
        if (base := self._set_aside) is not None:
            self._set_aside, self.viewed = None, ""
            self._swap(base.project, base.result, base.ring_result)

    def _swap(self, project: Project, result: Result | None, rings: RingResult | None) -> None:
        # A scenario may have fewer periods.
        if result is None or (self.period or 0) >= result.accounts.periods:
            self.period = None
        self.result, self._result_inputs = result, digest(result.project) if result else ""
        self._hold_rings(rings)
        self._show(project, new_result=True)
        for signal in (self.ring_result_changed, self.period_changed, self.viewed_changed):
            signal.emit()

    def set_sweep(self, sweep: SavedSweep | None) -> None:
        self.sweep = sweep
        self.study_changed.emit()

    def set_worths(self, worths: SavedWorths | None) -> None:
        self.worths = worths
        self.study_changed.emit()

    def _show_renamed(self, project: Project, schedules: _Schedules) -> None:
        namesakes = self._namesakes.setdefault(self.digest, {self.digest})
        namesakes.add(inputs := digest(project))
        self._namesakes[inputs] = namesakes
        self.result, self.scenario_schedules, rings = schedules
        self._hold_rings(rings)
        self._result_inputs = digest(self.result.project) if self.result else ""
        self._show(project, new_result=True)
        self.scenario_schedules_changed.emit()

    def _show(self, project: Project, new_result: bool = False) -> None:
        self.project, self._digest = project, None
        new_result |= self._follow_names()
        relabelled = self._relabel_result()
        new_rings = self._fit_rings() or (new_result and self.ring_result is not None)
        self.project_changed.emit()
        if relabelled or new_result:
            self.result_changed.emit()
        if new_rings:
            self.ring_result_changed.emit()
        if self.selection != Selection():
            self.set_selection(self.selection.within(project))

    def _follow_names(self) -> bool:
        """For a result that has missed a change of names, as that of a running solve does."""
        result, project = self.result, self.project
        if not (result and self._namesakes and self.stale):
            return False
        if not (renames := renames_between(result.project, project)):
            return False
        self.result = renamed_result(result, renames, project)
        self._result_inputs = digest(self.result.project)
        return True

    def _relabel_result(self) -> bool:
        """A current result takes on new names, dates, geometry and tax, which need no solve."""
        if self.result is None or self.result.project is self.project or self.stale:
            return False
        self.result = self.result.relabelled(self.project)
        return True

    def set_result(self, result: Result | None) -> None:
        self.view_base()
        self.result = result
        self._result_inputs = digest(result.project) if result else ""
        self._follow_names()
        self._relabel_result()
        if result is None or (self.period or 0) >= result.accounts.periods:
            self.set_period(None)
        self.result_changed.emit()

    def _hold_rings(self, result: RingResult | None) -> None:
        self.ring_result, self._ring_inputs = result, result and ring_inputs(result.project)

    def _fit_rings(self) -> bool:
        """Gives the ring result the names that it has missed, or what is only descriptive."""
        result, project = self.ring_result, self.project
        if result is None or result.project is project:
            return False
        if not self.rings_stale:
            self.ring_result = result.relabelled(project)
        elif self._namesakes and (renames := renames_between(result.project, project)):
            self._hold_rings(renamed_ring_result(result, renames, project))
        return self.ring_result is not result

    def set_ring_result(self, result: RingResult | None) -> None:
        self.view_base()
        self._hold_rings(result)
        self._fit_rings()
        self.ring_result_changed.emit()

    def set_scenario_schedule(self, scenario: str, schedule: Schedule) -> None:
        self.scenario_schedules = self.scenario_schedules | {scenario: schedule}
        self.scenario_schedules_changed.emit()

    @property
    def digest(self) -> str:
        if self._digest is None:
            self._digest = digest(self.project)
        return self._digest

    def has_inputs(self, inputs: str) -> bool:
        """Whether the project is the one with this digest, or has only been renamed since."""
        return inputs == self.digest or inputs in self._namesakes.get(self.digest, ())

    @property
    def stale(self) -> bool:
        """Whether the inputs have changed since the result was made."""
        return self.result is not None and self.digest != self._result_inputs

    @property
    def current_result(self) -> Result | None:
        return None if self.stale else self.result

    @property
    def rings_stale(self) -> bool:
        """Whether the inputs or the ring rules have changed since the ring schedule was made."""
        if self.ring_result is None:
            return False
        return ring_inputs(self.project, self.digest) != self._ring_inputs

    @property
    def current_ring_result(self) -> RingResult | None:
        return None if self.rings_stale else self.ring_result

    def select(
        self,
        units: Iterable[str] = (),
        headings: Iterable[HeadingKey] = (),
        *,
        drives: Iterable[str] = (),
        ring: tuple[str, int] | None = None,
    ) -> None:
        self.set_selection(
            Selection(frozenset(units), frozenset(headings), frozenset(drives), ring)
        )

    def set_selection(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    @property
    def step(self) -> int | None:
        """The step, from 0, that playback shows. It is None without a current ring schedule."""
        if self.period is None or (rings := self.current_ring_result) is None:
            return None
        each = rings.accounts.steps_per_period
        last = min((self.period + 1) * each, rings.accounts.steps) - 1
        return last - min(self._steps_short, each - 1)

    def set_step(self, step: int | None) -> None:
        """The period moves with it."""
        if step is None or (rings := self.current_ring_result) is None:
            self.set_period(None)
            return
        each = rings.accounts.steps_per_period
        # A stale unit schedule may have fewer periods, and its views read the period too.
        last = (self.result or rings).accounts.periods * each - 1
        period, done = divmod(min(step, last), each)
        self.set_period(period, each - 1 - done)

    def set_period(self, period: int | None, steps_short: int = 0) -> None:
        """The step moves to the end of the period, or to so many steps before it."""
        if (period, steps_short) != (self.period, self._steps_short):
            self.period, self._steps_short = period, steps_short
            self.period_changed.emit()
