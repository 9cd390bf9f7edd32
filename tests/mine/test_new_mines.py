"""What a mine from either wizard starts with."""

import numpy as np
import pytest

from slc_desktop.files.imports.blocks.columns import grade_column
from slc_desktop.mine.blocks.building import Terms, design_mine, equip, refresh
from slc_desktop.mine.blocks.cutting import starting_cut_offs, suggested_cut
from slc_desktop.mine.blocks.deposit import GradeColumn, deposit_of, priced
from slc_desktop.mine.blocks.model import BlockGrid, BlockModel
from slc_desktop.mine.checks import check_project
from slc_desktop.mine.delivery import Delivery, open_costs
from slc_desktop.mine.edits import rename, set_periods
from slc_desktop.mine.edits.measures import set_measures
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.mine_grid import CutOff
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.placeholders import (
    confirmed,
    placeholder_note,
    placeholder_warnings,
    placeholders,
)
from slc_desktop.mine.templates.blueprint import Blueprint, build_mine
from slc_desktop.mine.templates.terms import MetalTerms
from slc_desktop.planning.solving import solve
from slc_desktop.schedule.appraisal import npv_basis
from tests.mine.blocks.test_building import lattice

UNITS = {"Cu": "%", "Au": "g/t", "TEOR": "%"}


def deposit(counts, size=10, **grades):
    centres = lattice(*counts, size=np.array(size))
    sizes = np.broadcast_to(np.array(size, dtype=float), centres.shape)
    columns = {
        name: np.broadcast_to(np.array(g, dtype=float), len(centres)) for name, g in grades.items()
    }
    model = BlockModel(sizes.prod(axis=1) * 2.5, columns, BlockGrid(centres, sizes))
    return deposit_of(model, [GradeColumn(name, name, UNITS[name]) for name in grades])


def designed(blocks, terms=None, **cutting):
    terms = terms or Terms()
    blocks = priced(blocks, terms, terms.metals)
    cut = suggested_cut(blocks, CutOff(value=starting_cut_offs(blocks, terms).value))
    return design_mine(blocks, changed(cut, **cutting))


def marked(mine):
    return {mark.field for mark, _ in placeholders(mine)}


def test_both_wizards_start_with_the_same_cave_and_figures():
    drawn = build_mine(Blueprint(yearly_tonnes=5e5))
    blocks = equip(designed(deposit((12, 3, 6), Cu=2)).project, Terms(yearly_tonnes=5e5))
    for mine in (drawn, blocks):
        assert (mine.rules.stay_behind, mine.rules.levels_per_year) == (True, 2)
        assert (mine.design.front_step, mine.design.connected_access) == (1, True)
        assert (mine.economics.fixed_cost, mine.economics.closure_cost) == (2e6, 4e6)
        assert not check_project(mine)
    for key in ("elements", "tax", "discount_rate", "rules"):
        assert getattr(drawn, key) == getattr(blocks, key)
    assert (
        len({(u.cost_per_tonne, u.dilution, u.recovery) for u in drawn.units + blocks.units}) == 1
    )


@pytest.mark.parametrize(
    "given", [{}, {"periods_per_year": 12}, {"fixed_cost": 1e3}, {"discount_rate": 0.9}]
)
def test_putting_off_closure_never_pays(given):
    assert open_costs(build_mine(Blueprint(**given))).min() >= 0


def test_the_horizon_lets_a_deep_narrow_cave_reach_its_bottom():
    plan = Blueprint(
        areas=1,
        levels=16,
        units_across=1,
        grade=8,
        scheme="decline",
        yearly_tonnes=2e6,
        fixed_cost=0,
        capital=0,
        sustaining_capital=0,
    )
    schedule, _ = solve(build_mine(plan), time_limit=30, gap=0.001)
    assert sum(schedule.draw["MU16"]) == pytest.approx(1)


def test_the_plant_is_no_larger_than_the_sinking_cave_can_fill():
    mine = build_mine(Blueprint(areas=1, levels=60, units_across=1))
    assert mine.limits.processing.max == pytest.approx(2 * mine.units[0].diluted_tonnes, rel=0.05)


