"""How quickly the window answers on a large mine with rings.

    python -m tests.benchmarks.ring_window [PROJECT] [--time-limit SECONDS]

Run it on a real or virtual display. Each time includes the repaint that follows. A project that
holds a ring schedule is measured as it is. Any other first gets its draw and its schedules.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from itertools import cycle, pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from slc_desktop.files.project_file import write_project_file
from slc_desktop.mine.edits import rename
from slc_desktop.mine.edits.rings import edit_drives, move_drives, with_ring_value
from slc_desktop.ui.layout.state import Tool
from slc_desktop.ui.tables.sheets import SHEETS, sheet_of
from tests.benchmarks.window import frame_rate, large_window, milliseconds, report
from tests.mines import SHARED


def longest_freeze(window, start):
    """Of the work that `start` begins, while the layout and the steps of the page take turns."""
    beats, loop, page = [time.perf_counter()], QEventLoop(), window.rings
    turns = cycle(
        [lambda: window.show_page("layout"), *(lambda n=n: page.go_to(n) for n in range(4))]
    )
    heart, tour = QTimer(interval=5), QTimer(interval=2000)
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))
    heart.timeout.connect(lambda: page.work.free and loop.quit())
    tour.timeout.connect(lambda: next(turns)())
    start()
    heart.start()
    tour.start()
    loop.exec()
    return 1000 * max(later - earlier for earlier, later in pairwise(beats))


def draw_and_schedule(window, seconds):
    page = window.rings
    report("Show the Rings page", milliseconds(page.go_to, 0), "ms", "< 500")
    page.draw.time_limit.setValue(seconds)
    report("Longest freeze, comparing draws", longest_freeze(window, page.draw.run), "ms", "< 250")
    found = [name for name, draw in page.draw.draws.items() if draw.outcome.result]
    if not found:
        sys.exit("No draw got a schedule. Give it a longer --time-limit.")
    page.go_to(0)
    report("Use a draw", milliseconds(page.draw.use, found[-1]), "ms", "< 1,000")
    page.schedule.time_limit.setValue(seconds / 3)
    freeze = longest_freeze(window, page.schedule.run)
    report("Longest freeze, scheduling the rings", freeze, "ms", "< 250")


def edit_and_undo(window, name, edit):
    stack, edits, undos = window.document.undo_stack, [], []
    for row in range(7):
        edits.append(milliseconds(edit, row))
        undos.append(milliseconds(stack.undo))
    report(name, statistics.median(edits), "ms", "< 150")
    report("  and undo", statistics.median(undos), "ms", "< 150")


def edits(window):
    document, pages = window.document, window.workspace.pages
    layout, tables, drives = pages["layout"], pages["tables"], document.project.drives

    def extraction(row):
        def edit(drive):
            return with_ring_value(drive, ("extraction",), 0, 1.234)

        layout.editor.attempt("Edit", lambda project: edit_drives(project, {drives[row].id}, edit))

    def move(row):
        layout.editor.attempt("Move", lambda project: move_drives(project, {drives[row].id}, 0, 1))

    def name(row):
        document.apply("Rename", rename(document.project, "drives", row, "New"))

    milliseconds(window.show_page, "layout")
    milliseconds(layout.state.set_tool, Tool.RINGS)
    edit_and_undo(window, "Set an extraction on the plan", extraction)
    edit_and_undo(window, "Move a drive on the plan", move)
    edit_and_undo(window, "Rename a drive", name)
    milliseconds(window.show_page, "tables")
    milliseconds(tables.sheets.setCurrentRow, SHEETS.index(sheet_of("drives")))
    rings, rows = tables.rings.model, tables.rows.model
    edit_and_undo(window, "Type a ring's tonnes", lambda row: rings.enter({(row, 3): "1234"}))
    edit_and_undo(window, "Type a drive's Y", lambda row: rows.enter({(row, 4): "123"}))


def measure(path, seconds, folder):
    window = large_window()
    document = window.document
    report(f"Open {path.name}", milliseconds(window.files.open, path), "ms", "< 2,000")
    if document.ring_result is None:
        draw_and_schedule(window, seconds)
        write_project_file(window.files.work(), saved := folder / "scheduled.slc")
        window.files.mark_saved()
        report(
            "Open it with both schedules", milliseconds(window.files.open, saved), "ms", "< 2,000"
        )
    milliseconds(window.show_page, "layout")
    steps = document.ring_result.accounts.steps
    playback = frame_rate(lambda frame: document.set_step((steps // 4 + frame) % steps))
    report("Play the ring schedule", playback, "fps", "> 30")
    document.set_step(None)
    milliseconds(window.rings.go_to, 3)
    views = window.rings.schedule.views
    views.gantt_tab.gantt.fold_to(None)
    bar = views.gantt_tab.gantt.verticalScrollBar()
    report(
        "Scroll the Gantt of drives", frame_rate(lambda n: bar.setValue(7 * n + 1)), "fps", "> 30"
    )
    for tab in range(1, views.tabs.count()):
        shown = milliseconds(views.tabs.setCurrentIndex, tab)
        report(f"Show {views.tabs.tabText(tab)}", shown, "ms", "< 250")
    edits(window)
    window.files.mark_saved()
    window.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "project", type=Path, nargs="?", default=SHARED / "cases" / "rings-50k.json"
    )
    parser.add_argument("--time-limit", type=float, default=180, help="for the draws")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["SLC_DESKTOP_HOME"] = home
        measure(options.project, options.time_limit, Path(home))
