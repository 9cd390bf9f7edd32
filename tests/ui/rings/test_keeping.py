import json

import numpy as np
import pytest

from slc_desktop.cli import main
from slc_desktop.files.autosave import read_autosave
from slc_desktop.mine.edits import rename
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.scenario import Override, Scenario
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.planning.renaming import renamed_ring_result, renames_between
from slc_desktop.planning.scenarios.overrides import with_overrides
from slc_desktop.schedule.appraisal import left_behind
from slc_desktop.schedule.rings.schedule import RingStockpile
from slc_desktop.schedule.rings.tables import ring_shares, rings_drawn
from slc_desktop.schedule.rings.verifier import verify_rings
from tests.ring_mines import edited
from tests.ui.driving import edit
from tests.ui.rings.conftest import GIVEN, TINY

NPV = pytest.approx(4_285_523.41, abs=0.01)


def saved(window, messages, path):
    messages.paths.append(path)
    assert window.files.save()
    return path


def test_a_ring_schedule_is_saved_and_opened(scheduled, messages, tmp_path):
    assert scheduled.files.open(saved(scheduled, messages, tmp_path / "mine.slc"))
    assert scheduled.document.current_ring_result.npv == NPV
    assert not scheduled.isWindowModified()
    assert not messages.shown


def test_a_new_ring_schedule_is_unsaved_work_and_is_recovered(ringed, open_window):
    ringed.document.set_ring_result(verify_rings(TINY, GIVEN))
    assert ringed.isWindowModified()
    assert ringed.recovery.autosave().result()
    other = open_window()
    other.files.recover(read_autosave(ringed.recovery.path))
    assert other.document.current_ring_result.npv == NPV


@pytest.mark.parametrize(
    "change",
    [{"discount_rate": 0.3}, {"ring_rules": changed(TINY.ring_rules, drive_rate=1.0)}],
    ids=["inputs", "ring rules"],
)
def test_an_edit_makes_it_stale_and_it_is_still_saved(scheduled, messages, tmp_path, change):
    document = scheduled.document
    edit(scheduled, **change)
    assert document.current_ring_result is None
    assert document.stale == ("discount_rate" in change)
    assert scheduled.files.open(saved(scheduled, messages, tmp_path / "mine.slc"))
    assert document.rings_stale
    assert document.ring_result.npv == NPV
    edit(scheduled, **{key: getattr(TINY, key) for key in change})
    assert document.current_ring_result.npv == NPV


def test_a_command_that_changes_the_inputs_keeps_it_as_stale(scheduled, messages, tmp_path):
    path = str(saved(scheduled, messages, tmp_path / "mine.slc"))
    assert main(["draw", path, "-o", path, "--by-level", "0.5"]) == 0
    assert scheduled.files.open(tmp_path / "mine.slc")
    assert scheduled.document.rings_stale
    assert scheduled.document.ring_result.npv == NPV


@pytest.mark.parametrize("tonnes", [[1e9], "many"])
def test_a_broken_one_is_left_out_and_the_rest_opens(scheduled, messages, tmp_path, tonnes):
    path = saved(scheduled, messages, tmp_path / "mine.slc")
    data = json.loads(path.read_text(encoding="utf-8"))
    data["ring_schedule"]["drives"][TINY.drives[0].id]["tonnes"] = tonnes
    path.write_text(json.dumps(data), encoding="utf-8")
    assert scheduled.files.open(path)
    assert scheduled.document.ring_result is None
    assert scheduled.document.current_result.verified
    assert "without its ring schedule" in messages.shown[0]


@pytest.mark.parametrize("table", ["drives", "levels"])
def test_it_follows_a_new_name(scheduled, table):
    document = scheduled.document
    document.apply("Rename", rename(TINY, table, 0, "New"))
    assert verify_rings(document.project, document.current_ring_result.schedule).npv == NPV
    assert document.current_result.schedule.inputs == document.digest
    document.undo_stack.undo()
    assert document.current_ring_result.schedule is GIVEN
    assert not scheduled.isWindowModified()


def test_it_follows_the_names_in_a_mine_with_stockpiles_and_plain_units():
    mine = edited(
        TINY,
        drives=[drive.model_dump() for drive in TINY.drives[:-1]],
        stockpiles=[{"id": "S", "reclaim_grades": {"Cu": 0.1, "Au": 0}}],
    )
    first, last = TINY.drives[0].id, TINY.drives[-1]
    kept = {name: row for name, row in GIVEN.drives.items() if name != last.id}
    shares = (0.0,) * (TINY.calendar.periods - 1) + (0.5,)
    pile = RingStockpile(sent={first: GIVEN.drives[first]}, units={last.unit: shares})
    work = {"drives": kept, "draw": {last.unit: shares}, "stockpiles": {"S": pile}}
    result = verify_rings(mine, GIVEN.model_copy(update=work))
    for table, row in (("drives", 0), ("units", -1), ("stockpiles", 0)):
        new = rename(mine, table, row, "New")
        followed = renamed_ring_result(result, renames_between(mine, new), new)
        assert followed.project is new
        assert verify_rings(new, followed.schedule).npv == result.npv


def test_the_step_and_the_period_move_together(scheduled):
    document, each = scheduled.document, TINY.steps_per_period
    assert document.step is None
    document.set_period(1)
    assert document.step == 2 * each - 1
    document.set_step(each)
    assert (document.period, document.step) == (1, each)
    edit(scheduled, discount_rate=0.3)
    assert (document.period, document.step) == (1, None)


def test_a_ring_that_is_gone_is_no_longer_selected(ringed):
    document, (first, second) = ringed.document, (drive.id for drive in TINY.drives[:2])
    document.select(drives=[first, second], ring=(first, 2))
    edit(ringed, discount_rate=0.3)
    assert document.selection.ring == (first, 2)
    edit(ringed, drives=TINY.drives[1:])
    assert (document.selection.drives, document.selection.ring) == ({second}, None)


def test_the_shares_of_the_rings_add_up_to_the_tonnes_drawn():
    accounts, table = verify_rings(TINY, GIVEN).accounts, ring_table(TINY)
    for step in range(-1, accounts.steps):
        shares = ring_shares(accounts, step)
        drawn = table.by_drive(shares * table.tonnes * table.extraction)
        assert np.allclose(drawn, accounts.drive_tonnes[:, : step + 1].sum(axis=1), atol=0.05)
        assert np.allclose(table.by_drive(shares), rings_drawn(accounts, step), atol=1e-3)


def test_the_ring_schedule_outlasts_the_view_of_a_scenario(scheduled, application):
    document, taxed = scheduled.document, (Override(table="tax", field="rate", value=0.3),)
    edit(scheduled, scenarios=(Scenario(id="Taxed", overrides=taxed),))
    rings = document.ring_result
    document.view_scenario("Taxed", document.result.relabelled(with_overrides(TINY, taxed)))
    for page in scheduled.workspace.pages:
        if page != "what_if":
            scheduled.show_page(page)
            application.processEvents()
    assert (document.ring_result, scheduled.rings.isEnabled()) == (None, False)
    assert scheduled.files.work().ring_schedule is rings.schedule
    scheduled.show_page("what_if")
    assert document.current_ring_result is rings


def test_what_the_rings_give_and_leave_behind_is_all_that_they_hold():
    first = next(iter(GIVEN.drives))
    accounts = verify_rings(TINY, changed(GIVEN, drives={first: GIVEN.drives[first]})).accounts
    drawn = accounts.mined.sum() - accounts.development_ore.sum()
    assert drawn + left_behind(accounts).sum() == pytest.approx(accounts.reserves.sum())
