import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from slc_desktop.mine.checks import check_project
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.schedule.rings.tables import brows
from slc_desktop.ui.common.theme import LIGHT
from slc_desktop.ui.layout import drive_editing
from slc_desktop.ui.layout.colouring import choices
from slc_desktop.ui.layout.state import Tool
from tests.ring_mines import ragged, with_row
from tests.ui.driving import tooltip
from tests.ui.layout.conftest import Hand
from tests.ui.rings.conftest import TINY

FIRST, SECOND = TINY.drives[:2]


def middle(drive, ring):
    return drive.x, drive.y + (ring + 0.5) * drive.step


@pytest.fixture
def hand(scheduled, qtbot, application):
    hand = Hand(scheduled, qtbot)
    hand.page.buttons["rings"].click()
    application.processEvents()
    hand.canvas = hand.page.plan
    return hand


def colour_at(hand, place):
    return hand.canvas.grab().toImage().pixelColor(hand.point(place))


def test_a_ring_has_a_tip_and_is_selected_by_mouse_and_keys(hand):
    tip = tooltip(hand.canvas, hand.point(middle(FIRST, 1)))
    for text in (f"{FIRST.id}, ring 2 of", f"{FIRST.tonnes[1]:,.0f} t", "uncalibrated", "month"):
        assert text in tip
    hand.click(middle(FIRST, 1))
    assert hand.document.selection.ring == (FIRST.id, 1)
    hand.key(Qt.Key.Key_Right)
    assert hand.document.selection.drives == {SECOND.id}
    hand.page.state.set_tool(Tool.SELECT)
    hand.click(middle(FIRST, 2))
    assert (hand.selected, hand.document.selection.ring) == ({FIRST.unit}, (FIRST.id, 2))


def test_extractions_are_set_for_a_ring_and_for_drives(hand, monkeypatch):
    monkeypatch.setattr(drive_editing, "ask_number", lambda *_: 215.0)
    hand.page.state.set_colour_by("extraction")
    place = (FIRST.x + 0.4 * FIRST.width, middle(FIRST, 1)[1])
    before = colour_at(hand, place)
    hand.choose(middle(FIRST, 1), "Extraction of the Ring…")
    assert hand.project.drives[0].extraction == (FIRST.extraction[0], 2.15, *FIRST.extraction[2:])
    assert colour_at(hand, place) != before
    hand.drag(middle(SECOND, 0), middle(FIRST, 2))
    hand.choose(middle(FIRST, 0), "Extraction of the Drives…")
    assert [set(drive.extraction) == {2.15} for drive in hand.project.drives[:3]] == [1, 1, 0]
    for _ in hand.steps:
        hand.document.undo_stack.undo()
    assert hand.project is TINY


def test_a_drive_is_moved_ended_and_deleted_and_its_unit_follows(hand):
    hand.click(middle(FIRST, 1))
    hand.drag(middle(FIRST, 1), (FIRST.x + FIRST.width / 2, middle(FIRST, 1)[1]))
    assert "would overlap" in hand.page.message.text()
    hand.drag(middle(FIRST, 1), middle(FIRST, 2))
    moved = hand.project.drives[0]
    assert (moved.x, moved.y) == pytest.approx((FIRST.x, FIRST.y + FIRST.step), abs=0.7)
    hand.choose(middle(moved, 1), "End the Drive at This Ring")
    assert hand.project.drives[0].tonnes == FIRST.tonnes[:2]
    assert hand.project.units[0].ore_tonnes == sum(FIRST.tonnes[:2])
    assert check_project(hand.project) == check_project(TINY)
    hand.choose(middle(moved, 1), f"Delete {FIRST.id}")
    assert (hand.project.drives[0], hand.project.units[0].ore_tonnes) == (SECOND, 0)
    assert len(hand.steps) == 3


def test_the_slider_steps_through_the_ring_schedule_and_shows_the_brows(hand):
    playback, accounts = hand.page.playback, hand.document.ring_result.accounts
    step = int(np.argmax(accounts.drive_tonnes[0] > 0))
    assert playback.slider.maximum() == accounts.steps
    playback.slider.setValue(step + 1)
    assert (hand.document.step, hand.document.period) == (step, step // 12)
    assert playback.label.text().startswith(f"Month {step % 12 + 1} of year {step // 12 + 1}")
    assert colour_at(hand, (FIRST.x, brows(accounts, step)[0] - 0.05)) == QColor(LIGHT.error)
    hand.document.set_step(int(np.argmax(accounts.drive_tonnes[-1] > 0)))
    assert hand.page.state.level == TINY.levels[-1].id
    playback.toggle()
    playback.advance(1e6)
    assert (hand.document.step, playback.running) == (accounts.steps - 1, False)
    hand.document.set_ring_result(None)
    assert playback.slider.maximum() == accounts.periods
    moment, table = hand.page.state.moment(), ring_table(TINY)
    drawn = table.by_unit(moment.rings * table.tonnes * table.extraction)
    assert np.allclose(drawn, hand.document.result.accounts.unit_tonnes * moment.drawn, atol=1)


def test_ragged_and_broken_mines_are_drawn_in_every_colouring(hand):
    broken = with_row(TINY, "drives", FIRST.id, unit="gone", extraction=[-1.0])
    broken = with_row(broken, "drives", SECOND.id, tonnes=[], step=0)
    for project in (ragged(5), broken):
        hand.document.open(project)
        hand.document.select(drives=[project.drives[1].id], ring=(project.drives[2].id, 0))
        for choice in choices(project, solved=False):
            hand.page.state.set_colour_by(choice)
            assert len(hand.canvas.picture.moment.rings) == len(ring_table(project))
            assert not hand.page.grab().isNull()
