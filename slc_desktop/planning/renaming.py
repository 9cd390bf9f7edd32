"""A change of names needs no solve: the schedules follow it, with their proofs.

A digest covers the names, and saved files hold digests. So a schedule that follows gets the digest
of the renamed project, once that is shown to differ from the solved one in nothing but names.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.edits.references import redirect, redirect_limits, redirect_work, rekeyed
from slc_desktop.mine.edits.rows import with_kinds_listed
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import TABLES, Project
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.scenarios.overrides import with_overrides
from slc_desktop.schedule.result import Result, verify
from slc_desktop.schedule.rings.schedule import RingSchedule
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.schedule.schedule import Schedule

#: For each table, the new id of each row that has one.
Renames = Mapping[str, Mapping[str, str]]

_KINDS = "development_kinds"
_NAMED = [table for table, record in TABLES.items() if "id" in record.model_fields]


def renames_between(old: Project, new: Project) -> Renames:
    """Empty unless the inputs of the two differ in names, and in nothing else."""
    if old.kinds is not new.kinds:
        old, new = with_kinds_listed(old, _KINDS), with_kinds_listed(new, _KINDS)
    renames = {}
    for table in _NAMED:
        before, after = getattr(old, table), getattr(new, table)
        if len(before) != len(after):
            return {}
        pairs = () if before is after else zip(before, after, strict=True)
        if names := {a.id: b.id for a, b in pairs if a.id != b.id}:
            renames[table] = names
    if renames and (same := _renamed(old, renames)) and digest(same) == digest(new):
        return renames
    return {}


def _renamed(project: Project, renames: Renames) -> Project | None:
    """None if two rows would get the same name."""
    for table, names in renames.items():
        project = with_kinds_listed(project, table)
        rows = tuple(changed(row, id=names.get(row.id, row.id)) for row in getattr(project, table))
        if len({row.id for row in rows}) < len(rows):
            return None
        project = redirect(project.model_copy(update={table: rows}), table, names)
        if table == _KINDS:
            fleets = {kind.fleet for kind in rows}
            project = redirect_limits(project, {a: b for a, b in names.items() if a not in fleets})
    return project


def _followed(schedule: Schedule, renames: Renames, old: Project, new: Project) -> Schedule:
    for table, names in renames.items():
        schedule = redirect_work(schedule, table, names)
    return changed(schedule, inputs=digest(new)) if schedule.inputs == digest(old) else schedule


def renamed_result(result: Result, renames: Renames, project: Project) -> Result:
    """Verified again: for `project` if it now fits that, or else for its own earlier inputs.

    It is left as it is if it cannot take the names.
    """
    fits = renames_between(result.project, project) == renames
    if fits and renames.keys() == {"drives"}:  # A unit schedule names no drive.
        schedule = _followed(result.schedule, renames, result.project, project)
        return replace(result.relabelled(project), schedule=schedule)
    for inputs in [project] * fits + [None]:
        with suppress(InputError):
            if solved := inputs or _renamed(result.project, renames):
                new = verify(solved, _followed(result.schedule, renames, result.project, solved))
                if new.verified == result.verified:
                    return new
    return result


def _followed_rings(schedule: RingSchedule, renames: Renames) -> RingSchedule:
    work = Activity(draw=schedule.draw, development=schedule.development)
    for table, names in renames.items():
        work = redirect_work(work, table, names)
    drives, units = renames.get("drives", {}), renames.get("units", {})
    piles = {
        name: changed(pile, sent=rekeyed(pile.sent, drives), units=rekeyed(pile.units, units))
        for name, pile in rekeyed(schedule.stockpiles, renames.get("stockpiles", {})).items()
    }
    return changed(
        schedule,
        draw=work.draw,
        development=work.development,
        drives=rekeyed(schedule.drives, drives),
        stockpiles=piles,
    )


def renamed_ring_result(result: RingResult, renames: Renames, project: Project) -> RingResult:
    """As `renamed_result`. Its accounts go by row and not by name, so they stand as they are."""
    fits = renames_between(result.project, project) == renames
    fits &= result.project.ring_rules == project.ring_rules
    solved = project if fits else _renamed(result.project, renames)
    if solved is None:
        return result
    return replace(result.relabelled(solved), schedule=_followed_rings(result.schedule, renames))


def renamed_scenario_schedules(
    schedules: dict[str, Schedule], renames: Renames, old: Project, new: Project
) -> dict[str, Schedule]:
    """One that was stale stays stale."""
    followed = {}
    for before, after in zip(old.scenarios, new.scenarios, strict=False):
        if before.id == after.id and (schedule := schedules.get(before.id)):
            with suppress(InputError):
                was = with_overrides(old, before.overrides)
                now = with_overrides(new, after.overrides)
                if schedule.inputs == digest(was) and renames_between(was, now):
                    followed[before.id] = _followed(schedule, renames, was, now)
    return schedules | followed if followed else schedules
