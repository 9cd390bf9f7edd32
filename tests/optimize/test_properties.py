from math import inf

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.inputs.rows import Stockpile
from slc_desktop.optimize.bounds.branching import Brancher, Tree
from slc_desktop.optimize.bounds.pdhg import Pdhg
from slc_desktop.optimize.bounds.spans import with_spans
from slc_desktop.optimize.heuristics.construct import STYLES, construct
from slc_desktop.optimize.heuristics.priorities import plain_priorities
from slc_desktop.optimize.heuristics.search import Search
from slc_desktop.optimize.model.compiler import compile_cumulative, strengthen
from slc_desktop.optimize.model.hourglass import Hourglass
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import Candidate, from_activity, shortfall, to_activity
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.objective import score
from slc_desktop.schedule.replan import freeze, remainder
from slc_desktop.schedule.verifier import MIXED_GRADE, find_violations
from tests.optimize.random_mines import mines
from tests.optimize.solving import optimum, printed_optimum


def linear_violations(accounts):
    """The model that gives the bound does not know how a stockpile really mixes."""
    return [broken for broken in find_violations(accounts) if broken.rule != MIXED_GRADE]


def same(value):
    return None if value is None else pytest.approx(value, rel=1e-5, abs=0.5)


@settings(max_examples=30)
@given(mines())
def test_the_two_formulations_agree(project):
    assert printed_optimum(project) == same(optimum(project)[0])


@settings(max_examples=60)
@given(mines(extras=True))
def test_the_optimum_passes_the_verifier_and_no_cut_removes_it(project):
    assert find_errors(project) == []
    value, work = optimum(project)
    assert optimum(project, cuts=False)[0] == same(value)
    if work is not None:
        accounts = Accounts(project, work)
        assert linear_violations(accounts) == []
        assert score(accounts) == same(value)


@settings(max_examples=40)
@given(mines(extras=True))
def test_the_path_for_large_mines_brackets_the_optimum(project):
    best = optimum(project, cuts=False)[0]
    mine = Instance(project)
    model = compile_cumulative(mine)
    strong = strengthen(mine, model)
    spanned = with_spans(strong)
    relaxed = Pdhg(spanned.program, spanned.limit_periods >= 0, 1e3)
    for _ in range(8):
        relaxed.advance(50)
        assert relaxed.bound() * mine.money >= (-inf if best is None else best - 0.5)
    search = Search(mine, model, seed=0)
    for style in STYLES[:2]:
        current = Candidate.of(mine, construct(mine, plain_priorities(mine), style))
        for _ in range(3):
            accounts = Accounts(project, to_activity(mine, current.solution))
            feasible = shortfall(mine, current.solution, cautious=False) == 0
            assert feasible == (linear_violations(accounts) == [])
            if current.shortfall == 0:
                assert find_violations(accounts) == ()
                assert score(accounts) == same(current.value * mine.money)
                assert score(accounts) <= best + 0.5
            current = search.step(current) or current


@settings(max_examples=40)
@given(mines(extras=True), st.sampled_from([50, 400]))
def test_the_bound_of_the_branching_tree_is_never_under_the_optimum(project, steps):
    best = optimum(project, cuts=False)[0]
    assume(best is not None)
    mine = Instance(project)
    model = compile_cumulative(mine)
    strong = strengthen(mine, model)
    root = Pdhg(strong.program, strong.limit_periods >= 0, 1e3)
    root.advance(steps)
    root = root.with_rows(*Hourglass(mine, model).cuts(root.point), len(strong.program.most))
    tree = Tree(Brancher(mine, model), root.fork(), root.bound())
    for _ in range(25):
        tree.grow()
        assert tree.bound * mine.money >= best - 0.5


@settings(max_examples=40)
@given(mines(extras=True), st.integers(0, 2**32))
def test_whatever_the_verifier_passes_is_a_point_of_the_model(project, seed):
    """Schedules of a looser mine try the model's reductions from outside."""
    rng = np.random.default_rng(seed)
    rules = project.rules.model_copy(
        update={
            "vertical_lag": 0,
            "finish_started": False,
            "stay_behind": False,
            "levels_per_year": None,
            "development_lead": 0,
        }
    )
    units = [
        u.model_copy(
            update={"cost_per_tonne": tuple(rng.uniform(0, 90, project.calendar.periods).tolist())}
        )
        for u in project.units
    ]
    work = optimum(project.model_copy(update={"rules": rules, "units": tuple(units)}))[1]
    assume(work is not None)
    mine = Instance(project)
    model = strengthen(mine, compile_cumulative(mine))
    plan = from_activity(mine, work)
    point = model.encode(mine, plan)
    used = model.program.matrix @ point
    slip = max(
        (used - model.program.most).max(initial=0), (model.program.least - used).max(initial=0)
    )
    slip = max(slip, np.abs(model.decode(mine, point).draw - plan.draw).max())
    assert (slip < 1e-5) == (linear_violations(Accounts(project, work)) == [])


@settings(max_examples=40)
@given(mines(extras=True), st.floats(0, 1))
def test_replanning_from_an_optimal_schedule_gives_back_its_remainder(project, share):
    value, work = optimum(project)
    assume(work is not None and project.rules.objective == "npv")
    assume(not find_violations(Accounts(project, work)))
    periods = 1 + int(share * (project.calendar.periods - 2))
    accounts = Accounts(project, work)
    later = ((accounts.cash_flow - accounts.penalty) * accounts.discount)[periods:].sum()
    running = remainder(project, work, periods)
    assert find_errors(running) == []
    # A mine that is rolled forward and does nothing pays no closure, so it has another choice.
    if not project.economics.closure_cost and accounts.open[:periods].all():
        delay = (1 + project.discount_rate) ** (-periods / project.calendar.periods_per_year)
        assert optimum(running)[0] * delay == same(later)
    frozen = freeze(project, work, periods)
    again, whole = optimum(frozen)
    assert again == same(value)
    assert linear_violations(Accounts(frozen, whole)) == []


@settings(max_examples=15)
@given(mines())
def test_a_stockpile_that_may_stay_unused_never_lowers_the_optimum(project):
    value = optimum(project)[0]
    assume(value is not None)
    pile = Stockpile(id="S", reclaim_grades={"Cu": 0.9}, processing_cost=10, rehandling_cost=2)
    assert optimum(project.model_copy(update={"stockpiles": (pile,)}))[0] >= value - 0.5
