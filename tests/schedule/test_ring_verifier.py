import numpy as np
import pytest

from slc_desktop.files.ring_schedule_file import load_ring_schedule
from slc_desktop.mine.problems import InputError
from slc_desktop.schedule.rings.schedule import RingSchedule, step_name
from slc_desktop.schedule.rings.tables import (
    brows,
    draw_sheet,
    drive_spans,
    rings_drawn,
    step_columns,
)
from slc_desktop.schedule.rings.verifier import RING_RULES, verify_rings
from tests.mines import CASES, case, element, tiny, unit
from tests.ring_mines import column, drive, edited, with_row

TINY, GIVEN = case("rings-tiny"), load_ring_schedule(CASES / "schedules" / "rings-tiny.json")
#: A and B lie side by side, and C is under A. Each has three rings of 2 m and 1,000 t.
SMALL = tiny(
    [unit("a"), unit("b"), unit("c", level="L2"), unit("plain")],
    periods=2,
    drives=[
        drive("A", "a", rings=3, grades={"Cu": [1, 2, 3]}),
        drive("B", "b", 15, rings=3),
        drive("C", "c", rings=3),
    ],
    flow={"dilution_entry": 1},
    ring_rules={"steps_per_period": 2},
)
PILE = [{"id": "S", "reclaim_grades": {"Cu": 1.5}}]


def steps(*tonnes):
    return {"first_step": 1, "tonnes": tonnes}


def checked(project, more=None, **drives):
    rows = {name: steps(*tonnes) for name, tonnes in drives.items()}
    return verify_rings(project, RingSchedule(drives=rows, **more or {}))


def ruled(**rules):
    return edited(SMALL, ring_rules=rules)


def pinned(name, **changes):
    return with_row(SMALL, "units", name, **changes)


def stocked(*tonnes, reclaimed=()):
    return {"stockpiles": {"S": {"sent": {"A": steps(*tonnes)}, "reclaimed": steps(*reclaimed)}}}


def test_the_reference_schedule_keeps_every_rule_and_has_its_stated_value():
    result = verify_rings(TINY, GIVEN)
    assert (result.violations, round(result.npv, 2), result.misstated) == ((), 4_285_523.41, False)


# The rule, a project, a schedule that just keeps it, and one that just breaks it.
BREAKS = [
    ("reserves", SMALL, {"A": [3000]}, {"A": [3000, 1]}),
    ("reserves", SMALL, {"A": [5, 0]}, {"A": [5, -1]}),
    ("reserves", pinned("a", drawn=0.5, in_production=True), {"A": [1500]}, {"A": [1501]}),
    ("closed unit", pinned("a", drawn=0.5), {"B": [1]}, {"A": [1]}),
    ("drive rate", ruled(drive_rate=10), {"A": [1825]}, {"A": [1826]}),
    ("max drives", ruled(max_drives=1), {"A": [5], "B": [0, 5]}, {"A": [5], "B": [1, 5]}),
    ("stand-off", ruled(stand_off=2), {"A": [2000], "C": [1000]}, {"A": [2000], "C": [1001]}),
    ("stand-off", ruled(stand_off=2), {"A": [2000], "C": [1]}, {"A": [1999, 1], "C": [1]}),
    ("stand-off", ruled(stand_off=2.1), {"A": [3000], "C": [1]}, {"A": [2000], "C": [1]}),
    ("max lead", ruled(max_lead=2), {"A": [2000], "B": [1]}, {"A": [2001], "B": [1]}),
    ("max lead", ruled(max_lead=2), {"A": [3000]}, {"A": [3000], "B": [0, 1000]}),
    (
        "sinking rate",
        with_row(ruled(levels_per_year=1), "units", "c", x=0),
        {"A": [3000], "C": [0, 0, 1]},
        {"A": [3000], "C": [0, 1]},
    ),
    ("mining limit", edited(SMALL, limits={"mining": {"max": 200}}), {"A": [100]}, {"A": [101]}),
    ("mining limit", edited(SMALL, limits={"mining": {"min": [9, 0]}}), {"A": [0, 9]}, {"A": [8]}),
    (
        "processing limit",
        edited(SMALL, stockpiles=PILE, limits={"processing": {"max": 2000}}),
        {"A": [2000], "more": stocked(1000)},
        {"A": [2000], "more": stocked(999)},
    ),
    (
        "head grade",
        edited(SMALL, elements=[element(head_grade={"min": 1.5})]),
        {"A": [1000, 1000]},
        {"A": [1000, 990]},
    ),
    ("active units", edited(SMALL, limits={"max_active": 1}), {"A": [5]}, {"A": [5], "B": [1]}),
    ("new starts", edited(SMALL, limits={"max_starts": 1}), {"A": [5]}, {"A": [5], "B": [0, 1]}),
    ("pin", pinned("a", earliest_start=2), {"A": [0, 0, 5]}, {"A": [0, 5]}),
    ("pin", pinned("a", pin="must_mine"), {"A": [3000]}, {"A": [2999]}),
    (
        "access",
        edited(
            SMALL,
            development=[
                {"kind": "drift", "area": "A", "level": "L2", "length": 1, "cost_per_metre": 1}
            ],
        ),
        {"A": [5]},
        {"C": [5]},
    ),
    (
        "frozen periods",
        edited(SMALL, frozen={"periods": 1, "draw": {"a": [0.5]}}),
        {"A": [1000, 500]},
        {"A": [1000, 0, 500]},
    ),
    (
        "stockpile balance",
        edited(SMALL, stockpiles=PILE),
        {"A": [2000], "more": stocked(2000)},
        {"A": [2000, 1000], "more": stocked(2001)},
    ),
    (
        "stockpile balance",
        edited(SMALL, stockpiles=PILE),
        {"A": [2000], "more": stocked(50, reclaimed=[0, 0, 50])},
        {"A": [2000], "more": stocked(50, reclaimed=[0, 50])},
    ),
    (
        "stockpile grade",
        edited(SMALL, stockpiles=PILE),
        {"A": [1000, 1000], "more": stocked(0, 50)},
        {"A": [1000, 1000], "more": stocked(50)},
    ),
    (
        "vertical sequence",
        edited(
            SMALL,
            sequence=[{"before": "a", "after": n, "kind": "vertical"} for n in ("c", "plain")],
        ),
        {"C": [5]},
        {"A": [1499], "more": {"draw": {"plain": [1, 0]}}},
    ),
]