def test_gold_makes_ore_of_a_block_whose_copper_does_not_pay():
    blocks = deposit((3, 1, 1), Cu=[0.4, 0.4, 1], Au=[0, 0.5, 0])
    assert blocks.values[0] == pytest.approx(0.004 * 0.88 * (8500 * 0.96 - 700) * 0.97)
    mine = designed(blocks, unit_width=10, azimuth=90)
    assert [unit.grades["Au"] for unit in mine.project.units] == [0.5, 0]
    again = refresh(mine.project, blocks).reconciliation
    assert [line.tonnes for line in again.lines] == [7500, 5000, 5000, 0, 2500, 0, 2500]
    by_grade = changed(mine.project.survey, cut_off=0.5, value_cut_off=None)
    old = refresh(changed(mine.project, survey=by_grade), blocks).reconciliation
    assert [line.tonnes for line in old.lines] == [7500, 5000, 2500, 2500, 2500, 0, 2500]


def test_ore_at_the_starting_cut_off_just_pays():
    terms = Terms(
        cost_per_tonne=20, dilution=0.3, metals={"Cu": MetalTerms(priced_per="lb", price=4)}
    )
    grade = starting_cut_offs(priced(deposit((1, 1, 1), Cu=9), terms, terms.metals), terms).grade
    delivery = Delivery(equip(designed(deposit((1, 1, 1), Cu=grade), terms).project, terms))
    assert delivery.revenue[0, 0] == pytest.approx(delivery.cost[0, 0], rel=0.005)


def test_a_model_that_does_not_pay_still_gives_a_mine():
    assert (
        designed(deposit((4, 1, 1), Cu=[0.01, 0.01, 0.03, 0.03])).reconciliation.in_units.tonnes
        == 5000
    )


def test_odd_blocks_give_round_levels_and_units():
    mine = designed(deposit((20, 3, 12), (19.98631, 19.817653, 9.619695), Cu=2)).project
    assert {level.height for level in mine.levels[:-1]} == {30}
    assert all(level.depth % 1 == level.height % 1 == 0 for level in mine.levels)
    assert {unit.width for unit in mine.units} == {20}


def test_slivers_are_left_out_and_reconciled():
    mine = designed(deposit((4, 1, 1), Cu=2), unit_width=19.99, azimuth=90)
    assert len(mine.project.units) == 2
    left = {line.label: line.tonnes for line in mine.reconciliation.lines[4:]}
    assert left == pytest.approx({"Left out": 5, "Ore": 0, "Waste": 0, "Slivers": 5}, abs=1e-6)
    assert "1 sliver, 5 t" in " ".join(mine.notes)


def test_an_invented_price_is_flagged_and_a_given_one_is_not():
    blocks = deposit((12, 3, 6), TEOR=0.8)
    mine = equip(designed(blocks).project, Terms())
    assert Delivery(mine).value.min() > 0
    assert "TEOR is not a known metal: its price is invented" in npv_basis(mine)
    assert any("invented" in warning.message for warning in placeholder_warnings(mine))
    terms = Terms(metals={"TEOR": MetalTerms(price=9000)})
    assert "invented" not in npv_basis(equip(designed(blocks, terms).project, terms))


def test_precious_metals_and_diamonds_come_in_their_own_units():
    assert build_mine(Blueprint(element="Ag")).elements[0].metal_unit == "oz"
    assert build_mine(Blueprint(priced_per="lb")).elements[0].price == pytest.approx(3.856)
    assert grade_column("Grade (cpht)") == GradeColumn("Grade (cpht)", "Diamonds", "cpht")
    assert grade_column("DGRADE", unit="ct/t").unit == "ct/t"


def test_a_placeholder_lasts_until_it_is_edited_or_confirmed():
    mine = build_mine(Blueprint(dilution=0.15, grade=2))
    assert {"price", "capital", "recovery", "ore_tonnes"} <= marked(mine)
    assert "dilution" not in marked(mine)
    same = set_periods(set_measures(rename(mine, "elements", 0, "Copper"), 0, priced_per="lb"), 30)
    assert marked(Project.model_validate_json(same.model_dump_json())) == marked(mine)
    edited = changed(mine, elements=(changed(mine.elements[0], price=9000.0),))
    assert marked(mine) - marked(edited) == {"price"}
    own = confirmed(mine, {mark.table for mark in mine.design.placeholders})
    assert (placeholder_note(own), placeholder_warnings(own), digest(own)) == ("", [], digest(mine))
