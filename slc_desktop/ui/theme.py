"""The colours that every view draws with, in the light and the dark theme."""

from dataclasses import dataclass

from PySide6.QtGui import QGuiApplication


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
)


def colours() -> Colours:
    """A widget hears of a change of theme through `QEvent.Type.PaletteChange`."""
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT
