"""The window that F1 opens: contents, search, and the page."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QPushButton, QVBoxLayout, QWidget

from slc_desktop.bundled import MANUAL
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.help.page_view import PageView
from slc_desktop.ui.help.pages import ManualPage, local_file, read_page, read_pages


class Manual(QWidget):
    def __init__(self, parent: QWidget | None = None, folder: Path = MANUAL) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Manual")
        self.pages = read_pages(folder)
        self._folder = folder
        self._history: list[tuple[ManualPage, int]] = []

        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.search.setToolTip("Press Enter for the next match")
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setAccessibleName("Contents")
        self.contents.setStyleSheet("QListWidget::item { padding: 5px; }")
        self.contents.addItems([page.title for page in self.pages])
        self.back = QPushButton("Back")
        self.back.setEnabled(False)
        self.view = PageView(folder)
        self.notice = plain_label("", "muted", wrap=True)
        self.notice.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._lay_out()

        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._next_match)
        self.contents.currentRowChanged.connect(self._choose)
        self.back.clicked.connect(self._go_back)
        self.view.anchorClicked.connect(self._follow)
        for keys, run in (
            (QKeySequence.StandardKey.Find, self.search.setFocus),
            (QKeySequence.StandardKey.FindNext, self._next_match),
            (QKeySequence.StandardKey.Back, self._go_back),
            (QKeySequence.StandardKey.Cancel, self.close),
        ):
            QShortcut(keys, self).activated.connect(run)
        if self.pages:
            self._show(self.pages[0])
        else:
            self._tell(f"The manual is missing from {folder}. Install SLC Desktop again.")

    def _lay_out(self) -> None:
        side, main = QVBoxLayout(), QVBoxLayout()
        for widget in (self.search, self.contents, self.back):
            widget.setFixedWidth(230)
            side.addWidget(widget)
        main.addWidget(self.view, 1)
        main.addWidget(self.notice)
        layout = QHBoxLayout(self)
        layout.addLayout(side)
        layout.addLayout(main, 1)
        screen = self.screen().availableSize()
        self.resize(min(1100, screen.width() - 80), min(860, screen.height() - 80))

    def _tell(self, text: str) -> None:
        self.notice.setText(text)
        self.notice.setVisible(bool(text))

    def _show(self, page: ManualPage) -> None:
        self.view.show_page(page)
        self.contents.blockSignals(True)
        self.contents.setCurrentRow(self.pages.index(page) if page in self.pages else -1)
        self.contents.blockSignals(False)
        self.back.setEnabled(bool(self._history))
        self._tell("")

    def _visit(self, page: ManualPage) -> None:
        if self.view.page:
            self._history.append((self.view.page, self.view.verticalScrollBar().value()))
        self._show(page)

    def _choose(self, row: int) -> None:
        if row >= 0 and self.pages[row] != self.view.page:
            self._visit(self.pages[row])
            self.view.go_to_next_match()

    def _go_back(self) -> None:
        if self._history:
            page, offset = self._history.pop()
            self._show(page)
            self.view.scroll_to(offset)

    def _follow(self, link: QUrl) -> None:
        here = self.view.page
        file = local_file(link.toString(), here.path, self._folder) if here else None
        if file is None:
            self._tell(f"This link leaves the manual, so it is not opened: {link.toString()}")
            return
        self._visit(read_page(file))
        self.view.go_to_heading(link.fragment())

    def _filter(self, text: str) -> None:
        text = " ".join(text.split())
        counts = [page.mentions(text) if text else 0 for page in self.pages]
        self.contents.blockSignals(True)
        for row, (page, count) in enumerate(zip(self.pages, counts, strict=True)):
            self.contents.item(row).setText(f"{page.title} ({count})" if count else page.title)
            self.contents.item(row).setHidden(bool(text) and not count)
        self.contents.blockSignals(False)
        self.view.mark(text)
        self.view.moveCursor(self.view.textCursor().MoveOperation.Start)
        if any(counts):
            self._next_match()
        self._tell(f"No page mentions “{text}”." if text and not any(counts) else "")

    def _next_match(self) -> None:
        if not self.search.text().strip() or self.view.go_to_next_match():
            return
        count, current = len(self.pages), self.contents.currentRow()
        for step in range(1, count + 1):
            row = (current + step) % count
            if not self.contents.item(row).isHidden():
                self._visit(self.pages[row])
                self.view.go_to_next_match()
                return
