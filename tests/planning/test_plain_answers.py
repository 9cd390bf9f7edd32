"""What is said of a gap and of a pin, and what a new target and a short price list become."""

import pytest

from slc_desktop.files.imports.tables.importer import import_table
from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.edits.pins import never_mine
from slc_desktop.mine.edits.records import changed
from slc_desktop.planning.pin_cost import cost_text
from slc_desktop.planning.scenarios.cases import case_of
from slc_desktop.planning.starters import with_target
from slc_desktop.schedule.result import verify
from slc_desktop.ui.solver.outcome import outcome
from tests.mines import element, tiny, unit
from tests.planning.infeasibility.impossible import drift, units
from tests.ui.driving import result_of


def with_gap(result, gap, status="feasible"):
    update = {"status": status, "gap": gap, "bound": result.npv / (1 - gap)}
    return verify(result.project, result.schedule.model_copy(update=update))


@pytest.mark.parametrize(
    ("gap", "status", "word", "role"),
    [
        (0, "optimal", "Optimal", "good"),
        (0.02, "optimal", "Within 2.00%", "good"),
        (0.01, "feasible", "Within 1.00%", "good"),
        (0.31, "optimal", "Within 31.00%", "warning"),
    ],
)
def test_only_a_gap_of_nothing_is_called_optimal(gap, status, word, role):
    result = with_gap(result_of(tiny([unit("U1")]), draw={"U1": (1, 0, 0)}), gap, status)
    told = outcome(result.schedule, stopped=False)
    assert (case_of(result).status, told.role) == (word, role)
    assert told.title.startswith(word)
    assert ("more time" in told.text) == (role == "warning")


def test_a_pin_never_gains():
    free = tiny([unit("U1"), unit("U2", 0.01, cost_per_tonne=1)])
    pinned = changed(free, units=(free.units[0], never_mine(free.units[1])))
    before = with_gap(result_of(free, draw={"U1": (0, 1, 0)}), 0.6)
    after = result_of(pinned, draw={"U1": (1, 0, 0)})
    text = cost_text(before, after)
    assert text.startswith("No cost of the pins was found.")
    assert text.endswith("The true cost is at most USD 125.")


def test_a_new_target_leaves_out_the_periods_that_can_have_no_ore():
    limits = {"processing": {"max": 1000}, "development": {"drift": {"max": 10}}}
    project = tiny(units(2), periods=5, development=[drift(20)], limits=limits)
    assert with_target(project, None).targets[0].tonnes == (None, 1000, 1000, None, None)


def test_a_short_list_of_prices_is_carried_forward_but_one_of_limits_is_not():
    project = tiny([unit("U1")], periods=4, elements=[element(price=[120, 110])])
    assert project.elements[0].price == (120, 110, 110, 110)
    assert not find_errors(project)
    assert find_errors(tiny([unit("U1")], periods=4, limits={"processing": {"max": [9, 8]}}))


@pytest.mark.parametrize(
    ("old", "text", "new"),
    [
        (100, "id,price 1,price 2\nCu,120,110\n", (120, 110, 110, 110)),
        (100, 'id,price\nCu,"120;110"\n', (120, 110, 110, 110)),
        ([1, 2, 3, 4], "id,price 1,price 2\nCu,120,110\n", (120, 110, 3, 4)),
    ],
)
def test_imported_prices_are_carried_forward_unless_they_correct_a_list(tmp_path, old, text, new):
    (path := tmp_path / "elements.csv").write_text(text, encoding="utf-8")
    project = tiny([unit("U1")], periods=4, elements=[element(price=old)])
    assert import_table(project, path, "elements").project.elements[0].price == new
