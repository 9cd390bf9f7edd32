from math import nan

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QImage, QPainter, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from slc_desktop.mine.edits import rename, set_scheme
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.problems import Problem
from slc_desktop.mine.templates.blueprint import Blueprint, build_mine
from slc_desktop.ui.common.theme import LIGHT, apply_theme
from slc_desktop.ui.layout.colouring import PALETTE, choices
from slc_desktop.ui.layout.printing import paint_long_section
from tests.mine.edits.furnished import furnished
from tests.mine.geometry.solving import first_paying
from tests.mines import case

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture(scope="module")
def result():
    return first_paying(case("vein-18"))


def colour_at(hand, place):
    return hand.canvas.grab().toImage().pixelColor(hand.point(place))


def test_colours_follow_the_choice(hand):
    richest, poorest, heaviest = (94, 304), (44, 354), (119, 304)
    assert [colour_at(hand, richest), colour_at(hand, poorest)] == [PALETTE[-2], PALETTE[0]]
    QTest.keyClick(hand.page.colour_by, Qt.Key.Key_Down)
    assert hand.canvas.picture.colouring.title == "Ore in situ (t)"
    assert colour_at(hand, heaviest) == PALETTE[-2]


def test_the_wheel_zooms_about_the_mouse_and_the_right_button_pans(hand):
    at, scale = QPointF(hand.point("MU2")), hand.canvas.camera.scale
    none = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase)
    QApplication.sendEvent(hand.canvas, QWheelEvent(at, at, QPoint(), QPoint(0, 240), *none, False))
    assert hand.canvas.camera.scale > 1.5 * scale
    assert (hand.point("MU2") - at.toPoint()).manhattanLength() <= 2
    start = hand.point("MU2")
    hand.drag(start, start + QPoint(60, 30), button=Qt.MouseButton.RightButton)
    assert hand.point("MU2") == start + QPoint(60, 30)
    assert QApplication.activePopupWidget() is None
    assert hand.page.plan.camera.centre[0] == pytest.approx(hand.canvas.camera.centre[0])
    hand.key(Qt.Key.Key_F)
    assert hand.canvas.camera.scale == scale


def test_a_tooltip_shows_a_name_as_text(hand):
    hand.document.apply("Rename", rename(hand.project, "units", 1, "<b>2"))
    at = hand.point("<b>2")
    QApplication.sendEvent(
        hand.canvas, QHelpEvent(QEvent.Type.ToolTip, at, hand.canvas.mapToGlobal(at))
    )
    assert "&lt;b&gt;2" in QToolTip.text()
    assert "83,110 t" in QToolTip.text()
    QToolTip.hideText()


def test_the_slider_shows_the_end_of_each_period(hand, result):
    hand.document.set_result(result)
    slider = hand.page.playback.slider
    for period in range(16):
        QTest.keyClick(slider, Qt.Key.Key_Right)
        moment = hand.canvas.picture.moment
        assert hand.document.period == period
        assert moment.drawn == pytest.approx(result.accounts.draw[:, : period + 1].sum(1), abs=1e-6)
        assert moment.driven == pytest.approx(
            result.accounts.advance[:, : period + 1].sum(1), abs=1e-6
        )
    unit = hand.project.units[moment.drawn.argmax()]
    left, _, top = hand.canvas.picture.scene.boxes[moment.drawn.argmax(), :, 0]
    assert colour_at(hand, (left + unit.width - 5, top + 3)) == QColor(LIGHT.grid)
    QTest.keyClick(slider, Qt.Key.Key_Home)
    assert hand.document.period is None


def test_playback_runs_and_stops_at_the_end(hand, result, qtbot):
    hand.document.set_result(result)
    playback = hand.page.playback
    hand.key(Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: hand.document.period is not None)
    playback.advance(60_000)
    assert (playback.running, hand.document.period) == (False, 15)
    hand.click("MU2")
    hand.key(Qt.Key.Key_H)
    hand.page.grab()
    assert "stale" in playback.label.text()


