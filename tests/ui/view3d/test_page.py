"""All of the page but its pixels, which needs no OpenGL."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from slc_desktop.bundled import SAMPLES
from slc_desktop.mine.geometry.boxes import X
from slc_desktop.mine.inputs.reference import pack_reference
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.scene.camera import PLAN
from slc_desktop.scene.mesh import Body
from slc_desktop.scene.options import BLOCKS, DRAWN, ORE, REFERENCE
from slc_desktop.schedule.rings.verifier import verify_rings
from slc_desktop.ui.common.theme import LIGHT
from slc_desktop.ui.document.document import Selection
from slc_desktop.ui.view3d.annotation import north_on_screen
from slc_desktop.ui.view3d.block_layer import BlockViewDialog
from slc_desktop.ui.view3d.page import View3DPage
from tests.mines import case
from tests.ring_mines import edited, ragged, with_row
from tests.ui.rings.conftest import GIVEN, TINY
from tests.ui.view3d.driving import quickly_solved, settled

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


@pytest.fixture
def page(empty_window):
    empty_window.document.open(TINY, quickly_solved(), ring_result=verify_rings(TINY, GIVEN))
    page = View3DPage(empty_window.document)
    empty_window.workspace.add_page("bare", "Bare", page)
    empty_window.show_page("bare")
    return settled(page)


def choose(page, box, text):
    assert box.findText(text) >= 0
    box.setCurrentText(text)
    box.activated.emit(box.currentIndex())
    settled(page)


def body(page, layer):
    shapes = page.view.tableau.shapes
    return next((s for s in shapes if isinstance(s, Body) and s.layer == layer), None)


def over_ring(page, row):
    """In the plan."""
    table = ring_table(page.document.project)
    place = [
        (table.left[row] + table.right[row]) / 2 + 1,
        (table.near[row] + table.far[row]) / 2,
        0,
    ]
    return QPointF(*page.view.camera.project(np.array(place))[:2]).toPoint()


def legend(page):
    return " ".join(f"{entry.lead} {entry.text}" for entry in page.view.tableau.legend)


def drag(view, button, by, keys=NO_KEYS):
    top = view.window()
    start = view.mapTo(top, view.rect().center())
    QTest.mousePress(top.windowHandle(), button, keys, start, 500)
    QTest.mouseEvent(QTest.MouseAction.MouseMove, top.windowHandle(), button, keys, start + by)
    QTest.mouseRelease(top.windowHandle(), button, keys, start + by)


def test_without_opengl_the_page_says_so(window):
    window.show_page("3d")
    notice = window.workspace.pages["3d"].findChild(QLabel)
    assert notice.isVisible()
    assert "OpenGL" in notice.text()


def test_the_mouse_orbits_pans_and_zooms_and_selects_nothing_meanwhile(page):
    view, before = page.view, page.view.camera
    drag(view, LEFT, QPoint(50, 25))
    assert (view.camera.heading, view.camera.plunge) == pytest.approx(
        (before.heading + 20, before.plunge + 10)
    )
    assert page.document.selection == Selection()
    for button in (Qt.MouseButton.RightButton, Qt.MouseButton.MiddleButton):
        turned = view.camera
        drag(view, button, QPoint(30, -10))
        moved = view.camera.project(turned.centre) - turned.project(turned.centre)
        assert moved == pytest.approx([30, -10, 0], abs=1e-6)
    at = QPointF(100, 100)
    wheel = QWheelEvent(
        at,
        at,
        QPoint(),
        QPoint(0, 120),
        Qt.MouseButton.NoButton,
        NO_KEYS,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(view, wheel)
    assert view.camera.scale == pytest.approx(1.25 * before.scale)
    view.setFocus()
    QTest.keyClick(view, Qt.Key.Key_I)
    assert (view.camera.heading, view.camera.scale) == pytest.approx((before.heading, before.scale))


def test_the_north_arrow_turns_with_the_survey_and_the_camera(page):
    page.document.apply("Survey", edited(TINY, survey={"azimuth": 30}))
    settled(page).controls.buttons[PLAN].click()
    camera = page.view.camera
    assert north_on_screen(30, camera).toTuple() == pytest.approx((0, -1))
    assert north_on_screen(30, camera.orbited(90, -60)).toTuple() == pytest.approx((-1, 0))


def test_a_ring_shows_its_figures_and_a_click_selects_it(page, qtbot):
    page.look(PLAN)
    drive, point = TINY.drives[0], over_ring(page, 1)
    QTest.mouseMove(page.view, point)
    qtbot.waitUntil(lambda: bool(page.view.card))
    card = "\n".join(page.view.card)
    assert f"{drive.id}, ring 2 of" in card
    assert f"{drive.tonnes[1]:,.0f} t" in card
    QTest.mouseClick(page.view, LEFT, pos=point)
    selection = page.document.selection
    assert (selection.ring, selection.drives) == ((drive.id, 1), {drive.id})
    marked = (body(page, ORE).colours[:, :3] == [0xE8, 0x59, 0x0C]).all(axis=1)
    assert LIGHT.selection == "#e8590c"
    assert np.flatnonzero(marked).tolist() == [1]
    QTest.mouseClick(page.view, LEFT, pos=QPoint(3, 3))
    assert page.document.selection == Selection()


def test_units_are_selected_together_and_a_heading_alone(page, qtbot):
    project = case("vein-18")
    page.document.open(project)
    settled(page).look(PLAN)
    for x, keys in ((12, NO_KEYS), (37, Qt.KeyboardModifier.ControlModifier)):
        point = QPointF(*page.view.camera.project(np.array([x, 10, 0]))[:2]).toPoint()
        QTest.mouseClick(page.view, LEFT, keys, point)
    assert page.document.selection.units == {"MU1", "MU2"}
    point = QPointF(*page.view.camera.project(page.exhibit.scene.tunnels.ends[0, 0])[:2]).toPoint()
    QTest.mouseClick(page.view, LEFT, pos=point)
    assert page.document.selection == Selection(headings=frozenset([project.development[0].key]))


@pytest.mark.parametrize(
    ("choice", "title"),
    [
        ("Au grade", "Au grade in situ (g/t)"),
        ("Value", "Net value"),
        ("Start date", "Start"),
        ("Extraction", "Extraction"),
        ("Dilution", "uncalibrated"),
        ("Cave check", "No finding"),
    ],
)
def test_each_colouring_has_its_legend_and_keeps_the_mesh(page, choice, title):
    before = body(page, ORE)
    choose(page, page.controls.colour_by, choice)
    assert title in legend(page)
    assert body(page, ORE).mesh is before.mesh
    assert (body(page, ORE).colours != before.colours).any()


def test_playback_moves_with_the_layout_s_slider(page):
    layout = page.window().workspace.pages["layout"].playback
    assert not len(body(page, DRAWN).mesh.points)
    page.playback.slider.setValue(page.playback.slider.maximum())
    assert len(body(page, DRAWN).mesh.points)
    assert page.view.tableau.caption.startswith("End of")
    page.window().show_page("layout")
    assert layout.slider.value() == layout.slider.maximum()
    layout.slider.setValue(0)
    page.window().show_page("bare")
    assert not len(body(settled(page), DRAWN).mesh.points)


def test_a_stale_schedule_is_named_in_the_picture(page):
    page.document.apply("Rate", edited(TINY, discount_rate=0.2))
    page.document.set_period(1)
    assert "Stale schedule" in settled(page).view.tableau.caption


def test_a_level_a_plane_and_a_layer_each_take_something_away(page):
    controls, whole = page.controls, body(page, ORE).mesh.extent
    choose(page, controls.level, TINY.levels[0].id)
    assert [mark.name for mark in page.view.tableau.levels] == [TINY.levels[0].id]
    choose(page, controls.level, "All levels")
    choose(page, controls.clip, "Clip along strike")
    controls.plane.setValue(800)
    place = controls.options.clip.place
    assert body(page, ORE).mesh.extent[:, X] == pytest.approx([place, whole[1, X]])
    controls.flip.click()
    assert body(page, ORE).mesh.extent[:, X] == pytest.approx([whole[0, X], place])
    for name in ("Ore", "Drives"):
        controls.layers.aboutToShow.emit()
        next(action for action in controls.layers.actions() if action.text() == name).trigger()
    assert not len(body(page, ORE).mesh.points)
    page.document.open(TINY)
    assert body(settled(page), ORE).mesh.extent == pytest.approx(whole)


def test_a_reference_is_a_layer_and_one_far_away_is_reported(page):
    near = pack_reference(
        "R&D <b>", "no colour", np.array([[[0, 0, 0], [90, 0, 0], [0, 90, -9.0]]])
    )
    far = pack_reference("Pit", "#00aa00", strings=[np.array([[5e5, 7e6, 0], [5e5, 7e6, 50]])])
    page.document.apply("Import", TINY.model_copy(update={"references": (near, far)}))
    assert len(body(settled(page), f"{REFERENCE}R&D <b>").mesh.triangles) == 1
    assert "Pit lies 7,0" in page.message.text()
    page.controls.show_layer(f"{REFERENCE}Pit", False)
    assert "Pit" not in page.message.text() + legend(page)


def test_a_block_model_is_shown_above_its_cut_off_and_leaves_the_project_alone(
    page, messages, qtbot
):
    messages.paths.append(SAMPLES / "invented-blocks.csv")
    page.controls.blocks_requested.emit()
    dialog = page.findChild(BlockViewDialog)
    qtbot.waitUntil(dialog.proceed.isEnabled, timeout=60_000)
    grades = dialog.columns.outcome.grades[0]
    dialog.proceed.click()
    qtbot.waitUntil(lambda: page.blocks.shown is not None, timeout=60_000)
    page.blocks.cut_off.setValue(1.5)
    assert settled(page).blocks.summary.text().startswith(f"{(grades >= 1.5).sum():,} blocks")
    assert body(page, ORE).opacity < body(page, BLOCKS).opacity == 1
    assert page.document.project is TINY
    page.blocks.remove.click()
    assert (body(page, BLOCKS), body(page, ORE).opacity) == (None, 1)


WRONG = ragged(1)
DRIVE = WRONG.drives[0].id


@pytest.mark.parametrize(
    "project",
    [
        edited(WRONG, units=[], drives=[]),
        edited(WRONG, units=[]),
        edited(WRONG, elements=[]),
        edited(TINY, levels=[]),
        edited(TINY, development_kinds=[]),
        edited(TINY, design={"drive_width": -3, "dip": 0, "drift_spacing": 0}),
        with_row(WRONG, "drives", DRIVE, unit="nowhere"),
        with_row(WRONG, "drives", DRIVE, tonnes=[]),
        with_row(WRONG, "drives", DRIVE, step=0, width=-4),
        with_row(WRONG, "drives", DRIVE, x=1e30, tonnes=[1e300, -5]),
        with_row(TINY, "units", "MU1", level="nowhere", cost_per_tonne=[1]),
        with_row(case("vein-18"), "units", "MU1", width=-1, length=1e200, drawn=7),
        with_row(TINY, "levels", TINY.levels[0].id, height=-1, depth=1e300),
    ],
)
def test_a_project_with_errors_is_still_shown(page, project):
    page.document.apply("Spoil", project)
    page.document.set_period(1)
    for choice in settled(page).exhibit.choices:
        page.controls.choose(colour_by=choice)
        bodies = [s for s in settled(page).view.tableau.shapes if isinstance(s, Body)]
        assert all(np.isfinite(each.mesh.points).all() for each in bodies)
    page.look(PLAN)
    for x in range(0, page.view.width(), 40):
        QTest.mouseClick(page.view, LEFT, pos=QPoint(x, page.view.height() // 2))
    assert np.isfinite(page.view.camera.centre).all()
