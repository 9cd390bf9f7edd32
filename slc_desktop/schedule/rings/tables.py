"""What the window and every export show of a ring schedule. Steps count from 0 in the calls."""

from collections.abc import Iterable

import numpy as np

from slc_desktop.figures import amount, listing, money, percent
from slc_desktop.mine.arrays import Floats, Ints, ratio
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import RingRules
from slc_desktop.mine.problems import InputError
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.ring_count import edges
from slc_desktop.schedule.rings.accounts import RingAccounts
from slc_desktop.schedule.rings.schedule import GRAIN, step_noun, step_title
from slc_desktop.schedule.tables import Column, amounts, grades, numbers, period_labels, texts

SHEET_GRADES = "A grade is the average of all that the ring gives."


def _step_labels(accounts: RingAccounts, title: str, steps: Iterable[int]) -> Column:
    names = [step_title(accounts.project, step) for step in range(accounts.steps)] + [""]
    return texts(title, (names[step] for step in steps), "label")


def _grades(accounts: RingAccounts, name: str, values: Floats) -> list[Column]:
    return [
        numbers(f"{element.id} {name}", element.grade_unit, row, "grade", "grade")
        for element, row in zip(accounts.project.elements, values, strict=True)
    ]


def step_columns(accounts: RingAccounts) -> list[Column]:
    """Tonnes and grade, with a row for each step."""
    project, hauled = accounts.project, accounts.step_hauled
    fed = hauled.direct + accounts.reclaim_grades @ accounts.step_reclaimed
    fed += accounts.evenly(accounts.development_content)
    feed = accounts.step_feed * (accounts.step_feed > GRAIN)
    begun = np.concatenate([steps for steps, _ in accounts.ring_steps])
    begun = begun[(begun >= 0) & np.isfinite(begun)].astype(int)
    columns = [
        _step_labels(accounts, "When", range(accounts.steps)),
        numbers("Step", "", range(1, accounts.steps + 1), "number"),
        amounts("Mined, diluted", "t", accounts.step_mined, "mined"),
        amounts("Plant feed", "t", accounts.step_feed, "feed"),
        *(
            grades(f"{element.id} head grade, diluted", element.grade_unit, row, feed, "grade")
            for element, row in zip(project.elements, ratio(fed, feed), strict=True)
        ),
        numbers("Drives drawn", "", (accounts.drive_tonnes > GRAIN).sum(axis=0), "drives"),
        amounts("Rings begun", "", np.bincount(begun, minlength=accounts.steps), "rings"),
    ]
    for row, pile in enumerate(project.stockpiles):
        columns.append(amounts(f"To {pile.id}", "t", accounts.step_stocked[row]))
        columns.append(amounts(f"From {pile.id}", "t", accounts.step_reclaimed[row]))
    return columns


def ring_rules_text(project: Project) -> str:
    """The ring rules that are set, in words."""
    rules = project.ring_rules
    parts = [
        f"{spec.label.lower()} {amount(value, spec.unit.removesuffix('drives'))}"
        for key, spec in specs(RingRules).items()
        if spec.unit and (value := getattr(rules, key)) is not None
    ]
    return f"Ring rules: {listing(parts)}." if parts else "No ring rule is set."


def drive_spans(accounts: RingAccounts) -> tuple[Ints, Ints]:
    """The first and the last step of each drive. Both are -1 if it is never drawn."""
    busy = accounts.drive_tonnes > GRAIN
    ends = busy.argmax(axis=1), accounts.steps - 1 - busy[:, ::-1].argmax(axis=1)
    first, last = (np.where(busy.any(axis=1), end, -1) for end in ends)
    return first, last


def first_step_drawn(accounts: RingAccounts) -> int:
    return int(np.argmax(accounts.drive_tonnes.sum(axis=0) > GRAIN))


def _drive_labels(accounts: RingAccounts, rows: Iterable[int]) -> list[Column]:
    project = accounts.project
    pairs = [(project.drives[row], project.units[accounts.drive_unit[row]]) for row in rows]
    return [
        texts("Drive", (drive.id for drive, _ in pairs), "drive"),
        texts("Unit", (unit.id for _, unit in pairs)),
        texts("Level", (unit.level for _, unit in pairs)),
    ]


def drive_columns(accounts: RingAccounts) -> list[Column]:
    """A row for each drive."""
    noun, tonnes = step_noun(accounts.project), accounts.drive_tonnes.sum(axis=1)
    first, last = drive_spans(accounts)
    finished = [np.isfinite(steps).sum() for _, steps in accounts.ring_steps]
    return [
        *_drive_labels(accounts, range(len(tonnes))),
        _step_labels(accounts, f"First {noun}", first),
        _step_labels(accounts, f"Last {noun}", last),
        amounts("Rings", "", [len(count.tonnes) for count in accounts.counts]),
        amounts("Rings finished", "", finished),
        amounts("Drawn", "t", tonnes, "drawn"),
        *_grades(accounts, "grade, diluted", ratio(accounts.drive_content.sum(axis=2), tonnes)),
    ]


