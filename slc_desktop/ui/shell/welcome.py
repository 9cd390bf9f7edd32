"""The first page: the samples, the ways to start a mine, and the recent files."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QCommandLinkButton,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from slc_desktop import __version__, figures
from slc_desktop.bundled import SAMPLES
from slc_desktop.files.project_file import EXTENSION, load_project
from slc_desktop.ui.common.dialogs import plain_caption, plain_label, plain_tip
from slc_desktop.ui.common.icons import application_icon, icon
from slc_desktop.ui.common.settings import APPLICATION, recent_files

_FIRST_SAMPLE = "vein-18"
_MOST_RECENT = 4
_STARTS = (
    ("file.new", "new", "Design a new mine", "From its areas, levels and dimensions"),
    ("import.blocks", "blocks", "Import a block model", "Cut your orebody into mining units"),
    ("file.open", "open", "Open a project", "Or drop its file on this window"),
    ("help.manual", "manual", "Read the manual", "The tutorial, the model and the formats"),
)


def sample_paths() -> list[Path]:
    return sorted(SAMPLES.glob(f"*{EXTENSION}"), key=lambda p: (p.stem != _FIRST_SAMPLE, p.stem))


def _link(picture: str, text: str, description: str) -> QCommandLinkButton:
    link = QCommandLinkButton(plain_caption(text), plain_caption(description))
    link.setIcon(icon(picture))
    link.setIconSize(QSize(22, 22))
    link.setCursor(Qt.CursorShape.PointingHandCursor)
    link.setFixedSize(340, link.fontMetrics().height() * 2 + 26)
    return link


class WelcomePage(QScrollArea):
    open_requested = Signal(Path)
    solve_requested = Signal(Path)

    def __init__(self, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidgetResizable(True)
        self.solve_buttons: list[QPushButton] = []
        columns = QHBoxLayout()
        columns.setSpacing(40)
        columns.addLayout(self._starts(actions))
        columns.addLayout(self._samples())
        page = QVBoxLayout()
        page.addStretch(2)
        page.addLayout(self._banner())
        page.addSpacing(22)
        page.addLayout(columns)
        page.addStretch(3)
        body = QWidget()
        centred = QHBoxLayout(body)
        centred.addStretch()
        centred.addLayout(page)
        centred.addStretch()
        self.setWidget(body)
        self.setFocusProxy(self.solve_buttons[0])

    def _banner(self) -> QHBoxLayout:
        logo = QLabel()
        logo.setPixmap(application_icon().pixmap(64, 64))
        words = QVBoxLayout()
        words.setSpacing(0)
        words.addWidget(plain_label(APPLICATION, "title"))
        purpose = f"Life-of-mine scheduling for sublevel caving  ·  Version {__version__}"
        words.addWidget(plain_label(purpose, "muted"))
        row = QHBoxLayout()
        row.setSpacing(14)
        row.addWidget(logo)
        row.addLayout(words, 1)
        return row

    def _starts(self, actions: Mapping[str, QAction]) -> QVBoxLayout:
        column = QVBoxLayout()
        column.setSpacing(0)
        column.addWidget(plain_label("Start", "heading"))
        column.addSpacing(8)
        for name, picture, text, description in _STARTS:
            if name in actions:
                link = _link(picture, text, description)
                link.clicked.connect(actions[name].trigger)
                column.addWidget(link)
        if recent := recent_files()[:_MOST_RECENT]:
            column.addSpacing(12)
            column.addWidget(plain_label("Recent", "heading"))
        for path in recent:
            shorten, middle = self.fontMetrics().elidedText, Qt.TextElideMode.ElideMiddle
            name, folder = shorten(path.name, middle, 220), shorten(str(path.parent), middle, 260)
            link = _link("report", name, folder)
            link.setToolTip(plain_tip(str(path)))
            link.clicked.connect(lambda _=False, path=path: self.open_requested.emit(path))
            column.addWidget(link)
        column.addStretch()
        return column

    def _samples(self) -> QVBoxLayout:
        column = QVBoxLayout()
        column.setSpacing(10)
        column.addWidget(plain_label("Try a sample", "heading"))
        for path in sample_paths():
            column.addWidget(self._card(path))
        column.addStretch()
        return column

    def _card(self, path: Path) -> QFrame:
        project = load_project(path)
        calendar = project.calendar
        rings = sum(len(drive.tonnes) for drive in project.drives)
        facts = (
            figures.count(len(project.units), "unit"),
            figures.count(rings, "ring") if rings else figures.count(len(project.areas), "area"),
            figures.count(len(project.levels), "level"),
            figures.count(calendar.periods, calendar.noun),
        )
        solve, look = QPushButton("Open and Solve"), QPushButton("Open")
        solve.setProperty("role", "" if self.solve_buttons else "primary")
        solve.clicked.connect(lambda: self.solve_requested.emit(path))
        look.clicked.connect(lambda: self.open_requested.emit(path))
        self.solve_buttons.append(solve)
        buttons = QHBoxLayout()
        for button in (solve, look):
            button.setAutoDefault(True)
            button.setMinimumHeight(30)
            buttons.addWidget(button)
        buttons.addStretch()
        card = QFrame()
        card.setProperty("role", "card")
        card.setFixedWidth(480)
        column = QVBoxLayout(card)
        column.setContentsMargins(18, 14, 18, 16)
        column.setSpacing(7)
        column.addWidget(plain_label(project.name, "heading"))
        column.addWidget(plain_label("  ·  ".join(facts)))
        column.addWidget(plain_label(project.notes, "muted", wrap=True))
        column.addLayout(buttons)
        return card