@pytest.mark.parametrize(("rule", "project", "kept", "broken"), BREAKS)
def test_each_rule_catches_a_broken_schedule(rule, project, kept, broken):
    assert checked(project, **kept).violations == ()
    assert {violation.rule for violation in checked(project, **broken).violations} == {rule}


def test_the_cave_check_sees_fast_sinking_and_a_drive_that_stands_for_years():
    deep = edited(column(3), calendar={"periods": 5}, ring_rules={"steps_per_period": 1})
    deep = edited(deep, units=[row.model_dump() | {"x": 0} for row in deep.units])
    assert checked(deep, D0=[1000], D1=[1000], D2=[0, 500, 0, 0, 500]).findings == ()
    fast, idle = checked(deep, D0=[1000], D1=[1000], D2=[500, 0, 0, 0, 500]).findings
    assert "3 levels start in year 1, from U0 down to U2" in fast.text
    assert "drive D2 gives nothing between year 1 and year 5" in idle.text
    assert (idle.units, idle.period) == (("U2",), 1)


def test_no_rule_of_the_verifier_lacks_a_case():
    accounts = [checked(project, **broken).accounts for _, project, _, broken in BREAKS]
    assert [rule for rule in RING_RULES if not any(any(rule(a)) for a in accounts)] == []


@pytest.mark.parametrize(
    "project",
    [
        with_row(ruled(max_lead=0), "units", "b", area="B"),
        with_row(ruled(max_lead=0), "drives", "B", x=16),
        with_row(ruled(max_lead=0), "drives", "B", y=6, step=-2),
    ],
)
def test_only_neighbours_hold_each_other_back(project):
    assert checked(project, A=[3000], B=[0, 3000]).verified


def test_the_past_of_a_running_mine_is_accepted():
    ahead = with_row(ruled(stand_off=2), "units", "c", drawn=0.5, in_production=True)
    assert checked(ahead, C=[500]).verified
    (late,) = checked(ahead, C=[501]).violations
    assert "(step 1), C begins ring 3 before ring 2 of A above it is finished" in late.message
    assert checked(with_row(ahead, "units", "a", drawn=0.1), C=[1500]).verified


@pytest.mark.parametrize(
    ("drives", "fault"),
    [
        ({"Z": [1]}, r"drives\.Z: is not in the project"),
        ({"A": [1] * 5}, "runs from step 1 to 5, but the steps are 1 to 4"),
        ({"A": [float("nan")]}, "not a number"),
        ({"more": {"draw": {"a": [1, 0]}}}, "must be given by drive"),
    ],
)
def test_a_schedule_of_another_project_is_refused(drives, fault):
    with pytest.raises(InputError, match=fault):
        checked(SMALL, **drives)


def test_metal_and_blasting_come_evenly_with_the_tonnes_of_a_ring():
    accounts = checked(edited(SMALL, flow={"blast_cost": 0.1}), A=[500, 1000, 1000]).accounts
    assert accounts.cash_flow == pytest.approx([1000 + 1000 - 150, 1000 + 1500 - 100])
    by_step = {column.key: column.values for column in step_columns(accounts)}
    assert (by_step["grade"], by_step["rings"]) == ([1, 1.5, 2.5, None], [1, 1, 1, 0])
    sheet = {column.key: column.values for column in draw_sheet(accounts, 1)}
    assert [sheet[key] for key in ("ring", "drawn", "grade")] == [[1, 2], [500, 500], [1, 2]]
    assert np.array(drive_spans(accounts)).T.tolist() == [[0, 2], [-1, -1], [-1, -1]]
    assert (brows(accounts, 1).tolist(), rings_drawn(accounts, 1)[0]) == ([4, 0, 0], 1.5)


def test_a_step_is_named_by_the_calendar():
    assert step_name(TINY, 14) == "month 3 of year 2"
    calendar = {"periods_per_year": 4, "start_year": 2030, "start_period": 4}
    dated = edited(TINY, calendar=calendar, ring_rules={"steps_per_period": None})
    assert step_name(dated, 3) == "Jan 2031"
