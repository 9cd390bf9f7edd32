"""Checks with real OpenGL. test_opengl.py runs them in a process that has a screen."""

import re
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QImage

from slc_desktop.files.exports.handover import Handover, RingHandover
from slc_desktop.mine.geometry.boxes import X
from slc_desktop.mine.inputs.reference import pack_reference
from slc_desktop.scene.camera import CROSS_SECTION, LONG_SECTION, PLAN
from slc_desktop.scene.options import REFERENCE, ClipPlane
from slc_desktop.schedule.rings.verifier import verify_rings
from slc_desktop.ui.common.theme import DARK, apply_theme
from slc_desktop.ui.exporting.report import report_bytes
from slc_desktop.ui.exporting.ring_report import ring_report_bytes
from slc_desktop.ui.view3d.exhibit import FRONT
from slc_desktop.ui.view3d.tints import COOL
from tests.mines import case
from tests.ring_mines import generated, with_row
from tests.ui.rings.conftest import GIVEN, TINY
from tests.ui.view3d.driving import quickly_solved, settled, shown_page


def colour_at(page, *point):
    picture = page.view.grab().toImage()
    return picture.pixelColor(QPointF(*page.view.camera.project(np.array(point))[:2]).toPoint())


def count_of(image, colour):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return int((np.frombuffer(image.constBits(), np.uint32) == QColor(colour).rgb()).sum())


def test_the_page_leaves_the_window_as_it_is_and_follows_the_theme(window):
    handle, surface = window.winId(), window.windowHandle().surfaceType()
    page = shown_page(window)
    assert (window.winId(), window.windowHandle().surfaceType()) == (handle, surface)
    page.look(LONG_SECTION)
    shades = page.exhibit.tint("").shades
    assert [colour_at(page, 12 + 25 * n, 0, 310) for n in range(6)] == [COOL[s] for s in shades[:6]]
    apply_theme("dark")
    assert settled(page).view.grab().toImage().pixelColor(2, 2) == QColor(DARK.canvas)


def test_a_cut_through_a_drive_shows_each_ring_in_its_own_colour(window):
    project = generated(3, deep=6, across=16, rings=20)
    window.document.open(project)
    page, drive = shown_page(window), project.drives[-2]
    page.controls.choose(clip=ClipPlane(X, drive.x + 1))
    page.look(CROSS_SECTION)
    table, depth = page.exhibit.scene.ore.table, project.levels[-1].depth + 8
    rows = table.rows(len(project.drives) - 2)
    assert rows.start > 1024, "they must lie beyond the first line of the colour table"
    middles = (table.near + table.far)[rows] / 2
    page.view.look(replace(page.view.camera, centre=np.array([0, middles.mean(), depth]), scale=8))
    shades = page.exhibit.tint("").rings.shades[rows]
    assert [colour_at(page, 0, y, depth) for y in middles] == [COOL[shade] for shade in shades]


def test_a_mine_in_site_coordinates_is_drawn_as_exactly_as_one_at_the_origin(window):
    project = case("vein-18")
    page = shown_page(window)
    near = page.view.grab().toImage()
    for unit in project.units:
        project = with_row(project, "units", unit.id, x=unit.x + 7e6)
    window.document.open(project)
    far = settled(page).view.grab().toImage()
    same = np.frombuffer(near.constBits(), np.uint32) == np.frombuffer(far.constBits(), np.uint32)
    assert same.mean() > 0.99


def test_a_reference_tints_what_is_behind_it_and_is_clipped(window):
    roof = np.array([[[-900, 900, 0], [900, 900, 0], [0, -1800, 0.0]]])
    references = (pack_reference("Roof", "#ff0000", roof),)
    window.document.open(case("vein-18").model_copy(update={"references": references}))
    page = shown_page(window)
    hidden = frozenset(page.exhibit.layers()) - {f"{REFERENCE}Roof"}
    page.controls.choose(clip=ClipPlane(X, 75), hidden=hidden)
    page.look(PLAN)
    assert colour_at(page, 100, 45, 0).getRgb()[:2] == pytest.approx((255, 171), abs=3)
    assert colour_at(page, 50, 45, 0) == QColor("white")


def test_the_working_faces_show_in_playback_and_in_the_saved_picture(window, messages, tmp_path):
    result = quickly_solved()
    window.document.open(TINY, result)
    page = shown_page(window)
    page.look(PLAN)
    assert not count_of(page.view.grab().toImage(), FRONT)
    drawn = result.accounts.draw.cumsum(axis=1)
    busy = result.accounts.active & (drawn < 0.9)
    window.document.set_period(int(busy.any(axis=0).argmax()))
    page.controls.choose(level=TINY.units[int(busy[:, window.document.period].argmax())].level)
    page.look(LONG_SECTION)
    sides = []
    for _ in range(2):
        page.view.look(page.view.camera.orbited(180, 0))
        messages.paths.append(path := tmp_path / f"año {len(sides)}.png")
        page.controls.pictures.actions()[0].trigger()
        picture = QImage(str(path))
        assert picture.width() == 2 * page.view.width()
        sides.append(count_of(picture, FRONT))
    assert max(sides) > 5000


def test_both_reports_have_their_pictures():
    rings = RingHandover(verify_rings(TINY, GIVEN))
    for content in (report_bytes(Handover(quickly_solved())), ring_report_bytes(rings)):
        assert len(re.findall(rb"/Subtype\s*/Image", content)) >= 3
