import numpy as np
import pytest

from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.flow.model import cave_of, flow_of
from slc_desktop.mine.flow.origin import origin_by_level, origin_by_period
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.planning.solving import solve
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.appraisal import npv_basis
from slc_desktop.schedule.ring_count import count_drives
from tests.mines import case
from tests.ring_mines import column, edited, ragged

TINY = case("rings-tiny")
seeds = pytest.mark.parametrize("seed", range(20))


def test_the_reference_mine_delivers_the_reference_figures():
    delivery, accounts = Delivery(TINY), Accounts(TINY, Activity())
    for tonnes, content in (
        (delivery.tonnes, delivery.content),
        (accounts.unit_tonnes, accounts.unit_content),
    ):
        assert tonnes.sum() == pytest.approx(113_183.86, abs=0.005)
        assert content[0].sum() / 100 == pytest.approx(1_395.448, abs=0.0005)
        assert content[1].sum() == pytest.approx(34_134.46, abs=0.005)
        assert tonnes[::4] == pytest.approx([4_337.95, 13_566.27, 19_282.02], abs=0.005)
        assert (content[0] / tonnes)[::4] == pytest.approx([0.845264, 1.430481, 1.270376], abs=1e-6)


def test_its_unit_schedule_has_the_reference_value_and_says_what_it_rests_on():
    schedule = solve(TINY, gap=1e-6).schedule
    assert (schedule.status, round(schedule.npv)) == ("optimal", 4_273_781)
    assert "uncalibrated" in npv_basis(TINY)
    assert "uncalibrated" not in npv_basis(edited(TINY, flow={"calibrated": True}))
    assert "uncalibrated" not in npv_basis(case("vein-18"))


def test_a_ring_deep_in_a_column_comes_out_over_many_levels():
    flow = flow_of(column(60))
    shares = [100 * share[40] for share in flow.recovery_by_depth()]
    assert shares[:4] == pytest.approx([59.66, 9.70, 6.87, 4.87], abs=0.005)
    # The total still grows a little with each level that is added below.
    assert 100 * flow.recovery[40] == pytest.approx(92.96, abs=0.05)


@seeds
def test_tonnes_and_metal_balance(seed):
    require_valid(project := ragged(seed))
    flow = flow_of(project)
    balance, origin = flow.balance, origin_by_level(flow)
    assert balance.drawn + balance.lost == pytest.approx(balance.in_rings + balance.waste)
    assert flow.tonnes == pytest.approx(flow.table.extraction * flow.table.tonnes)
    assert min(part.min() for part in (flow.own, flow.from_above, flow.left)) >= 0
    assert origin.drawn == pytest.approx(flow.table.by_level(flow.drawn))
    assert origin.recovered.sum(axis=1) == pytest.approx(balance.in_rings - balance.lost)
    halves = origin_by_period(flow, np.full((len(project.units), 2), 0.5))
    assert halves.waste[:, 0] == pytest.approx(balance.waste / 2)


@seeds
def test_the_verifier_counts_the_same_by_its_own_means(seed):
    project = ragged(seed)
    metal = np.hstack([count.metal for count in count_drives(project)])
    assert metal == pytest.approx(flow_of(project).content, abs=1e-6)
    everything = Activity(draw={unit.id: (1.0, 0.0, 0.0) for unit in project.units})
    cash = Accounts(project, everything).cash_flow[0]
    assert cash == pytest.approx(Delivery(project).value[:, 0].sum())


@seeds
def test_the_gradient_is_that_of_finite_differences(seed):
    project = ragged(seed)
    cave, flow = cave_of(project), flow_of(project)
    weights = np.random.default_rng(seed).normal(size=flow.drawn.shape)

    def value(change):
        return (weights * cave.draw(project.flow, flow.extraction + change).drawn).sum()

    slopes = [(value(step) - value(-step)) / 2e-6 for step in 1e-6 * np.eye(len(cave.table))]
    assert flow.gradient(weights) == pytest.approx(slopes, rel=1e-5, abs=1e-3)


def test_the_flow_is_worked_out_again_only_when_its_inputs_change():
    renamed = TINY.model_copy(update={"name": "Other"})
    assert flow_of(TINY) is flow_of(renamed)
    assert count_drives(TINY) is count_drives(renamed)
    lossy = TINY.model_copy(update={"flow": TINY.flow.model_copy(update={"loss": 0.5})})
    assert flow_of(lossy).content.sum() < flow_of(TINY).content.sum()
    assert count_drives(lossy)[-1].metal.sum() < count_drives(TINY)[-1].metal.sum()
