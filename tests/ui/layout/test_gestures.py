import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog

from slc_desktop.mine.inputs.rows import HeadingKey
from tests.mine.edits.furnished import links, unit_of

Key, Keys = Qt.Key, Qt.KeyboardModifier
CTRL, SHIFT = Keys.ControlModifier, Keys.ShiftModifier


def test_click_and_ctrl_click(hand):
    hand.click("MU2")
    hand.click("MU10", CTRL)
    assert hand.selected == {"MU2", "MU10"}
    hand.click("MU2", CTRL)
    assert hand.selected == {"MU10"}
    hand.click((175, 340))
    assert not hand.selected


def test_rubber_band_from_open_ground_or_with_shift(hand):
    hand.drag((170, 290), (110, 335))
    assert hand.selected == {"MU5", "MU6", "MU11", "MU12"}
    hand.drag("MU1", "MU2", SHIFT)
    assert hand.selected == {"MU1", "MU2"}
    hand.drag((170, 360), "MU18", CTRL)
    assert hand.selected == {"MU1", "MU2", "MU18"}
    assert not hand.steps


def test_a_click_on_a_name_selects_its_area_or_level(hand):
    plot = hand.canvas.camera.plot
    hand.click(QPoint(hand.point("MU3").x(), int(plot.top()) - 8))
    assert hand.selected == {"MU3", "MU4", "MU9", "MU10", "MU15", "MU16"}
    hand.click(QPoint(int(plot.right()) + 8, hand.point("MU3").y()))
    assert hand.selected == {f"MU{n}" for n in range(1, 7)}


def test_a_click_selects_a_heading(hand):
    hand.click((25, 323))
    assert hand.document.selection.headings == {HeadingKey("operational", "A1", "L1")}


def test_a_double_click_opens_the_properties(hand, window):
    assert not window.workspace.dock_in_sight("properties")
    hand.click("MU2")
    QTest.mouseDClick(hand.canvas, Qt.MouseButton.LeftButton, pos=hand.point("MU2"))
    hand.wait_until(lambda: window.workspace.dock_in_sight("properties"))


def test_a_move_snaps_and_is_one_undo_step(hand):
    before = hand.project
    hand.drag("MU6", (164, 340))
    moved = unit_of(hand.project, "MU6")
    assert (moved.x, moved.level) == (150, "L2")
    assert ("MU12", "MU6") in links(hand.project)
    assert hand.steps == ["Move MU6"]
    assert "2 links removed" in hand.page.message.text()
    hand.key(Key.Key_Z, CTRL)
    assert hand.project == before


def test_without_snapping_a_unit_lands_where_it_is_dropped(hand):
    hand.key(Key.Key_G)
    hand.drag("MU6", (164, 312))
    assert unit_of(hand.project, "MU6").x == pytest.approx(151.5, abs=0.6)


def test_a_move_onto_another_unit_is_refused(hand):
    hand.drag("MU2", "MU10")
    assert not hand.steps
    assert hand.page.message.text() == "MU2 would overlap MU10."


def test_escape_cancels_a_drag(hand):
    hand.drag("MU6", (170, 312), midway=lambda: hand.key(Key.Key_Escape))
    assert not hand.steps


def test_ctrl_drag_copies_the_selection(hand):
    hand.click("MU6")
    hand.drag("MU6", (163, 312), CTRL)
    assert [unit_of(hand.project, name).x for name in ("MU6", "MU19")] == [125, 150]
    assert hand.selected == {"MU19"}


def test_a_resize_scales_the_tonnes_and_stops_at_the_neighbour(hand):
    tonnes = unit_of(hand.project, "MU6").ore_tonnes
    hand.click("MU6")
    hand.drag((125, 306), (100, 306))
    assert not hand.steps
    hand.drag((150, 306), (170, 306))
    wider = unit_of(hand.project, "MU6")
    assert (wider.width, wider.ore_tonnes) == (45, pytest.approx(tonnes * 45 / 25))


def test_drawing_units_by_click_and_by_drag(hand):
    hand.key(Key.Key_D)
    hand.click((160, 312))
    hand.drag((151, 340), (190, 340))
    added = [(u.id, u.area, u.level, u.x, u.width) for u in hand.project.units[18:]]
    assert added == [("MU19", "A3", "L1", 150, 25), ("MU20", "A3", "L2", 150, 40)]
    assert ("MU19", "MU20") in links(hand.project)


