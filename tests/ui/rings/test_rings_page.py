import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from slc_desktop.mine.rings.table import ring_table
from slc_desktop.planning.draw.tables import flow_balance, scheduled_origin
from slc_desktop.schedule.rings.verifier import verify_rings
from slc_desktop.ui.rings.records_dialog import RecordsDialog
from tests.mines import case
from tests.planning.draw.test_calibration import TRUE, invented_records
from tests.ui.driving import edit, tooltip
from tests.ui.rings.conftest import GIVEN, TINY, tiny_units

LONG = 60_000


def shown(window, step):
    window.rings.go_to(step)
    return window.rings


def finish(qtbot, page):
    qtbot.waitUntil(lambda: page.work.free, timeout=LONG)


def test_only_a_mine_with_drives_has_the_page(ringed):
    tabs, commands = ringed.workspace.tabs, ("page.rings", "rings.draw")
    assert tabs.isTabVisible(tabs.indexOf(ringed.rings))
    assert all(ringed.command(name).isVisible() for name in commands)
    assert not ringed.rings.tabs.count()
    shown(ringed, 1)
    ringed.document.open(case("vein-18"))
    assert not tabs.isTabVisible(tabs.indexOf(ringed.rings))
    assert not any(ringed.command(name).isVisible() for name in commands)


def test_a_draw_is_compared_stopped_used_and_undone(scheduled, qtbot, messages):
    page, document = shown(scheduled, 0), scheduled.document
    step = page.draw
    step.levels.setText("0.4 0.6")
    step.run_button.click()
    assert "per cents" in messages.shown.pop()
    step.levels.setText("50; 80%")
    step.shut_off.setText("60")
    step.run_button.click()
    qtbot.waitUntil(lambda: len(step.draws) == 3, timeout=LONG)
    page.work.stop_button.click()
    finish(qtbot, page)
    assert document.project is TINY
    assert "uncalibrated" in step.note.text()
    messages.answers.append("Cancel")
    assert not scheduled.files.may_discard()
    edit(scheduled, name="Renamed meanwhile")
    card = step.cards["By level"]
    card.use_button.click()
    assert set(ring_table(document.project).extraction) == {0.5, 0.8}
    assert document.project.name == "Renamed meanwhile"
    assert card.npv.text() == f"NPV USD {document.current_result.npv / 1e6:.2f} M"
    assert (card.use_button.text(), document.rings_stale) == ("In Use", True)
    assert step.cards["By shut-off value"].use_button.isEnabled()
    document.undo_stack.undo()
    assert document.current_result.schedule is tiny_units().schedule
    assert document.current_ring_result.schedule is GIVEN
    edit(scheduled, discount_rate=0.2)
    assert step.stale_banner.isVisible()
    assert not card.use_button.isEnabled()


def test_the_flow_is_shown_by_level_and_by_period_until_an_input_is_wrong(scheduled, qtbot):
    step = shown(scheduled, 1).flow

    def drawn():
        qtbot.waitUntil(lambda: not step.runner.running)
        return [column.values for column in step.table.columns if column.key == "drawn"]

    assert sum(drawn()[0]) == pytest.approx(113_183.86)
    assert "uncalibrated" in step.note.text()
    step.basis.choose("ring")
    step.basis.activated.emit(0)
    assert np.allclose(drawn()[0], scheduled.document.ring_result.accounts.mined, atol=0.1)
    edit(scheduled, discount_rate=-1.0)
    assert drawn() == []
    assert "errors" in step.note.text()


def test_the_flow_of_a_ring_schedule_agrees_with_the_verifier():
    accounts = verify_rings(TINY, GIVEN).accounts
    content = accounts.by_period(accounts.drive_content.sum(axis=1))
    assert np.allclose(scheduled_origin(accounts).drawn[1:], content, atol=0.1)
    _, rock, copper, _ = flow_balance(TINY)
    assert (rock.values[2], copper.values[2]) == pytest.approx((113_183.86, 1_395.448), abs=0.01)
    assert (rock.values[4], copper.values[4]) == pytest.approx((0, 0), abs=1e-6)


def test_records_with_a_strange_header_calibrate_the_flow(ringed, qtbot, messages, tmp_path):
    records, table, path = invented_records(0, 1), ring_table(TINY), tmp_path / "records.csv"
    lines = [
        f"{TINY.drives[table.drive[ring]].id},{table.number[ring] + 1},{tonnes},{assay}"
        for ring, tonnes, assay in zip(
            records.rings, records.tonnes, records.assays[0], strict=True
        )
    ]
    path.write_text("\n".join(["Drive,Ring,Tonnes,Lab", *lines]), encoding="utf-8")
    page = shown(ringed, 2)
    step = page.calibration
    messages.paths.append(path)
    step.choose_button.click()
    dialog = step.findChild(RecordsDialog)
    qtbot.waitUntil(lambda: not dialog.live.busy)
    assert not dialog.proceed.isEnabled()
    choice = dialog.columns.cellWidget(3, 2)
    choice.choose("grades.Cu")
    choice.activated.emit(0)
    qtbot.waitUntil(dialog.proceed.isEnabled)
    dialog.proceed.click()
    finish(qtbot, page)
    assert len(step.charts.views) == 2
    assert "uncalibrated" in step.state.text()
    step.apply_button.click()
    flow = ringed.document.project.flow
    assert {key: getattr(flow, key) for key in TRUE} == pytest.approx(TRUE, abs=0.01)
    assert "is calibrated" in step.state.text()
    assert not step.stale_banner.isVisible()
    ringed.document.undo_stack.undo()
    assert ringed.document.project is TINY


def test_the_rings_are_scheduled_in_weeks_after_a_solve(ringed, qtbot):
    page, document = shown(ringed, 3), ringed.document
    step = page.schedule
    step.steps.choose(52)
    step.steps.activated.emit(0)
    step.run_button.click()
    qtbot.waitUntil(lambda: document.ring_result is not None, timeout=LONG)
    ringed.command("schedule.stop").trigger()
    finish(qtbot, page)
    result = document.current_ring_result
    assert verify_rings(document.project, result.schedule).verified
    assert result.accounts.steps_per_period == 52
    assert result.npv > 0.9 * document.result.npv
    document.undo_stack.undo()
    assert step.stale_banner.isVisible()


def test_the_views_show_the_ring_schedule_and_share_its_step(scheduled):
    views, document = shown(scheduled, 3).schedule.views, scheduled.document
    accounts, gantt = document.ring_result.accounts, views.gantt_tab.gantt
    rows = {row.label: index for index, row in enumerate(gantt.rows) if row.kind == "drive"}
    assert set(rows) == {drive.id for drive in TINY.drives}
    first, step = TINY.drives[0].id, int(accounts.drive_tonnes[0].argmax())
    x = gantt.timeline.left_of((step + 0.5) / accounts.steps_per_period)
    point = QPoint(round(x), round(gantt.row_rect(rows[first]).center().y()))
    assert f"{accounts.drive_tonnes[0, step]:,.0f} t" in tooltip(gantt.viewport(), point)
    QTest.mouseClick(gantt.viewport(), Qt.MouseButton.LeftButton, pos=point)
    assert document.selection.drives == {first}
    for tab in range(views.tabs.count()):
        views.tabs.setCurrentIndex(tab)
    assert "100.27%" in views.reconciliation.note.text()
    document.set_step(step)
    (drawn,) = (column for column in views.draw_sheet.table.columns if column.key == "drawn")
    assert drawn.total == pytest.approx(accounts.drive_tonnes[:, step].sum())
