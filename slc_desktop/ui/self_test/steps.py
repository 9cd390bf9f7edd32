"""The steps of the self-test. Each returns what it found, or raises."""

import re
import threading
import time
from collections.abc import Callable
from functools import cached_property
from math import isclose
from pathlib import Path

from PySide6.QtCore import QEventLoop, QRectF, Qt, QTimer
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QMessageBox

from slc_desktop import figures
from slc_desktop.bundled import SAMPLES
from slc_desktop.files.disk import write_atomically
from slc_desktop.files.exports.child import model_from_child
from slc_desktop.files.exports.formats import schedule_files
from slc_desktop.files.exports.handover import Handover, RingHandover
from slc_desktop.files.project_file import write_project_file
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.schedule.result import Result
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.help.licences import components
from slc_desktop.ui.help.manual import Manual
from slc_desktop.ui.shell.main_window import MainWindow

_SAMPLE = SAMPLES / "vein-18.slc"
_BLOCKS = SAMPLES / "invented-blocks.csv"
#: Generous: a virus scanner makes the first start of the solver slow.
_SOLVE_SECONDS = 120
_STOP_SECONDS = 20
_GAP_PERCENT = 10
#: Spaces and accents, as in the names that users give.
_NAME = "Mina Ñandú año 1"


class SelfTestError(Exception):
    pass


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise SelfTestError(otherwise)