def test_the_printed_section_is_light_and_stays_in_its_rectangle(application, result):
    apply_theme("dark")
    image = QImage(1700, 900, QImage.Format.Format_RGB32)
    image.fill(QColor("red"))
    with QPainter(image) as painter:
        paint_long_section(painter, QRectF(100, 100, 1500, 700), result, scale=2)
    inside = {
        image.pixelColor(x, y).name() for x in range(100, 1600, 9) for y in range(100, 800, 9)
    }
    assert {LIGHT.canvas, PALETTE[0].name(), PALETTE[-2].name()} <= inside
    assert {image.pixelColor(x, y).name() for x in (98, 1602) for y in range(900)} == {"#ff0000"}


def test_every_heading_of_a_decline_is_drawn(hand):
    hand.document.open(set_scheme(hand.project, "decline"))
    assert set(hand.canvas.picture.section.lines.headings) == set(
        range(len(hand.project.development))
    )


def test_a_problem_brings_its_unit_into_sight(hand):
    hand.document.open(build_mine(Blueprint(areas=10, levels=5, units_across=20)))
    hand.document.reveal_requested.emit(Problem("units", "x", "", 998, "MU999"))
    assert hand.selected == {"MU999"}
    assert hand.canvas.camera.scale * 25 > 40
    assert hand.canvas.camera.plot.contains(QPointF(hand.point("MU999")))


def test_a_project_with_errors_still_draws_and_edits(hand):
    mine = furnished()
    faults = [
        {"level": "?"},
        {"x": nan},
        {"width": -1.0},
        {"area": "?"},
        {"cost_per_tonne": (1.0,)},
        {"id": "MU1", "grades": {}, "drawn": nan},
    ]
    units = (*(changed(u, **f) for u, f in zip(mine.units, faults, strict=False)), *mine.units[6:])
    levels = (*mine.levels, changed(mine.levels[0], id="L9", depth=nan))
    for broken, placed in (
        (changed(mine, levels=(), areas=()), 0),
        (changed(mine, units=(), elements=()), 0),
        (changed(mine, units=units, levels=levels), 9),
    ):
        hand.document.open(broken)
        for choice in choices(broken, solved=False):
            hand.page.state.set_colour_by(choice)
            hand.key(Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
            hand.page.grab()
        assert hand.page.state.scene.placed.sum() == placed
        for key in (Qt.Key.Key_H, Qt.Key.Key_M, Qt.Key.Key_Right, Qt.Key.Key_Insert):
            hand.key(key)
    hand.key(Qt.Key.Key_Escape)
    hand.drag("MU12", (115, 262))
    assert hand.steps == ["Move MU12"]


def test_a_low_page_keeps_only_the_long_section_until_asked(hand, window):
    window.resize(1366, 560)
    hand.wait_until(lambda: not hand.page.plan.isVisible())
    hand.key(Qt.Key.Key_3)
    assert hand.page.plan.isVisible()


def test_the_tree_shares_the_selection(hand):
    tree = hand.tree.tree
    QTest.mouseClick(
        tree.viewport(), LEFT, pos=tree.visualItemRect(hand.tree.items["A2", "L3"]).center()
    )
    assert hand.selected == {"MU15", "MU16"}
    hand.click("MU6")
    assert [item.text(0) for item in tree.selectedItems()] == ["MU6"]


def test_the_tree_is_searched_and_follows_edits(hand):
    QTest.keyClicks(hand.tree.search, "mu12")
    assert list(hand.tree.items) == [("A3",), ("A3", "L2"), ("A3", "L2", "MU12")]
    QTest.keyClick(hand.tree.search, Qt.Key.Key_Return)
    assert hand.selected == {"MU12"}
    hand.key(Qt.Key.Key_Delete)
    assert not hand.tree.items
