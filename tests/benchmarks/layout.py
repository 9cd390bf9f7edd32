"""Frame and edit times in the real window: `python -m tests.benchmarks.layout [PROJECT]`."""

import os
import sys
import tempfile
from statistics import median
from time import perf_counter, process_time

from PySide6.QtCore import QPointF

from slc_desktop.files.project_file import load_project
from slc_desktop.mine.edits.splitting import split_units
from slc_desktop.mine.edits.units import delete_units, move_units
from slc_desktop.optimize.engine import solve
from slc_desktop.schedule.result import verify
from slc_desktop.ui.app import create_application
from slc_desktop.ui.shell.main_window import MainWindow
from tests.mines import SHARED


def main(path):
    project = load_project(path)
    application = create_application()
    window = MainWindow()
    window.resize(1920, 1080)
    window.show()
    page, document = window.workspace.pages["layout"], window.document

    def report(name, step, times, between=lambda: None):
        taken = []
        for count in range(times):
            start = perf_counter(), process_time()
            step(count)
            application.processEvents()
            taken.append((1000 * (perf_counter() - start[0]), 1000 * (process_time() - start[1])))
            between()
            application.processEvents()
        wall, cpu = zip(*taken, strict=True)
        print(f"{name:24} {median(wall):4.0f} ms (worst {max(wall):.0f}, CPU {median(cpu):.0f})")

    report("open", lambda _: document.open(project), 1)
    for pixels in (0, 12, 27, 60):
        if pixels:
            page.long.zoom(pixels / project.units[0].width / page.long.camera.scale)
        name = f"pan, units {pixels} px wide" if pixels else "pan, whole mine"
        report(name, lambda count: page.long.pan(QPointF(3 - 6 * (count % 2), 0)), 40)
    page.zoom_to_fit()
    last, middle = {project.units[-1].id}, {project.units[len(project.units) // 2 + 7].id}
    document.select(middle)
    for name, edit in {
        "move": lambda p: move_units(p, last, 25),
        "split": lambda p: split_units(p, middle),
        "delete": lambda p: delete_units(p, middle),
    }.items():
        report(
            name, lambda _, n=name, e=edit: page.editor.attempt(n, e), 9, document.undo_stack.undo
        )
    document.undo_stack.redo()
    report("undo", lambda _: document.undo_stack.undo(), 9, document.undo_stack.redo)
    document.undo_stack.undo()
    document.set_result(verify(project, solve(project, time_limit=10)))
    window.show_page("layout")
    report("play", lambda _: page.playback.advance(200), 120)
    window.files.mark_saved()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SLC_DESKTOP_HOME"] = home
        main(sys.argv[1] if len(sys.argv) > 1 else SHARED / "cases" / "deep-5000.json")
