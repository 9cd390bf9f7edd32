"""A cut that removed a real schedule would make the bound a lie."""

from dataclasses import replace

import numpy as np
import pytest

from slc_desktop.mine.inputs.economics import Economics
from slc_desktop.optimize.bounds.pdhg import Pdhg
from slc_desktop.optimize.bounds.spans import with_spans
from slc_desktop.optimize.heuristics.construct import Style, construct
from slc_desktop.optimize.heuristics.priorities import plain_priorities
from slc_desktop.optimize.heuristics.rounding import priorities_of_point
from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.compiler import compile_cumulative, strengthen
from slc_desktop.optimize.model.delays import unit_delays
from slc_desktop.optimize.model.hourglass import Hourglass
from slc_desktop.optimize.parameters import IDLE_RESTARTS
from slc_desktop.optimize.problem.instance import Instance
from slc_desktop.optimize.problem.solution import to_activity
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.verifier import find_violations
from tests.generator import generate
from tests.optimize.solving import linear_bound

SHAPES = [
    {"areas": 2, "levels": 6, "across": 6},
    {"areas": 4, "levels": 4, "across": 5, "shares": (0.1, 0.2), "max_draw": 1},
    {
        "areas": 2,
        "levels": 5,
        "across": 5,
        "shares": (0.9, 0.3),
        "staggered": True,
        "max_draw": 0.4,
    },
]


@pytest.mark.parametrize("kind", [{}, {"cave": True}, {"cave": True, "development_ore": 0.2}])
@pytest.mark.parametrize("shape", SHAPES)
def test_schedules_that_rush_to_the_bottom_keep_every_cut(shape, kind):
    project, cave = generate(11, years=8, band=0.9, **kind, **shape), bool(kind)
    # Overheads would make these wasteful schedules end before they begin.
    project = project.model_copy(update={"economics": Economics(fixed_cost=float(cave))})
    mine, random = Instance(project), np.random.default_rng(0)
    assert unit_delays(mine) or shape is not SHAPES[0]
    model = strengthen(mine, compile_cumulative(mine))
    guide = plain_priorities(mine)
    points = []
    for _ in range(25):
        # One area first, and of each unit only what frees the next: as fast as a mine can sink.
        due = random.permutation(mine.area.max() + 1)[mine.area, None] + random.random(
            guide.due.shape
        )
        due += 9 * (guide.edges > max(shape.get("shares", [0.5])))
        wanted = (due < 9) | (random.random((mine.count, 1)) < random.random())
        rushing = replace(guide, due=due, wanted=wanted, chain_due=random.random(len(mine.chains)))
        plan = construct(mine, rushing, Style())
        assert plan.draw.any()
        assert find_violations(Accounts(project, to_activity(mine, plan))) == ()
        points.append(model.encode(mine, plan))
        used = model.program.matrix @ points[-1]
        assert (used <= model.program.most + 1e-6).all()
        assert (used >= model.program.least - 1e-6).all()
    relaxed, cuts = Pdhg(model.program, model.limit_periods >= 0, 1e3), 0
    for _ in range(3):
        relaxed.advance(60)
        rows, most = Hourglass(mine, model).cuts(relaxed.point)
        assert (rows @ np.transpose(points) <= most[:, None] + 1e-6).all()
        cuts += len(most)
    assert cuts or shape is not SHAPES[0]


def test_no_schedule_at_all_is_quicker_than_a_delay():
    """For each pair, HiGHS looks for a schedule in which the second starts too soon."""
    project = generate(5, areas=2, levels=3, across=2, years=7, band=0.9, cave=True)
    mine = Instance(project.model_copy(update={"economics": Economics()}))
    model, delays = compile_cumulative(mine), unit_delays(mine)
    started, last = model.grids["started"], mine.periods - 1

    def can_be_under(before, after, periods):
        hurry = np.zeros_like(model.program.value)
        hurry[started[[after, before], [last, last - periods]]] = 1, -1
        return highs.run(replace(model.program, value=hurry)).bound > 0.5

    assert not any(can_be_under(*delay) for delay in delays)
    assert any(can_be_under(before, after, periods + 1) for before, after, periods in delays)


def test_the_relaxation_pays_overheads_for_the_share_of_the_plant_that_it_fills():
    mine = Instance(
        generate(11, areas=2, levels=3, across=3, years=12, cave=True, development_ore=0.2)
    )
    model = compile_cumulative(mine)
    point = highs.run(replace(model.program, integer=model.program.integer & False)).point
    work = model.decode(mine, point)
    feed = mine.tonnes @ work.draw + mine.chain_ore @ work.advance
    room = mine.capacity * model.read(point, "open")[0]
    assert (feed <= room + 1).all()
    assert (feed > room - 1)[room > 1].any()


def test_the_cuts_lower_the_bound():
    mine = Instance(generate(11, areas=2, levels=4, across=3, years=8))
    model = compile_cumulative(mine)
    assert linear_bound(strengthen(mine, model).program) < 0.9999 * linear_bound(model.program)


def test_rows_that_are_left_out_for_a_while_do_not_keep_the_bound_from_the_optimum():
    mine = Instance(generate(4, areas=2, levels=3, across=3, years=6, cave=True))
    model = strengthen(mine, compile_cumulative(mine))
    relaxed = Pdhg(model.program, model.limit_periods >= 0, 1e3)
    relaxed.advance(4000)
    assert (relaxed.state.idle >= IDLE_RESTARTS).mean() > 0.3
    assert relaxed.bound() == pytest.approx(linear_bound(model.program), rel=1e-3)
    assert linear_bound(relaxed.program(0)) == pytest.approx(relaxed.bound(), rel=1e-3)


def test_a_unit_that_the_relaxation_half_leaves_does_not_block_those_below_it():
    mine = Instance(generate(4, areas=1, levels=3, across=1, years=6, band=0.9, cave=True))
    model = compile_cumulative(mine)
    work = construct(mine, plain_priorities(mine), Style())
    assert work.draw.sum(axis=1) == pytest.approx(1)
    point = model.encode(mine, replace(work, draw=work.draw * [[0.4], [1], [1]]))
    assert priorities_of_point(mine, model, point).wanted.all()


def test_spans_of_periods_leave_the_relaxation_as_it_is_and_bring_the_bound_sooner():
    project = generate(3, areas=1, levels=3, across=3, years=3, periods_per_year=12, max_draw=0.2)
    model = compile_cumulative(Instance(project))
    spanned = with_spans(model)
    assert linear_bound(spanned.program) == pytest.approx(linear_bound(model.program))
    plain, quick = (Pdhg(each.program, each.limit_periods >= 0, 1e3) for each in (model, spanned))
    plain.advance(300)
    quick.advance(300)
    assert quick.bound() < plain.bound()
