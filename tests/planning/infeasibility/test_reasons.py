"""A cause is told only where it is a proof."""

import threading

import numpy as np
import pytest

from slc_desktop.planning.earliest_starts import EarliestStarts
from slc_desktop.planning.infeasibility.idle import why_idle
from slc_desktop.planning.infeasibility.reasons import refutation
from slc_desktop.planning.infeasibility.trials import Trials
from slc_desktop.planning.limits import put
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.mixing import true_mixing
from slc_desktop.schedule.replan import freeze
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule
from tests.mines import case, element, tiny, unit
from tests.planning.infeasibility.impossible import ABOVE, drift, units


def causes(project):
    schedule = refutation(project)
    return list(schedule.messages) if schedule else []


def held_to(project, work):
    """The project with every limit and pin drawn tight around this work."""
    accounts = Accounts(project, work)

    def band(values):
        row = [None if np.isnan(value) else value for value in np.asarray(values, float).tolist()]
        return {"min": row, "max": row}

    given = project.model_dump()
    given["limits"] = {
        "mining": band(accounts.mined),
        "processing": band(accounts.feed),
        "max_active": accounts.active.sum(axis=0).tolist(),
        "max_starts": accounts.starts.tolist(),
        "development": {kind.id: band(accounts.metres_of(kind.id)) for kind in project.kinds},
    }
    mixed = np.maximum(true_mixing(accounts).head_grade, accounts.head_grade)
    for row, grades, true in zip(given["elements"], accounts.head_grade, mixed, strict=True):
        row["head_grade"] = band(grades) | {"max": band(true)["max"]}
    for row, stock in zip(given["stockpiles"], accounts.inventory, strict=True):
        row["capacity"] = stock.tolist()
    for row, start, draw in zip(given["units"], accounts.first_draw, accounts.draw, strict=True):
        if start < 0:
            row["pin"] = "never_mine"
        else:
            row["earliest_start"] = row["latest_start"] = int(start) + 1
            row["pin"] = "must_mine" if draw.sum() > 1 - 1e-9 else None
    return type(project).model_validate(given)


@pytest.mark.parametrize("name", ["small-1", "small-2", "small-3", "small-4", "vein-18", "vein-54"])
@pytest.mark.parametrize("seed", range(4))
def test_no_cause_is_found_in_limits_that_a_schedule_just_keeps(name, seed):
    random, project = np.random.default_rng(seed), case(name)
    for field, value in (
        ("max_draw", float(random.choice([0.3, 0.5, 1]))),
        ("vertical_lag", int(random.integers(3))),
        ("vertical_fraction", float(random.choice([0.2, 0.5, 1]))),
    ):
        project = put(project, ("rules", field), value)
    *_, (_, work) = Trials(60, threading.Event()).built(EarliestStarts(project))
    tight = held_to(project, work)
    for each in (tight, freeze(tight, work, int(random.integers(1, 10)))):
        assert verify(each, Schedule(**dict(work))).violations == ()
        assert causes(each) == []


def test_stock_feeds_the_plant_before_the_first_ore():
    project = tiny(
        [unit("U1", 2.0, earliest_start=2)],
        stockpiles=[{"id": "ROM", "reclaim_grades": {"Cu": 1}, "opening_tonnes": 300}],
    )
    work = Schedule(
        draw={"U1": (0, 1, 0)},
        stockpiles={"ROM": {"sent": {"U1": (0, 0.5, 0)}, "reclaimed": (300, 0, 500)}},
    )
    tight = held_to(project, work)
    assert verify(tight, work).verified
    assert causes(tight) == []
    plant = type(tight.limits.processing)(min=(400, 0, 0))
    (cause,) = causes(put(tight, ("limits", "processing"), plant))
    assert cause.endswith("the stockpiles hold at most 300 t. The shortfall is 100 t.")


def test_periods_are_named_by_date_and_counted_on_from_the_frozen_ones():
    project = tiny(
        [unit("U1"), unit("U2", earliest_start=4)],
        calendar={"periods": 4, "periods_per_year": 4, "start_year": 2031},
        frozen={"periods": 1, "draw": {"U1": [1]}},
        limits={"mining": {"min": 100}},
    )
    assert causes(project) == [
        "The mining minimum of 100 t in Q2 2031 and Q3 2031 cannot be met: the first ore is "
        "reachable in Q4 2031 (U2 is pinned to start no earlier than Q4 2031)."
    ]


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (
            # 1,000 t at 2% carry 500 t at 0.5% to an average of 1.5%.
            tiny(
                [unit("U1", 2.0), unit("U2", 0.5)],
                elements=[element(head_grade={"min": 1.5})],
                limits={"processing": {"min": 600}},
            ),
            "300 t more than the 1,500 t of reserves that can be blended",
        ),
        (
            tiny(
                units(3),
                areas=[{"id": "A", "max_active": 1}],
                limits={"mining": {"min": [1500, 0, 0]}},
            ),
            "that the areas allow can give at most 1,000 t. The shortfall is 500 t",
        ),
        (
            tiny(units(3, latest_start=2), limits={"max_starts": 1}),
            "The pins need 3 units to start by year 2, but the limit on new starts "
            "allows only 2 by then.",
        ),
        (
            tiny(units(1), rules={"min_draw": 0.5}, limits={"mining": {"min": 200, "max": 300}}),
            "the minimum draw of the smallest unit within reach, 500 t, is more than the 300 t",
        ),
        (
            tiny(
                [unit("U1"), unit("U2", latest_start=2)], sequence=ABOVE, rules={"vertical_lag": 2}
            ),
            "U2 follows U1, and the units between them need time, with a vertical lag of 2 years",
        ),
        (
            tiny([unit("U1", drawn=0.2), unit("U2", pin="must_mine")], sequence=ABOVE),
            "U2 follows U1, which was closed at 20% drawn, and cannot open again",
        ),
    ],
)
def test_other_evident_causes(project, words):
    (cause,) = causes(project)
    assert words in cause


@pytest.mark.parametrize(
    ("project", "status", "words"),
    [
        (tiny(units(2, cost_per_tonne=3)), "optimal", "The best, U1, loses USD 2.00 a tonne."),
        (
            tiny(units(1), elements=[element(head_grade={"min": 2})]),
            "optimal",
            "Nothing can be mined: the richest ore within reach has 1%",
        ),
        (
            tiny(units(1), development=[drift(50)], limits={"development": {"drift": {"max": 10}}}),
            "optimal",
            "no ore is reachable by year 3 (U1 cannot be reached by development by year 3)",
        ),
        (
            tiny(units(1), development=[drift(5000)]),
            "optimal",
            "earns at most USD 1,000. That is USD 500 when discounted from year 1, the earliest "
            "that it can be reached. Reaching any of this ore costs at least USD 5,000",
        ),
        (
            tiny(units(1), economics={"fixed_cost": 1200}),
            "feasible",
            "probably does not pay. Drawn at full capacity, its ore earns roughly USD 500",
        ),
        (tiny(units(1)), "feasible", "A longer solve may find one that pays."),
    ],
)
def test_a_schedule_that_mines_nothing_says_why(project, status, words):
    assert words in " ".join(why_idle(verify(project, Schedule(status=status))))
