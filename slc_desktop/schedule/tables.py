"""A schedule's accounts as labelled tables."""

import numpy as np
import pandas as pd

from slc_desktop.schedule.accounts import Accounts


def period_table(accounts: Accounts) -> pd.DataFrame:
    """One row a period. Each column is named with its unit of measure."""
    project = accounts.project
    money = project.currency
    columns = [("Mined (t)", accounts.mined), ("Plant feed (t)", accounts.feed)]
    for index, pile in enumerate(project.stockpiles):
        columns += [
            (f"To {pile.id} (t)", accounts.stocked[index]),
            (f"From {pile.id} (t)", accounts.reclaimed[index]),
            (f"{pile.id} stock (t)", accounts.inventory[index]),
        ]
    for index, element in enumerate(project.elements):
        columns += [
            (f"{element.id} head grade ({element.grade_unit})", accounts.head_grade[index]),
            (f"{element.id} recovered ({element.metal_unit})", accounts.metal[index]),
        ]
    columns.append(("Active units", accounts.active.sum(axis=0)))
    for kind in project.kinds:
        own = np.array([heading.kind == kind.id for heading in project.development], dtype=bool)
        columns.append((f"{kind.label} (m)", accounts.metres[own].sum(axis=0)))
    columns += [
        (f"Net revenue ({money})", accounts.revenue),
        (f"Mining and processing ({money})", accounts.operating_cost),
        *([(f"Rehandling ({money})", accounts.rehandling_cost)] if project.stockpiles else []),
        (f"Development ({money})", accounts.development_cost),
        (f"Cash flow ({money})", accounts.cash_flow),
        (f"Discounted cash flow ({money})", accounts.discounted),
        (f"Cumulative NPV ({money})", np.cumsum(accounts.discounted)),
    ]
    for target, deviation in zip(project.targets, accounts.deviation, strict=True):
        columns.append((f"Off target {target.id} (t)", deviation))
    if project.targets:
        columns.append((f"Penalty, not cash ({money})", accounts.penalty))
    labels = [project.calendar.label(period) for period in range(accounts.periods)]
    return pd.DataFrame(
        np.column_stack([values for _, values in columns]),
        index=pd.Index(labels, name=project.calendar.noun.capitalize()),
        columns=[name for name, _ in columns],
    )
