"""The columns that describe a draw: by level, by period, and beside other draws."""

from collections.abc import Iterator, Sequence

import numpy as np

from slc_desktop.mine.flow.model import flow_of
from slc_desktop.mine.flow.origin import (
    RockOrigin,
    origin_by_level,
    origin_by_period,
    origin_of_rings,
)
from slc_desktop.mine.inputs.project import Project
from slc_desktop.planning.draw.search import DrawOutcome
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.objective import proven_gap
from slc_desktop.schedule.rings.accounts import RingAccounts
from slc_desktop.schedule.rings.tables import ring_shares
from slc_desktop.schedule.tables import Column, amounts, numbers, period_labels, texts


def origin_columns(project: Project, origin: RockOrigin) -> Iterator[Column]:
    yield amounts("Ring tonnes", "t", origin.blasted[0], "blasted")
    yield amounts("Drawn", "t", origin.drawn[0], "drawn")
    yield numbers("Extraction", "", origin.extraction, "extraction", "share")
    yield amounts("From the ring itself", "t", origin.own[0], "own")
    yield amounts("From the levels above", "t", origin.from_above[0], "above")
    yield amounts("Waste", "t", origin.waste[0], "waste")
    yield numbers("Dilution", "", origin.dilution, "dilution", "share")
    for row, element in enumerate(project.elements):
        name = element.id
        yield numbers(f"{name} grade", element.grade_unit, origin.grades[row], "grade", "grade")
        yield numbers(f"{name} recovery, own level", "", origin.own_recovery[row], style="share")
        yield numbers(f"{name} recovery, all levels", "", origin.recovery[row], "recovery", "share")


def flow_by_level(project: Project) -> list[Column]:
    """If every ring is drawn."""
    levels = texts("Level", (level.id for level in project.levels), "label")
    return [levels, *origin_columns(project, origin_by_level(flow_of(project)))]


def scheduled_origin(accounts: Accounts) -> RockOrigin:
    """By period. A unit schedule draws all the rings of a unit evenly."""
    flow = flow_of(accounts.project)
    if not isinstance(accounts, RingAccounts):
        return origin_by_period(flow, accounts.draw)
    ends = range(-1, accounts.steps, accounts.steps_per_period)
    return origin_of_rings(flow, np.diff([ring_shares(accounts, end) for end in ends], axis=0).T)


def flow_by_period(accounts: Accounts) -> list[Column]:
    return [period_labels(accounts), *origin_columns(accounts.project, scheduled_origin(accounts))]


def flow_balance(project: Project) -> list[Column]:
    """What goes into the cave and what becomes of it, if every ring is drawn."""
    balance = flow_of(project).balance
    rock = np.array([*balance, balance.in_rings + balance.waste - balance.drawn - balance.lost]).T
    names = ("In the rings", "Waste that flows in", "Drawn", "Left in the cave", "Difference")
    return [
        texts("Balance", names),
        numbers("Rock", "t", rock[0]),
        *(
            numbers(element.id, element.metal_unit, content * element.metal_per_grade)
            for element, content in zip(project.elements, rock[1:], strict=True)
        ),
    ]


def draws_side_by_side(outcomes: Sequence[DrawOutcome]) -> list[Column]:
    """A row for each outcome, with what its schedule draws. It is empty without a schedule."""
    project, results = outcomes[0].project, [outcome.result for outcome in outcomes]
    totals = [
        origin_by_period(
            flow_of(o.project),
            o.result.accounts.draw.sum(axis=1, keepdims=True)
            if o.result
            else np.full((len(project.units), 1), np.nan),
        )
        for o in outcomes
    ]
    origin = RockOrigin(*map(np.hstack, zip(*totals, strict=True)))
    shown = ("drawn", "extraction", "dilution", "grade", "recovery")
    return [
        texts("Strategy", (outcome.strategy for outcome in outcomes), "label"),
        numbers("NPV", project.currency, [r.npv if r else np.nan for r in results], "npv"),
        numbers("Gap of its schedule", "", [r and proven_gap(r) for r in results], "gap", "share"),
        *(
            numbers(column.label, column.unit, column.values, column.key, column.style)
            for column in origin_columns(project, origin)
            if column.key in shown
        ),
        texts("Setting", (outcome.setting for outcome in outcomes), "setting"),
    ]
