"""The legend: the colour scale, then a key to the development and to playback."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from slc_desktop.ui.common.theme import Colours
from slc_desktop.ui.layout.colouring import PALETTE, Colouring
from slc_desktop.ui.layout.painting import BY_HAND, kind_colours
from slc_desktop.ui.layout.picture import LayoutPicture

_GAP = 14


@dataclass(frozen=True)
class LegendEntry:
    """Text, then a strip of colours, then more text."""

    lead: str
    fills: list[QColor]
    width: float
    height: float
    text: str
    hollow: bool = False


def scale_entries(scale: Colouring, palette: list[QColor] = PALETTE) -> Iterator[LegendEntry]:
    if len(scale.ticks) == 2:
        yield LegendEntry(
            f"{scale.title}   {scale.ticks[0]}", palette[:-1], 120, 11, scale.ticks[1]
        )
    elif scale.ticks:
        yield LegendEntry(scale.title, [palette[scale.shades.min()]], 11, 11, scale.ticks[0])
    for place, (name, colour) in enumerate(scale.classes):
        yield LegendEntry("" if place else scale.title, [colour], 11, 11, name)
    if scale.absent:
        yield LegendEntry("" if scale.ticks else scale.title, palette[-1:], 11, 11, scale.absent)


def _entries(picture: LayoutPicture, colours: Colours, playing: bool) -> Iterator[LegendEntry]:
    scene = picture.scene
    yield from scale_entries(picture.colouring)
    if playing or picture.moment.drawn.any():
        yield LegendEntry("", [QColor(colours.grid)], 11, 11, "Drawn")
    if playing:
        yield LegendEntry("", [QColor(colours.text)], 11, 11, "Active", hollow=True)
    if playing and scene.project.drives:
        yield LegendEntry("", [QColor(colours.error)], 14, 3, "Active brow")
        yield LegendEntry("", [QColor(colours.text)], 14, 3, "Resting brow")
    by_kind = kind_colours(scene.project, colours)
    drawn = set(picture.section.lines.kinds.tolist())
    for index, kind in enumerate(scene.project.kinds):
        if index in drawn:
            yield LegendEntry("", [QColor(by_kind[index])], 14, 3, kind.label)
    if picture.links and scene.links_by_hand.any():
        yield LegendEntry("", [QColor(BY_HAND)], 14, 2, "Link made by hand")


class FlowingLegend:
    """Entries flow in rows across a width."""

    def __init__(
        self, entries: Iterable[LegendEntry], colours: Colours, metrics: QFontMetricsF, width: float
    ) -> None:
        self._colours, self._metrics = colours, metrics
        self._line = metrics.height() + 3
        self._placed: list[tuple[LegendEntry, float, float]] = []
        x = y = 0.0
        for entry in entries:
            needed = self._advance(entry.lead) + entry.width + 5 + self._advance(entry.text)
            if x and x + needed > width:
                x, y = 0.0, y + self._line
            self._placed.append((entry, x, y))
            x += needed + _GAP - 5
        self.height = y + self._line

    def _advance(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text) + 5 if text else 0.0

    def paint(self, painter: QPainter, left: float, top: float) -> None:
        painter.setPen(QColor(self._colours.text))
        for entry, x, y in self._placed:
            start = left + x + self._advance(entry.lead)
            strip = QRectF(
                round(start),
                round(top + y + (self._line - entry.height) / 2),
                entry.width,
                entry.height,
            )
            step = entry.width / len(entry.fills)
            for index, fill in enumerate(entry.fills):
                painter.fillRect(strip.adjusted(index * step, 0, 0, 0), fill)
            if entry.hollow:
                painter.fillRect(strip.adjusted(2, 2, -2, -2), QColor(self._colours.canvas))
            for text, at in ((entry.lead, left + x), (entry.text, strip.right() + 5)):
                rect = QRectF(at, top + y, self._advance(text), self._line)
                painter.drawText(rect, Qt.AlignmentFlag.AlignVCenter, text)


class LayoutLegend(FlowingLegend):
    def __init__(
        self,
        picture: LayoutPicture,
        colours: Colours,
        metrics: QFontMetricsF,
        width: float,
        playing: bool = False,
    ) -> None:
        super().__init__(_entries(picture, colours, playing), colours, metrics, width)
