"""The colours that every view draws with, in the light and the dark theme."""

from dataclasses import dataclass
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Colours:
    canvas: str
    text: str
    muted: str
    grid: str
    accent: str
    selection: str
    good: str
    warning: str
    error: str
    #: Behind toolbars, docks and dialogs.
    panel: str
    #: Every other row, and the rows that head a group.
    stripe: str
    #: Okabe and Ito's colours, which stay apart for colour-blind users.
    series: tuple[str, ...] = (
        "#0072b2", "#56b4e9", "#009e73", "#e69f00", "#cc79a7", "#d55e00", "#f0e442", "#999999",
    )  # fmt: skip


LIGHT = Colours(
    "#ffffff",
    "#1d2733",
    "#5d6b7a",
    "#dde3ea",
    "#0b66b0",
    "#e8590c",
    "#16794c",
    "#9a6200",
    "#b3261e",
    "#f1f4f7",
    "#f7f9fb",
)
DARK = Colours(
    "#1b2027",
    "#e4e9ef",
    "#9aa7b5",
    "#343d48",
    "#5aaef0",
    "#ff922b",
    "#55c48f",
    "#f0b849",
    "#ff8a80",
    "#252c35",
    "#20262e",
)


def colours() -> Colours:
    """A widget hears of a change of theme through `QEvent.Type.PaletteChange`."""
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


_STYLE = """
QToolBar#commands {{ background: {panel}; border: 0; border-bottom: 1px solid {grid};
    padding: 2px 6px; spacing: 2px; }}
QToolBar#commands QToolButton {{ border: 0; border-radius: 4px; padding: 4px 6px; }}
QToolBar#commands QToolButton:hover {{ background: {grid}; }}
QToolBar#commands::separator {{ background: {grid}; width: 1px; margin: 5px 6px; }}
QMainWindow::separator {{ background: {panel}; width: 4px; height: 4px; }}
QMainWindow::separator:hover {{ background: {accent}; }}
QStatusBar {{ border-top: 1px solid {grid}; }}
QStatusBar::item {{ border: 0; }}
QTabBar[role="flat"]::tab {{ background: transparent; color: {muted}; padding: 6px 14px;
    border: 0; border-bottom: 2px solid transparent; }}
QTabBar[role="flat"]::tab:hover {{ color: {text}; }}
QTabBar[role="flat"]::tab:selected {{ color: {accent}; border-bottom-color: {accent}; }}
QTabBar[role="flat"]::tab:selected:focus {{ background: {grid}; }}
QMainWindow > QTabBar {{ qproperty-drawBase: 0; }}
QMainWindow > QTabBar::tab {{ background: transparent; color: {muted}; padding: 5px 12px;
    border: 0; border-top: 2px solid transparent; }}
QMainWindow > QTabBar::tab:selected {{ color: {accent}; border-top-color: {accent}; }}
QTableView[role="flat"] QHeaderView {{ background: {canvas}; }}
QTableView[role="flat"] QHeaderView::section, QTableView[role="flat"] QTableCornerButton::section {{
    background: {panel}; border: 0; border-right: 1px solid {grid};
    border-bottom: 1px solid {grid}; padding: 3px 8px; }}
QProgressBar[role="thin"] {{ background: {grid}; border: 0; }}
QProgressBar[role="thin"]::chunk {{ background: {accent}; }}
QTabWidget[role="flat"]::pane {{ border: 0; border-top: 1px solid {grid}; }}
QPushButton[role="primary"] {{ background: {accent}; color: {canvas}; font-weight: 600;
    border: 2px solid {accent}; border-radius: 4px; padding: 4px 16px; }}
QPushButton[role="primary"]:hover, QPushButton[role="primary"]:focus {{ border-color: {text}; }}
QPushButton[role="primary"]:disabled {{ background: {grid}; border-color: {grid}; color: {muted}; }}
QFrame[role="card"] {{ background: {canvas}; border: 1px solid {grid}; border-radius: 6px; }}
QFrame[role="banner"] {{ background: {canvas}; border: 1px solid {warning};
    border-left-width: 4px; border-radius: 3px; }}
QLabel[role="title"] {{ font-size: 22pt; font-weight: 600; }}
QLabel[role="heading"] {{ font-size: 11pt; font-weight: 600; }}
QLabel[role="figure"] {{ font-size: 12pt; font-weight: 600; }}
QLabel[role="warning figure"] {{ font-size: 12pt; font-weight: 600; color: {warning}; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="good"] {{ color: {good}; }}
QLabel[role="warning"] {{ color: {warning}; }}
QDoubleSpinBox[role="refused"] {{ color: {error}; }}
QLabel[role="error"] {{ color: {error}; }}
"""
# Fusion outlines an empty box by darkening the panel, which cannot be seen on a dark one.
_DARK_STYLE = """
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked,
QRadioButton::indicator:unchecked {{ width: 12px; height: 12px; border: 1px solid {muted};
    background: {canvas}; }}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
QMenu {{ background: {panel}; border: 1px solid {muted}; }}
QMenu::separator {{ background: {grid}; height: 1px; margin: 3px 4px; }}
QMenu::item:selected {{ background: {accent}; color: {canvas}; }}
"""


def _palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.panel), QColor(theme.panel))
    for roles, colour in (
        ((role.Base, role.ToolTipBase, role.HighlightedText), theme.canvas),
        ((role.AlternateBase,), theme.stripe),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.text),
        ((role.PlaceholderText,), theme.muted),
        ((role.Highlight, role.Link, role.LinkVisited, role.Accent), theme.accent),
        ((role.Mid, role.Midlight), theme.grid),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    faded = QColor(theme.muted)
    faded.setAlphaF(0.65)
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette


def apply_theme(name: str) -> None:
    """`name` is "light" or "dark"."""
    theme = DARK if name == "dark" else LIGHT
    application = cast(QApplication, QApplication.instance())
    # The scheme colours the title bar on Windows.
    scheme = Qt.ColorScheme.Dark if theme is DARK else Qt.ColorScheme.Light
    application.styleHints().setColorScheme(scheme)
    application.setPalette(_palette(theme))
    style = _STYLE + _DARK_STYLE if theme is DARK else _STYLE
    application.setStyleSheet(style.format_map(vars(theme)))