def test_split_with_the_tool_then_merge_by_key(hand):
    before = unit_of(hand.project, "MU2")
    QTest.mouseClick(hand.page.buttons["split"], Qt.MouseButton.LeftButton)
    hand.click((30, 312))
    assert [unit_of(hand.project, name).width for name in ("MU2", "MU19")] == [5, 20]
    hand.key(Key.Key_Escape)
    hand.drag((27, 290), (40, 305))
    hand.key(Key.Key_M)
    assert unit_of(hand.project, "MU2") == before
    assert hand.steps == ["Split MU2", "Merge 2 units"]


def test_editing_by_keyboard_alone(hand):
    for key in (Key.Key_Right, Key.Key_Right, Key.Key_Down):
        hand.key(key)
    hand.key(Key.Key_Right, SHIFT)
    assert hand.selected == {"MU8", "MU9"}
    hand.key(Key.Key_D, CTRL)
    hand.key(Key.Key_Right, CTRL)
    hand.key(Key.Key_Up, CTRL)
    copy = unit_of(hand.project, "MU19")
    assert (copy.x, copy.level, copy.area) == (151, "L1", "A3")
    hand.key(Key.Key_Delete)
    hand.key(Key.Key_Insert)
    hand.key(Key.Key_H)
    assert [(u.level, u.x) for u in hand.project.units[18:]] == [("L3", 150), ("L3", 162.5)]
    hand.key(Key.Key_A, CTRL)
    hand.key(Key.Key_Delete)
    assert hand.page.message.text() == "A mine needs at least one unit."


def test_rename_keeps_links_and_selection(hand, window):
    hand.click("MU2")
    hand.key(Key.Key_F2)
    dialog = window.findChild(QInputDialog)
    dialog.activateWindow()
    hand.wait_until(dialog.isActiveWindow)
    QTest.keyClicks(dialog.focusWidget(), "Rich")
    QTest.keyClick(dialog, Key.Key_Return)
    assert hand.selected == {"Rich"}
    assert ("MU1", "Rich") in links(hand.project)


def test_a_link_is_dragged_and_a_cycle_is_named(hand):
    hand.key(Key.Key_L)
    hand.drag("MU2", "MU3")
    assert hand.project.sequence[-1].by_hand
    hand.drag("MU9", "MU2")
    assert hand.steps == ["Link MU2 to MU3"]
    assert "MU2 > MU3 > MU9 > MU2" in hand.page.message.text()


def test_an_arrow_is_clicked_and_deleted(hand):
    hand.click((37.5, 326))
    hand.key(Key.Key_Delete)
    assert ("MU2", "MU8") not in links(hand.project)
    assert len(hand.project.units) == 18


def test_dragging_a_boundary(hand):
    grip = QPoint(hand.point((50, 0)).x(), int(hand.canvas.camera.plot.top()) - 8)
    hand.drag(grip, (76, 290))
    assert {unit_of(hand.project, name).area for name in ("MU3", "MU9", "MU15")} == {"A1"}
    assert ("MU2", "MU3") in links(hand.project)
    assert ("MU3", "MU4") not in links(hand.project)


def test_levels_and_areas_from_the_context_menu(hand):
    hand.choose("MU8", "Level L2", "Add Level Below")
    assert [level.id for level in hand.project.levels] == ["L1", "L2", "L4", "L3"]
    hand.choose("MU2", "Area A1", "Add Area to the Left")
    hand.choose("MU4", "Area A2", "Retreat", "Right to left")
    assert ("MU4", "MU3") in links(hand.project)
    hand.choose("MU6", "Area A3", "Remove Area")
    hand.choose("MU2", "Level L1", "Remove Level")
    assert [area.id for area in hand.project.areas] == ["A4", "A1", "A2"]
    assert (len(hand.project.units), len(hand.steps)) == (18, 5)


def test_the_plan_and_cross_section_follow_the_selection_and_edit(hand):
    hand.click("MU16")
    assert (hand.page.level.currentText(), hand.page.state.x) == ("L3", 87.5)
    hand.canvas = hand.page.plan
    hand.drag((82, 50), (82, 30))
    assert unit_of(hand.project, "MU16").length == 30
    hand.canvas = hand.page.cross
    hand.drag("MU4", (45, 312))
    assert unit_of(hand.project, "MU4").y == 20
