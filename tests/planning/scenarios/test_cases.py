import pytest

from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.planning.scenarios.cases import case_of, difference, review
from slc_desktop.planning.scenarios.overrides import with_overrides
from slc_desktop.planning.scenarios.report import ComparisonColumn, compare
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule
from tests.caves import scheduled, section
from tests.two_units import CHEAP, two_units

BEST = {"Rich": (1, 0, 0), "Poor": (0, 1, 0)}  # 1,750
LATE = {"Rich": (0, 1, 0), "Poor": (1, 0, 0)}  # 1,250


def result(draw, project=None, **proof):
    return verify(project or two_units(), Schedule(draw=draw, **proof))


@pytest.mark.parametrize(
    ("bounds", "ends", "remark"),
    [
        ((1750, 1250), (-500, -500), ""),
        ((1850, 1450), (-600, -300), ""),
        ((2050, 1550), (-800, -200), "The difference is smaller than the gaps."),
        (
            (1750, None),
            None,
            "The difference is not proven, because one of the two solves has no bound.",
        ),
    ],
)
def test_a_difference_is_flagged_unless_it_is_larger_than_both_gaps(bounds, ends, remark):
    cases = [
        (["S"], case_of(result(draw, bound=bound)))
        for draw, bound in zip((BEST, LATE), bounds, strict=True)
    ]
    report = compare(two_units(), [ComparisonColumn("Scenario")], cases)
    row = dict(zip(report.lines[0], report.rows[1], strict=True))
    assert (row["From base (USD)"], row["Remark"]) == (-500, remark)
    assert (row["From base, at least (USD)"], row["From base, at most (USD)"]) == (
        ends or (None,) * 2
    )
    assert report.flagged == ({1} if remark else set())


def test_with_least_deviation_the_bounds_are_from_below():
    project = two_units(targets=[{"id": "T", "tonnes": 1000}], rules={"objective": "deviation"})
    before = result(BEST, project, objective_bound=900)
    after = result({"Rich": (1, 0, 0)}, project, objective_bound=1800)
    found = difference(before, after)
    assert (found.change, found.low, found.high, found.doubtful) == (1000, 800, 1100, False)
    assert difference(result(BEST, bound=1750), after) is None


def test_only_a_schedule_that_holds_for_todays_inputs_gives_figures():
    overrides, base = [Override(**CHEAP)], two_units()
    saved = Schedule(draw=BEST, npv=875, inputs=digest(with_overrides(base, overrides)))
    assert review(base, overrides, saved).result.npv == 875
    for project, schedule in (
        (two_units(discount_rate=0.5), saved),
        (base, saved.model_copy(update={"npv": 9999})),
        (base, saved.model_copy(update={"draw": {"Gone": (1, 0, 0)}})),
        (base, saved.model_copy(update={"draw": dict.fromkeys(BEST, (1, 0, 0)), "npv": 1000})),
    ):
        case = review(project, overrides, schedule)
        assert (case.state, case.result) == ("stale", None)


def test_each_case_has_its_cave_check():
    mine = section(["a", "b"])
    cases = [(["S"], case_of(scheduled(mine, a=a, b=(0, 1)))) for a in ((1,), (0, 0, 1))]
    titles, *rows = compare(mine, [ComparisonColumn("Scenario")], cases).lines
    assert [row[titles.index("Cave check")] for row in rows] == ["No findings", "1 finding"]