def rings_drawn(accounts: RingAccounts, step: int) -> Floats:
    """For each drive, at the end of a step: 2.5 is two rings and a half. Step -1 is the start."""
    places = zip(accounts.progress[:, step + 1], accounts.marks, strict=True)
    return np.array([np.interp(at, marks, range(len(marks))) * (at > 0) for at, marks in places])


def ring_shares(accounts: RingAccounts, step: int) -> Floats:
    """The share of each ring that is drawn by the end of a step, in the order of the ring table.

    Step -1 is the start. A ring that gives no tonnes counts as drawn once the draw has passed it.
    """
    counts, starts, ends = accounts.ring_marks
    reached = np.repeat(accounts.progress[:, step + 1], counts)
    shares = np.clip(ratio(reached - starts, ends - starts), 0, 1)
    shares[reached <= starts + GRAIN] = 0
    shares[(reached >= ends - GRAIN) & (reached > GRAIN)] = 1
    return shares


def brows(accounts: RingAccounts, step: int) -> Floats:
    """For each drive, at the end of a step: the Y at which its last begun ring ends."""
    begun = (accounts.progress[:, step + 1] - GRAIN).tolist()
    return np.array(
        [
            edges(drive)[np.searchsorted(marks[:-1], place)]
            for drive, marks, place in zip(
                accounts.project.drives, accounts.marks, begun, strict=True
            )
        ]
    )


def require_step(accounts: RingAccounts, step: int | None) -> None:
    if step is not None and not 0 <= step < accounts.steps:
        raise InputError(f"There is no step {step + 1}: the steps are 1 to {accounts.steps:,}.")


def draw_sheet(accounts: RingAccounts, step: int | None = None) -> list[Column]:
    """Which rings to draw in a step, or else in every step: the tonnes, and the grades to expect.

    A grade is the average of all that the ring gives.
    """
    require_step(accounts, step)
    busy = np.argwhere(accounts.drive_tonnes.T > GRAIN)
    lines = [np.zeros((0, 7 + len(accounts.project.elements)))]
    for when, row in busy if step is None else busy[busy[:, 0] == step]:
        count, marks = accounts.counts[row], accounts.marks[row]
        tonnes = np.diff(np.clip(marks, *accounts.progress[row, when : when + 2]))
        rings = np.flatnonzero(tonnes > GRAIN)
        whole = count.tonnes[rings]
        so_far = np.minimum(accounts.progress[row, when + 1] - marks[rings], whole)
        place = (np.full(len(rings), when), np.full(len(rings), row), rings + 1)
        figures = (tonnes[rings], so_far, whole, whole / count.blasted[rings])
        lines.append(np.column_stack([*place, *figures, *(count.metal[:, rings] / whole)]))
    table = np.vstack(lines).T
    steps, drives = table[:2].astype(int).tolist()
    return [
        _step_labels(accounts, "When", steps),
        *_drive_labels(accounts, drives),
        numbers("Ring", "", table[2], "ring"),
        amounts("To draw", "t", table[3], "drawn"),
        *_grades(accounts, "grade, diluted", table[7:]),
        numbers("Drawn by then", "t", table[4]),
        numbers("Stop at", "t", table[5]),
        numbers("Extraction", "", table[6], style="share"),
    ]


def reconciliation_columns(rings: RingAccounts, units: Accounts) -> list[Column]:
    """The ring schedule beside the unit schedule, with a row for each period."""
    project, columns = rings.project, [period_labels(rings)]
    pairs = [("Plant feed", "t", "feed", rings.feed, units.feed)]
    pairs += [
        (f"{element.id} recovered", element.metal_unit, "metal", ours, theirs)
        for element, ours, theirs in zip(project.elements, rings.metal, units.metal, strict=True)
    ]
    pairs += [
        ("Development", "m", "metres", rings.metres.sum(axis=0), units.metres.sum(axis=0)),
        ("Discounted cash flow", project.currency, "npv", rings.discounted, units.discounted),
    ]
    for label, unit, key, ours, theirs in pairs:
        columns += [
            amounts(f"{label}, by unit", unit, theirs, f"unit {key}"),
            amounts(f"{label}, by ring", unit, ours, f"ring {key}"),
            amounts(f"{label}, difference", unit, ours - theirs, f"{key} difference"),
        ]
    return columns


def beside_units(rings: RingAccounts, units: Accounts) -> str:
    """How the two NPVs compare, in words."""
    text = f"The unit schedule's NPV is {money(units.npv, rings.project.currency)}."
    if units.npv > 0:
        text += f" The ring schedule has {percent(rings.npv / units.npv, 2)} of it."
    if rings.npv > units.npv:
        text += (
            " It can have more, because the ring rules take the place of the links, lags and draw "
            "shares of the units."
        )
    return text
