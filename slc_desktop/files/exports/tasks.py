"""A schedule as an outline of tasks with links, for a project planning program."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from slc_desktop.files.exports.tables import spans
from slc_desktop.mine.development.network import Network, build_network
from slc_desktop.mine.inputs.rows import HeadingKey, Unit
from slc_desktop.schedule.accounts import Accounts


@dataclass(eq=False)
class ProjectTask:
    """Periods count from 0, and `last` is included. A task with `parts` is a summary of them."""

    name: str
    first: int
    last: int
    notes: str = ""
    parts: list["ProjectTask"] = field(default_factory=list)
    waits_for: list["ProjectTask"] = field(default_factory=list)


def outline(accounts: Accounts) -> list[ProjectTask]:
    """Development by kind, production by area, and the stockpiles. Idle work is left out."""
    project, network = accounts.project, build_network(accounts.project)
    headings, units = _heading_tasks(accounts), _unit_tasks(accounts)
    by_kind, by_area = defaultdict(list), defaultdict(list)
    for key, task in headings.items():
        task.waits_for += _nearest_tasks(network, list(network.waits_for[key]), headings)
        by_kind[key.kind].append(task)
    for unit in project.units:
        if task_of_unit := units.get(unit.id):
            openers = list(network.opens[unit.area, unit.level])
            task_of_unit.waits_for += _nearest_tasks(network, openers, headings)
            by_area[unit.area].append(task_of_unit)
    for before, after in dict.fromkeys((link.before, link.after) for link in project.sequence):
        if before in units and after in units:
            units[after].waits_for.append(units[before])
    kinds = [task for kind in project.kinds for task in _summary(kind.label, by_kind[kind.id])]
    areas = [task for area in project.areas for task in _summary(area.id, by_area[area.id])]
    return [
        *_summary("Development", kinds, by_time=False),
        *_summary("Production", areas, by_time=False),
        *_summary("Stockpiles", list(_reclaim_tasks(accounts))),
    ]


def _summary(name: str, parts: list[ProjectTask], *, by_time: bool = True) -> Iterator[ProjectTask]:
    if parts:
        first, last = min(task.first for task in parts), max(task.last for task in parts)
        ordered = sorted(parts, key=lambda task: (task.first, task.last)) if by_time else parts
        yield ProjectTask(name, first, last, parts=ordered)


def _heading_tasks(accounts: Accounts) -> dict[HeadingKey, ProjectTask]:
    project = accounts.project
    kinds, tasks = {kind.id: kind.label for kind in project.kinds}, {}
    for row, span in enumerate(spans(accounts.advance)):
        heading = project.development[row]
        if span and heading.length > 0:
            notes = f"{accounts.metres[row].sum():,.1f} m of {heading.length:,.1f} m."
            notes += f" Already done: {heading.done:.0%}." if heading.done else ""
            name = str(heading.key._replace(kind=kinds[heading.kind]))
            tasks[heading.key] = ProjectTask(name, *span, notes)
    return tasks


def _unit_tasks(accounts: Accounts) -> dict[str, ProjectTask]:
    return {
        unit.id: ProjectTask(unit.id, *span, _unit_notes(unit, tonnes, float(draw.sum())))
        for unit, tonnes, draw, span in zip(
            accounts.project.units,
            accounts.unit_tonnes,
            accounts.draw,
            spans(accounts.draw),
            strict=True,
        )
        if span
    }


def _unit_notes(unit: Unit, tonnes: float, share: float) -> str:
    notes = [f"Level {unit.level}: {share * tonnes:,.0f} t, {share:.0%} of the unit."]
    if unit.drawn:
        notes.append(f"Already drawn: {unit.drawn:.0%}.")
    if unit.pin or unit.earliest_start or unit.latest_start:
        notes.append("Pinned by the planner.")
    return " ".join(notes)


def _reclaim_tasks(accounts: Accounts) -> Iterator[ProjectTask]:
    for pile, tonnes, span in zip(
        accounts.project.stockpiles, accounts.reclaimed, spans(accounts.reclaimed), strict=True
    ):
        if span:
            yield ProjectTask(f"Reclaim {pile.id}", *span, f"{tonnes.sum():,.0f} t.")


def _nearest_tasks(
    network: Network, keys: list[HeadingKey], tasks: dict[HeadingKey, ProjectTask]
) -> Iterator[ProjectTask]:
    """A heading of no length has no task, but passes on what it waits for."""
    seen = set(keys)
    while keys:
        key = keys.pop()
        if key in tasks:
            yield tasks[key]
        elif network.headings[key].length == 0 and not network.headings[key].done:
            keys += [before for before in network.waits_for[key] if before not in seen]
            seen.update(network.waits_for[key])