class SelfTest:
    def __init__(self, folder: Path) -> None:
        self.errors: list[BaseException] = []
        self._folder = folder
        # A message box would wait for ever on a machine that nobody watches.
        self._watch = QTimer(interval=200)
        self._watch.timeout.connect(self._refuse_dialog)
        self._watch.start()

    @cached_property
    def _window(self) -> MainWindow:
        return MainWindow()

    def _refuse_dialog(self) -> None:
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            self.errors.append(SelfTestError(box.text()))
            box.close()

    def raise_errors(self) -> None:
        if self.errors:
            raise self.errors[0]

    def end(self) -> None:
        if "_window" in vars(self):
            self._window.files.mark_saved()
            self._window.close()

    def _wait(self, until: Callable[[], object], seconds: float, otherwise: str) -> None:
        deadline, loop = time.monotonic() + seconds, QEventLoop()
        while not until():
            _require(time.monotonic() < deadline, otherwise)
            QTimer.singleShot(20, loop.quit)
            loop.exec()
            self.raise_errors()
            _require(self._window.isVisible(), "the window was closed")

    def _open(self, path: Path) -> None:
        self._window.files.mark_saved()
        self._window.files.open(path)
        self.raise_errors()

    def _solve(self, gap_percent: float) -> None:
        panel = self._window.solver_panel
        panel.time_limit.setValue(_SOLVE_SECONDS)
        panel.gap.setValue(gap_percent)
        panel.solve_button.click()
        _require(self._window.solver.running, "Solve did not start")

    def _await_solver(self, seconds: float) -> None:
        self._wait(lambda: not self._window.solver.running, seconds, "the solver did not end")

    def _result(self) -> Result:
        result = self._window.document.result
        if result is None or not result.verified or result.npv <= 0:
            raise SelfTestError("there is no verified schedule that pays")
        return result

    def _draw_pages(self) -> int:
        workspace = self._window.workspace
        names = [
            name for name in workspace.pages if self._window.command(f"page.{name}").isVisible()
        ]
        for name in names:
            self._window.show_page(name)
            QApplication.processEvents()
            self._window.grab()
        return len(names)

    def _written(self, suffix: str, content: bytes) -> Path:
        path = self._folder / f"{_NAME}{suffix}"
        write_atomically(path, content)
        return path

    def open_window(self) -> str:
        window = self._window
        # In front, it would look as if the user's own project had been replaced.
        window.setWindowFlag(Qt.WindowType.WindowStaysOnBottomHint)
        window.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        window.show()
        self._wait(window.windowHandle().isExposed, 30, "the window did not appear")
        _require(window.fontMetrics().inFont("A"), "this system has no font")
        self._open(_SAMPLE)
        return f"{self._draw_pages()} pages drawn on '{QApplication.platformName()}'"

    def stop_solve(self) -> str:
        window = self._window
        self._solve(0)
        self._wait(
            lambda: window.document.result or not window.solver.running,
            _SOLVE_SECONDS,
            "no schedule came",
        )
        if not window.solver.running:
            # A fast machine has left nothing to stop.
            self._solve(0)
        began = time.monotonic()
        window.solver_panel.stop_button.click()
        self._await_solver(_STOP_SECONDS)
        self._result()
        return f"answered in {time.monotonic() - began:.2f} s and kept its schedule"

    def solve_sample(self) -> str:
        self._open(_SAMPLE)
        self._solve(_GAP_PERCENT)
        self._await_solver(_SOLVE_SECONDS + _STOP_SECONDS)
        result = self._result()
        schedule = result.schedule
        _require(schedule.gap is not None, "no bound was proven")
        _require(not schedule.messages, " ".join(schedule.messages))
        self._draw_pages()
        npv = figures.money(result.npv, result.project.currency)
        return f"NPV {npv}, gap {figures.gap(schedule.gap)}, all rules verified"

    def open_3d_page(self) -> str:
        from slc_desktop.ui.view3d.opengl import renderer
        from slc_desktop.ui.view3d.page import View3DPage

        self._window.show_page("3d")
        page, drawer = self._window.findChild(View3DPage), renderer()
        if page is None or drawer is None:
            return "there is no OpenGL here, and the page says so"
        self._wait(lambda: page.exhibit and not page.runner.running, 60, "the mine did not appear")
        page.view.sharpen()
        middle = QRectF(page.view.rect()).center()
        picture = page.view.grab().toImage()
        colour = picture.pixelColor((middle * picture.devicePixelRatio()).toPoint())
        _require(colour != QColor(colours().canvas), "the picture is empty")
        _require(page.view.hit_at(middle), "the mine is not in the middle of the picture")
        return f"drawn with OpenGL by {drawer.name}"

    def save_and_reopen(self) -> str:
        npv, path = self._result().npv, self._folder / f"{_NAME}.slc"
        write_project_file(self._window.files.work(), path)
        self._open(path)
        _require(self._window.files.path == path, "the saved project did not open")
        _require(isclose(self._result().npv, npv), "the NPV has changed")
        return "the same NPV"

    def import_workbook(self) -> str:
        from slc_desktop.files.imports.workbook import transfer as inputs_workbook

        document = self._window.document
        changed = document.project.model_copy(update={"discount_rate": 0.07})
        path = self._written(" inputs.xlsx", inputs_workbook.inputs_workbook_bytes(changed))
        document.apply("Import", inputs_workbook.import_workbook(document.project, path).project)
        _require(digest(document.project) == digest(changed), "the inputs differ from the file's")
        document.undo_stack.undo()
        return f"{len(changed.units)} units, and a changed discount rate"

    def write_workbook(self) -> str:
        from openpyxl import load_workbook

        from slc_desktop.files.exports.workbook import workbook_bytes

        result = self._result()
        book = load_workbook(
            self._written(".xlsx", workbook_bytes(Handover(result))), data_only=True
        )
        numbers = [cell for row in book.worksheets[0].values for cell in row if type(cell) is float]
        _require(any(isclose(cell, result.npv) for cell in numbers), "its summary lacks the NPV")
        return f"{len(book.worksheets)} sheets, read back with the same NPV"

    def write_report(self) -> str:
        from slc_desktop.ui.exporting.report import report_bytes

        content = self._written(".pdf", report_bytes(Handover(self._result()))).read_bytes()
        pages = len(re.findall(rb"/Type\s*/Page\b", content))
        _require(pages > 1 and content.rstrip().endswith(b"%%EOF"), "the file is not whole")
        return f"{pages} pages"

    def write_other_exports(self) -> str:
        result = self._result()
        unit = next(iter(result.schedule.draw)).encode()
        for suffix in (".csv", ".dxf", ".xml"):
            files = schedule_files(Handover(result), self._folder / f"{_NAME}{suffix}")
            _require(unit in b"".join(files.values()), f"the {suffix} export lacks a unit")
        model = model_from_child(result.project, ".mps", threading.Event())
        _require(b"ENDATA" in model, "the .mps export is not whole")
        return "CSV, DXF, Project XML, and MPS through slc"

    def schedule_rings(self) -> str:
        from slc_desktop.files.imports.blocks.scripted import ring_mine_from
        from slc_desktop.planning.draw.tuning import Tuning
        from slc_desktop.ui.exporting.ring_report import ring_report_bytes

        window, document = self._window, self._window.document
        document.open(
            ring_mine_from(_BLOCKS, ["Cu (%)", "Au (g/t)"], {}, {"drives_per_unit": 4})[0]
        )
        self._solve(_GAP_PERCENT)
        self._wait(
            lambda: (document.result and document.result.npv > 0) or not window.solver.running,
            _SOLVE_SECONDS,
            "no schedule came",
        )
        window.solver.stop()
        self._await_solver(_STOP_SECONDS)
        tuned = Tuning(self._result(), lambda: False).priced(1.0)
        _require(tuned.drives != document.project.drives, "the draw was not optimised")
        window.show_page("rings")
        window.rings.schedule.time_limit.setValue(1)
        window.rings.schedule.run_button.click()
        self._wait(lambda: window.rings.work.free, _SOLVE_SECONDS, "the search did not end")
        if (rings := document.current_ring_result) is None or not rings.verified:
            raise SelfTestError("there is no verified ring schedule")
        for step in range(window.rings.tabs.count()):
            window.rings.go_to(step)
            window.grab()
        report = ring_report_bytes(RingHandover(rings))
        _require(report.rstrip().endswith(b"%%EOF"), "its report is not whole")
        count = sum(len(drive.tonnes) for drive in rings.project.drives)
        return f"{count:,} rings designed from blocks and scheduled, all rules verified"

    def open_manual(self) -> str:
        self._window.command("help.manual").trigger()
        manual = self._window.findChild(Manual)
        if manual is None or not manual.pages:
            raise SelfTestError("the manual is missing")
        for row in range(len(manual.pages)):
            manual.contents.setCurrentRow(row)
        manual.close()
        return f"{len(manual.pages)} pages, and the licences of {len(components())} components"


STEPS: tuple[tuple[str, Callable[[SelfTest], str]], ...] = (
    ("Open the window", SelfTest.open_window),
    ("Stop a solve", SelfTest.stop_solve),
    ("Solve the sample", SelfTest.solve_sample),
    ("Open the 3D page", SelfTest.open_3d_page),
    ("Save and reopen", SelfTest.save_and_reopen),
    ("Import a workbook", SelfTest.import_workbook),
    ("Write the Excel report", SelfTest.write_workbook),
    ("Write the PDF report", SelfTest.write_report),
    ("Write the other exports", SelfTest.write_other_exports),
    ("Schedule rings", SelfTest.schedule_rings),
    ("Open the manual", SelfTest.open_manual),
)
