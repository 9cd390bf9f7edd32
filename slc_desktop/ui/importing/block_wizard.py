"""From a block model to a new mine, or to new tonnes and grades for the open one."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPushButton, QStackedWidget

from slc_desktop.ui.importing import DRAWINGS
from slc_desktop.ui.importing.columns_page import ColumnsPage
from slc_desktop.ui.importing.frame import ImportDialog
from slc_desktop.ui.importing.page import WizardPage
from slc_desktop.ui.importing.prices_page import PricesPage
from slc_desktop.ui.importing.terms_page import TermsPage
from slc_desktop.ui.importing.units_page import RefreshPage, UnitsPage
from slc_desktop.ui.workbench.workbench import Workbench


class BlockWizard(ImportDialog):
    def __init__(self, workbench: Workbench, path: Path, refreshing: bool) -> None:
        verb = "Update from" if refreshing else "New mine from"
        super().__init__(workbench.window(), f"{verb} {path.name}", QSize(1240, 780))
        self._workbench, self._path, self._refreshing = workbench, path, refreshing
        project = workbench.document.project
        self.columns = ColumnsPage(self.live, project.elements if refreshing else ())
        self.pages: list[WizardPage] = [self.columns]
        if refreshing:
            self.pages.append(RefreshPage(self.live, project))
        else:
            prices = PricesPage(self.live)
            ask_drawing = partial(workbench.ask_open_path, "Choose a drawing", DRAWINGS)
            self.pages += [
                prices,
                UnitsPage(self.live, prices.terms, ask_drawing),
                TermsPage(self.live, path.stem, prices.terms),
            ]
        self._stack = QStackedWidget()
        for page in self.pages:
            self._stack.addWidget(page)
        self.top.addWidget(self.columns.reading)
        self.body.addWidget(self._stack)
        self.back = QPushButton("&Back", autoDefault=False)
        self.buttons.insertWidget(2, self.back)
        self.back.clicked.connect(lambda: self._go(self._stack.currentIndex() - 1))
        self.proceed.clicked.connect(self._proceed)
        self.live.failed.connect(lambda text: self.page.refuse(text))
        self.live.busy_changed.connect(self._enable)
        self._go(0)

    @property
    def page(self) -> WizardPage:
        return self.pages[self._stack.currentIndex()]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter ends what is typed in a field. It presses a button only if that has the focus."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(button := self.focusWidget(), QPushButton):
            button.click()

    def _go(self, step: int) -> None:
        self.live.drop()
        self._stack.setCurrentIndex(step)
        self.heading.setText(f"Step {step + 1} of {len(self.pages)}: {self.page.title}")
        self.caption.setText(self.page.caption)
        self.columns.reading.setVisible(step == 0)
        self.back.setEnabled(step > 0)
        last = "&Import" if self._refreshing else "&Finish"
        self.proceed.setText(last if self.page is self.pages[-1] else "&Next")
        self.page.enter(self.pages[step - 1].outcome if step else self._path)
        self._enable()

    def _enable(self) -> None:
        self.proceed.setEnabled(self.page.outcome is not None)

    def _proceed(self) -> None:
        if self.page is not self.pages[-1]:
            self._go(self._stack.currentIndex() + 1)
        elif self._refreshing:
            self._workbench.document.apply("Import block model", self.page.outcome)
            self.accept()
        elif self._workbench.start_project(self.page.outcome):
            self.accept()
