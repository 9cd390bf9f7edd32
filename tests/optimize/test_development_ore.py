import re

import numpy as np
import pytest

from slc_desktop import api
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.rows import Band, Target
from slc_desktop.optimize.heuristics.construct import STYLES, construct
from slc_desktop.optimize.heuristics.priorities import plain_priorities
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Candidate, to_activity
from slc_desktop.planning.infeasibility.idle import why_idle
from slc_desktop.planning.ring_scheduling import schedule_rings
from slc_desktop.planning.solving import solve
from slc_desktop.planning.unit_story import Stories
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.objective import score
from slc_desktop.schedule.replan import remainder
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule
from slc_desktop.schedule.verifier import find_violations
from tests.mines import case, case_path
from tests.ring_blocks import ring_mine

PLAIN = case("rings-tiny")
PLAIN = changed(PLAIN, units=tuple(changed(unit, cost_per_tonne=24.0) for unit in PLAIN.units))
ORE = {"development_ore": 1000.0, "development_grades": {"Cu": 2.0}}
TINY = changed(PLAIN, drives=tuple(changed(drive, **ORE) for drive in PLAIN.drives))
BANDED = changed(
    TINY,
    elements=(changed(TINY.elements[0], head_grade=Band(min=1.0)), TINY.elements[1]),
    targets=(Target(id="Feed", tonnes=20_000, penalty=2),),
)


def test_it_is_fed_and_paid_for_once_as_its_drifts_are_driven():
    rings = api.load_ring_schedule(case_path("rings-tiny.schedule"))
    before, result = api.verify_rings(PLAIN, rings).accounts, api.verify_rings(TINY, rings)
    after = result.accounts
    driven = 3000 * after.advance[[h.kind == "operational" for h in TINY.development]].sum(axis=0)
    assert driven.sum() == pytest.approx(9000)
    assert after.feed - before.feed == pytest.approx(driven)
    assert after.by_period(after.step_feed) == pytest.approx(after.feed)
    assert after.cash_flow - before.cash_flow == pytest.approx(driven * (0.02 * 0.88 * 7800 - 24))
    assert "processing limit" in {violation.rule for violation in result.violations}


def test_explanations_count_what_it_earns():
    def told(project):
        result = verify(project, Schedule(status="feasible"))
        story = Stories(result).of(project.units[0].id)
        return " ".join([*story.reasons, *why_idle(result)])

    def least(text):
        return float(re.search(r"would cost at least USD ([\d,]+)", text)[1].replace(",", ""))

    lean = {"development_ore": 100.0, "development_grades": {"Cu": 2.0}}
    some = changed(PLAIN, drives=tuple(changed(drive, **lean) for drive in PLAIN.drives))
    earned = 300 * (0.02 * 0.88 * 7800 - 24)
    assert least(told(PLAIN)) - least(told(some)) == pytest.approx(earned, abs=1)
    rich = {"development_ore": 1e5, "development_grades": {"Cu": 2.0}}
    text = told(changed(PLAIN, drives=tuple(changed(drive, **rich) for drive in PLAIN.drives)))
    assert "would be paid for by its development ore" in text
    assert "Drives whose ore pays for them earn at most" in text


@pytest.mark.parametrize("project", [TINY, BANDED, ring_mine(), ring_mine(yearly_tonnes=40_000.0)])
def test_a_constructed_schedule_leaves_room_for_it_and_is_valued_as_the_verifier_does(project):
    mine = Instance(project)
    for style in STYLES:
        built = Candidate.of(mine, construct(mine, plain_priorities(mine), style))
        accounts = Accounts(project, to_activity(mine, built.solution))
        assert not find_violations(accounts)
        assert built.value * mine.money == pytest.approx(score(accounts), abs=1)


@pytest.mark.parametrize("project", [TINY, BANDED])
def test_the_optimum_and_its_ring_schedule_keep_the_plant_limit(project):
    schedule = api.solve(project, gap=0, time_limit=60)
    result = api.verify(project, schedule)
    assert result.verified
    assert (schedule.objective_bound or schedule.bound) == pytest.approx(
        score(result.accounts), rel=1e-5
    )
    rings = api.verify_rings(project, api.schedule_rings(project, schedule, time_limit=2))
    assert rings.verified
    assert rings.accounts.development_ore == pytest.approx(result.accounts.development_ore)
    assert np.max(rings.accounts.feed) <= 40_000.5
    assert rings.accounts.development_ore.any()


def test_ore_that_no_drift_brings_out_is_warned_of():
    bare = changed(TINY, development=tuple(h for h in TINY.development if h.kind != "operational"))
    assert [p.field for p in api.check_project(bare)] == ["development_ore"]


def test_a_mine_that_is_rolled_forward_does_not_count_it_again():
    mine = Instance(TINY)
    work = to_activity(mine, construct(mine, plain_priorities(mine), STYLES[0]))
    whole = Accounts(TINY, work).development_ore
    past = int(np.flatnonzero(whole)[0]) + 1
    rest = Accounts(remainder(TINY, work, past), work.mapped(lambda row: row[past:]))
    assert rest.development_ore.any()
    assert rest.development_ore == pytest.approx(whole[past:])


def test_a_ring_schedule_may_drive_it_sooner_than_its_guide():
    project = changed(TINY, calendar=changed(TINY.calendar, periods=TINY.calendar.periods + 1))
    prompt = solve(TINY, gap=0.05).schedule
    late = Schedule(
        status="feasible",
        draw={name: (0.0, *row) for name, row in prompt.draw.items()},
        development=[changed(h, fractions=(0.0, *h.fractions)) for h in prompt.development],
    )
    guide, rings = verify(project, late), schedule_rings(project, late, time_limit=20)
    assert rings.verified
    assert np.argmax(rings.accounts.development_ore > 0) < np.argmax(
        guide.accounts.development_ore > 0
    )
