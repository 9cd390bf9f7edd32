"""How quickly the window answers on a large mine.

    python -m tests.benchmarks.window [PROJECT] [--time-limit SECONDS]

Run it on a real or virtual display. Each time includes the repaint that follows.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from slc_desktop.ui.app import create_application, settle
from slc_desktop.ui.shell.main_window import MainWindow
from tests.mines import SHARED

FRAMES = 60
FIRST_WINDOW = """
from PySide6.QtTest import QTest
from slc_desktop.ui import app
application = app.create_application()
window = app.MainWindow()
window.show()
QTest.qWaitForWindowExposed(window)
application.processEvents()
print(flush=True)
"""


def report(name, value, unit, target):
    print(f"{name:<44}{value:>9,.0f} {unit:<4} target {target}", flush=True)


def milliseconds(action, *arguments):
    began = time.perf_counter()
    action(*arguments)
    for _ in range(3):
        QApplication.processEvents()
    return 1000 * (time.perf_counter() - began)


def frame_rate(step):
    return 1000 * FRAMES / sum(milliseconds(step, frame) for frame in range(FRAMES))


def first_window():
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", FIRST_WINDOW], stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        return 1000 * (time.perf_counter() - began)


def edit_and_undo(window, page):
    document, edits, undos = window.document, [], []
    milliseconds(window.show_page, page)
    for row in range(7):
        units = list(document.project.units)
        units[row] = units[row].model_copy(update={"ore_tonnes": units[row].ore_tonnes * 1.1})
        edited = document.project.model_copy(update={"units": tuple(units)})
        edits.append(milliseconds(document.apply, "Edit", edited))
        undos.append(milliseconds(document.undo_stack.undo))
    report(f"Edit, on {page}", statistics.median(edits), "ms", "< 100")
    report(f"Undo, on {page}", statistics.median(undos), "ms", "< 100")


def pan(window):
    milliseconds(window.show_page, "layout")
    page = window.workspace.pages["layout"]
    canvas = page.childAt(page.rect().center())
    centre, button = canvas.rect().center(), Qt.MouseButton.MiddleButton
    QTest.mousePress(canvas, button, pos=centre)
    before = canvas.grab().toImage()
    rate = frame_rate(lambda frame: QTest.mouseMove(canvas, centre + QPoint(frame + 1, frame)))
    assert canvas.grab().toImage() != before, "the drag did not move the layout"
    QTest.mouseRelease(canvas, button, pos=centre)
    return rate


def longest_freeze(window, seconds):
    """Of a whole solve, while the pages and the tabs of Results take turns."""
    beats, loop, tabs = [time.perf_counter()], QEventLoop(), window.results.tabs
    stops = [(name, 0) for name in window.workspace.pages]
    stops += [("results", index) for index in range(1, tabs.count())]
    turns = iter(stops * int(seconds))

    def turn():
        page, tab = next(turns)
        window.show_page(page)
        if tabs.isTabVisible(tab):
            tabs.setCurrentIndex(tab)

    heart, tour = QTimer(interval=5), QTimer(interval=2000)
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))
    tour.timeout.connect(turn)
    window.solver.running_changed.connect(lambda: window.solver.running or loop.quit())
    window.solver_panel.time_limit.setValue(seconds)
    heart.start()
    window.solve()
    tour.start()
    loop.exec()
    QApplication.processEvents()
    return 1000 * max(later - earlier for earlier, later in pairwise([*beats, time.perf_counter()]))


def large_window():
    create_application()
    window = MainWindow()
    window.resize(1920, 1080)
    window.show()
    QTest.qWaitForWindowExposed(window)
    settle(window)
    return window


def measure(path, seconds):
    report("Start to first window", first_window(), "ms", "< 2,000")
    window = large_window()
    report(f"Open {path.name}", milliseconds(window.files.open, path), "ms", "< 2,000")
    report("Pan the layout", pan(window), "fps", "> 30")
    report("Longest freeze during a solve", longest_freeze(window, seconds), "ms", "< 250")
    if window.document.result is None:
        sys.exit("The solve found no schedule to show. Give it a longer --time-limit.")
    window.results.tabs.setCurrentIndex(0)
    for page in window.workspace.pages:
        edit_and_undo(window, page)
    milliseconds(window.show_page, "results")
    window.results.gantt_tab.gantt.fold_to(None)
    bar = window.results.gantt_tab.gantt.verticalScrollBar()
    report("Scroll the Gantt", frame_rate(lambda frame: bar.setValue(7 * frame + 1)), "fps", "> 30")
    milliseconds(window.show_page, "layout")
    periods = window.document.project.calendar.periods
    playback = frame_rate(lambda frame: window.document.set_period(frame % periods))
    report("Play the mine's life", playback, "fps", "> 30")
    window.files.mark_saved()
    window.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", nargs="?", type=Path, default=SHARED / "cases/deep-5000.json")
    parser.add_argument("--time-limit", type=float, default=60)
    options = parser.parse_args()
    if not options.project.exists():
        sys.exit(f"{options.project} does not exist. Name a project to measure.")
    with tempfile.TemporaryDirectory() as home:
        os.environ["SLC_DESKTOP_HOME"] = home
        measure(options.project, options.time_limit)


if __name__ == "__main__":
    main()
