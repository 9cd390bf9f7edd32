import pytest

from slc_desktop.mine.edits import rename
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.scenario import Override, Scenario
from slc_desktop.planning.scenarios.cases import review
from slc_desktop.planning.scenarios.overrides import with_overrides
from slc_desktop.schedule.result import verify
from tests.exported import mine, schedule
from tests.mines import case
from tests.ui.driving import edit, result_of

DEARER = Scenario(
    id="Dearer", overrides=(Override(table="elements", row="Cu", field="price", scale=2),)
)
WORK = {key: getattr(schedule(), key) for key in ("draw", "development", "stockpiles")}
TABLES = ["units", "levels", "areas", "elements", "development_kinds", "stockpiles", "targets"]


@pytest.fixture
def solved(empty_window):
    project = mine(scenarios=[DEARER])
    dearer = result_of(with_overrides(project, DEARER.overrides), **WORK)
    empty_window.document.open(project, result_of(project, **WORK), {"Dearer": dearer.schedule})
    return empty_window


def give_name(window, table, name="New"):
    row = 1 if table == "levels" else 0
    window.document.apply("Rename", rename(window.document.project, table, row, name))


def proofs(window):
    document = window.document
    project, result = document.project, document.current_result
    assert verify(project, result.schedule).verified
    assert result.schedule.inputs == digest(project)
    dearer = review(project, project.scenarios[0].overrides, document.scenario_schedules["Dearer"])
    return result.npv, result.schedule.bound, result.schedule.status, dearer.state


@pytest.mark.parametrize("table", TABLES)
def test_the_schedules_follow_a_new_name_through_undo_and_saving(solved, messages, tmp_path, table):
    before = proofs(solved)
    assert before[2:] == ("optimal", "optimal")
    give_name(solved, table)
    assert proofs(solved) == before
    assert solved.solver_panel.outdated.isHidden()
    solved.document.undo_stack.undo()
    assert proofs(solved) == before
    assert not solved.isWindowModified()
    solved.document.undo_stack.redo()
    messages.paths.append(tmp_path / "mine.slc")
    assert solved.files.save()
    assert solved.files.open(tmp_path / "mine.slc")
    assert proofs(solved) == before


def test_a_stale_schedule_takes_the_name_and_stays_stale(solved):
    document, npv = solved.document, solved.document.result.npv
    edit(solved, discount_rate=0.5)
    give_name(solved, "units")
    assert document.stale
    assert (document.result.schedule.draw["New"], document.result.npv) == ((1, 0, 0, 0), npv)
    edit(solved, discount_rate=0.1)
    assert document.current_result.schedule.status == "optimal"


def test_a_new_name_with_another_change_is_no_mere_renaming(solved):
    renamed = rename(solved.document.project, "units", 0, "New")
    solved.document.apply("Both", renamed.model_copy(update={"discount_rate": 0.5}))
    assert solved.document.stale


def test_a_solve_that_began_before_the_renaming_is_current(solved):
    late = solved.document.result
    give_name(solved, "units")
    solved.document.set_result(late)
    assert "New" in solved.document.current_result.schedule.draw


def test_a_kind_of_the_built_in_scheme_can_be_renamed(empty_window):
    project, document = case("vein-18"), empty_window.document
    shaft = {"kind": "shaft", "level": "L1", "fractions": [0.1] + [0] * 15}
    document.open(project, result_of(project, development=[shaft]))
    give_name(empty_window, "development_kinds")
    assert document.current_result.schedule.development[0].kind == "New"
    document.set_result(result_of(document.project, development=[shaft | {"kind": "New"}]))
    document.undo_stack.undo()
    assert document.current_result.schedule.development[0].kind == "shaft"
