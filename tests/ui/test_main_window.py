import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLabel

from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.common.theme import DARK, LIGHT, colours
from tests.mines import case, case_path
from tests.ui.driving import edit, press, show_result, small_result


def test_the_welcome_page_labels_the_sample_and_disables_what_needs_a_project(empty_window):
    texts = [label.text() for label in empty_window.welcome.findChildren(QLabel)]
    assert any("reconstruction" in text for text in texts)
    assert empty_window.welcome.isVisible()
    assert empty_window.command("file.open").isEnabled()
    assert not empty_window.command("file.save").isEnabled()
    assert not empty_window.command("schedule.solve").isEnabled()


def test_the_window_starts_without_the_heavy_libraries():
    script = (
        "import sys; from slc_desktop.ui import app;"
        "application = app.create_application(); window = app.MainWindow(); window.show();"
        "application.processEvents(); print(*sys.modules)"
    )
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    heavy = {"pandas", "scipy", "pyomo", "highspy", "openpyxl", "ezdxf", "xlsxwriter", "pyqtgraph"}
    heavy |= {"OpenGL", "slc_desktop.scene"}
    assert heavy.isdisjoint(modules.decode().split())


def test_no_two_commands_share_a_shortcut(window):
    keys = [key.toString() for a in window.menus.actions.values() for key in a.shortcuts()]
    assert {"Ctrl+Y", "Ctrl+Shift+Z"} <= set(keys)
    assert len(keys) == len(set(keys))


def test_undo_and_redo_by_keyboard_name_their_step(window):
    window.document.apply("Rename R&D", window.document.project.model_copy(update={"name": "X"}))
    assert window.command("edit.undo").text() == "&Undo Rename R&&D"
    press(window, "Ctrl+Z")
    assert window.document.project is case("vein-18")
    assert not window.command("edit.undo").isEnabled()
    press(window, "Ctrl+Y")
    assert window.document.project.name == "X"


def test_each_page_has_a_shortcut(window):
    window.document.open(case("rings-tiny"))
    for place, page in reversed(list(enumerate(window.workspace.pages.values(), 1))):
        press(window, f"Ctrl+{place}")
        assert page.isVisible()


def test_the_centre_is_roomy_on_a_small_screen(window):
    page = show_result(window, small_result())
    assert window.width() == 1366
    assert page.width() >= 840
    assert page.height() >= 620


def test_the_window_fits_a_small_screen_at_150_percent(window):
    show_result(window, small_result())
    assert window.minimumSizeHint().width() <= 1366 / 1.5
    assert window.minimumSizeHint().height() <= 768 / 1.5 - 50


def test_docks_are_remembered_and_can_be_reset(window, open_window):
    window.command("dock.solver").trigger()
    assert not window.solver_panel.isVisible()
    window.close()
    again = open_window()
    again.document.open(case("vein-18"))
    assert not again.solver_panel.isVisible()
    again.command("view.reset").trigger()
    QApplication.processEvents()
    assert again.workspace.dock_in_sight("solver")


def test_the_size_of_the_window_is_remembered(empty_window):
    empty_window.resize(1366, 560)
    empty_window.close()
    again = type(empty_window)()
    assert again.height() == 560
    again.close()
    again.deleteLater()


def test_the_dark_theme_repaints_the_charts_and_is_remembered(window, home):
    page = show_result(window, small_result())
    page.tabs.setCurrentWidget(page.chart_tabs["Cash flow"])
    view = page.chart_tabs["Cash flow"].views[0]

    def background():
        QApplication.processEvents()
        return view.grab().toImage().pixelColor(view.width() - 4, view.height() - 4).name()

    assert background() == LIGHT.canvas
    window.command("view.dark").trigger()
    assert colours() is DARK
    assert background() == DARK.canvas
    assert "theme=dark" in (home / "settings.ini").read_text(encoding="utf-8")


@pytest.mark.parametrize(("name", "opens"), [("small-1.json", True), ("blocks.csv", False)])
def test_a_dropped_project_opens(empty_window, qtbot, name, opens):
    path = case_path("small-1").with_name(name)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    enter = QDragEnterEvent(QPointF(50, 50), *rest)
    QApplication.sendEvent(empty_window, enter)
    assert enter.isAccepted() == opens
    if opens:
        QApplication.sendEvent(empty_window, QDropEvent(QPointF(50, 50), *rest))
        qtbot.waitUntil(lambda: empty_window.files.path == path)


def test_a_hidden_page_waits_until_it_is_shown(window):
    page, seen = QLabel(), []
    window.add_page("probe", "Probe", page)
    document = window.document
    WhenVisible(page, lambda: seen.append(document.project.name), document.project_changed)
    for name in "AB":
        edit(window, name=name)
    assert seen == []
    window.show_page("probe")
    edit(window, name="C")
    assert seen == ["B", "C"]


def test_a_click_on_a_tab_gives_the_keys_to_its_page(qtbot, window):
    workspace = window.workspace
    window.show_page("tables")
    window.statusBar().setFocus()
    bar, layout = workspace.tabs.tabBar(), workspace.pages["layout"]
    tab = bar.tabRect(workspace.tabs.indexOf(layout))
    qtbot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=tab.center())
    assert window.focusWidget() is layout.long
