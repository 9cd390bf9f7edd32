"""How long an edit in the tables takes to show: python -m tests.benchmarks.tables [PROJECT]"""

import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from slc_desktop.ui.app import create_application
from slc_desktop.ui.shell.main_window import MainWindow
from slc_desktop.ui.tables.page import TablesPage
from slc_desktop.ui.tables.properties import PropertiesPanel
from tests.mines import case_path

REPEATS = 7


def main(path):
    application = create_application()
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.files.open(path)
    window.workspace.show_dock("properties")
    document, page = window.document, window.findChild(TablesPage)
    model, form = page.rows.model, window.findChild(PropertiesPanel).model

    def timed(action):
        start = time.perf_counter()
        action()
        application.processEvents()
        return 1000 * (time.perf_counter() - start)

    def report(name, edit):
        pairs = [(timed(edit), timed(document.undo_stack.undo)) for _ in range(REPEATS)]
        edits, undos = zip(*pairs, strict=True)
        print(
            f"{name:28}{median(edits):8.0f}{max(edits):8.0f}{median(undos):8.0f}{max(undos):8.0f}"
        )

    def typing(key, text):
        column = [field.key for field in model.columns].index(key)
        return lambda: model.enter({(5, column): text})

    print(f"Show the page: {timed(lambda: window.show_page('tables')):.0f} ms")
    page.grid.go_to(5, 0)
    print(f"{'Milliseconds':28}{'edit':>8}{'worst':>8}{'undo':>8}{'worst':>8}")
    report("Tonnes of a unit", typing("ore_tonnes", "12345"))
    report("Name of a unit", typing("id", "renamed"))
    report("Width of a unit", typing("width", "5"))
    report("Delete a unit", lambda: (page.grid.go_to(5, 0), page.rows.delete_button.click()))
    print(f"Select all: {timed(page.grid.selectAll):.0f} ms")
    ore = [field.key for _, field in form.lines].index("ore_tonnes")
    report("Scale the tonnes of all", lambda: form.scale([(ore, 0)], 10))
    window.files.mark_saved()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SLC_DESKTOP_HOME"] = home
        main(Path(sys.argv[1]) if sys.argv[1:] else case_path("deep-5000"))
