"""Frame times of the 3D page in the real window. It needs a screen, or xvfb-run.

python -m tests.benchmarks.view3d [PROJECT [SCHEDULE [RING_SCHEDULE]]]

Without the schedules, it first solves for a minute or two.
"""

import os
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter, process_time

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from slc_desktop import api
from slc_desktop.files.project_file import load_project
from slc_desktop.files.ring_schedule_file import load_ring_schedule
from slc_desktop.files.schedule_file import load_schedule
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.rings.verifier import verify_rings
from slc_desktop.ui.app import create_application
from slc_desktop.ui.shell.main_window import MainWindow
from tests.mines import SHARED
from tests.ui.view3d.driving import shown_page


def results(project, schedule=None, ring_schedule=None):
    schedule = load_schedule(schedule) if schedule else api.solve(project, time_limit=40)
    if not project.drives:
        return verify(project, schedule), None
    if ring_schedule:
        return verify(project, schedule), verify_rings(project, load_ring_schedule(ring_schedule))
    rings = api.schedule_rings(project, schedule, time_limit=30)
    return verify(project, schedule), verify_rings(project, rings)


def report(name, step, times):
    taken = []
    for count in range(times):
        start = perf_counter(), process_time()
        step(count)
        QTest.qWait(0)
        taken.append((1000 * (perf_counter() - start[0]), 1000 * (process_time() - start[1])))
    wall, cpu = zip(*taken, strict=True)
    rate = f", {1000 * times / sum(wall):.0f} a second" * (times > 9)
    print(f"{name:28} {median(wall):4.0f} ms (worst {max(wall):.0f}, CPU {median(cpu):.0f}){rate}")


def measure(page, periods, rings):
    view, document, middle = page.view, page.document, page.view.rect().center()

    def orbit(name):
        QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=middle)
        report(name, lambda n: QTest.mouseMove(view, middle + QPoint(10 * n + 10, 0)), 90)
        QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=middle)
        page.look("Isometric")

    orbit("orbit")
    report("sharp picture at rest", lambda _: view.sharpen(), 3)
    report("pick", lambda n: view.hit_at(QPointF(middle.x() + n, middle.y())), 9)
    if rings:
        steps = rings.accounts.steps
        report("playback step", lambda n: document.set_step(n * steps // 40), 40)
    else:
        report("playback step", document.set_period, periods)
    document.set_period(periods // 2)
    orbit("orbit, half mined")
    document.set_period(None)


def main(path, *schedules):
    project = load_project(path)
    result, rings = results(project, *schedules)
    create_application()
    window = MainWindow()
    window.show()
    window.document.open(project, result, ring_result=rings)
    report("open the page", lambda _: shown_page(window), 1)
    for size in ((1366, 768), (1920, 1080)):
        window.resize(*size)
        QTest.qWait(500)
        print("In a window of {} by {}".format(*size))
        measure(shown_page(window), project.calendar.periods, rings)
    window.files.mark_saved()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SLC_DESKTOP_HOME"] = home
        main(*map(Path, sys.argv[1:] or [SHARED / "cases" / "rings-50k.json"]))
