"""A4 pages that are filled from the top. All text is painted as it is, never read as markup."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPdfWriter, QPen

from slc_desktop.files.exports.handover import printable
from slc_desktop.ui.common.theme import LIGHT

#: Lengths are in pixels of a screen with 96 to the inch.
PIXELS_AN_INCH = 96
BODY = QRectF(48, 44, 1026, 696)
HEADING_HEIGHT = 34

_Align = Qt.AlignmentFlag
LEFT, RIGHT = _Align.AlignLeft | _Align.AlignVCenter, _Align.AlignRight | _Align.AlignVCenter
_WRAPPED = Qt.TextFlag.TextWordWrap.value
_LINE, _HEAD, _PAD, _WIDEST = 18, 46, 7, 330
_SMALL = 11


@dataclass(frozen=True)
class Printed:
    """A column of a table, as text."""

    title: str
    texts: Sequence[str]
    numeric: bool = True
    wide: bool = False


class PageWriter:
    def __init__(
        self,
        writer: QPdfWriter,
        painter: QPainter,
        footer: str,
        warning: str,
        turned: Callable[[int], object],
    ) -> None:
        self.painter, self._writer, self._turned = painter, writer, turned
        self._footer, self._warning = footer, warning
        self._page, self._y = 1, BODY.top()
        scale = writer.resolution() / PIXELS_AN_INCH
        painter.scale(scale, scale)
        painter.setFont(self.font(12))
        self._frame()

    def font(self, pixels: int, bold: bool = False) -> QFont:
        font = QFont()
        font.setPixelSize(pixels)
        font.setBold(bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # A search for "verified" must find it.
        font.setFeature(QFont.Tag("liga"), 0)
        return font

    def write(
        self,
        box: QRectF,
        text: str,
        pixels: int = 12,
        *,
        bold: bool = False,
        colour: str = LIGHT.text,
        align: Qt.AlignmentFlag = LEFT,
        wrap: bool = False,
    ) -> None:
        font, text = self.font(pixels, bold), printable(text)
        if not wrap:
            text = QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        self.painter.save()
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(box, align.value | _WRAPPED * wrap, text)
        self.painter.restore()

    def rule(self, box: QRectF, colour: str = LIGHT.grid) -> None:
        """Along the bottom of the box."""
        self.painter.setPen(QPen(QColor(colour), 0.8))
        self.painter.drawLine(box.bottomLeft(), box.bottomRight())

    def _frame(self) -> None:
        foot = QRectF(BODY.left(), BODY.bottom() + 14, BODY.width(), _LINE)
        self.rule(foot.translated(0, -_LINE - 2))
        self.write(foot.adjusted(0, 0, -80, 0), self._footer, 10, colour=LIGHT.muted)
        self.write(foot, f"Page {self._page}", 10, colour=LIGHT.muted, align=RIGHT)
        head = QRectF(BODY.topLeft() - QPointF(0, 26), foot.size())
        self.write(head, self._warning, _SMALL, bold=True, colour=LIGHT.error)

    def new_page(self) -> None:
        self._page, self._y = self._page + 1, BODY.top()
        self._turned(self._page)
        self._writer.newPage()
        self._frame()

    @property
    def room(self) -> float:
        return BODY.bottom() - self._y

    def take(self, height: float, gap: float = 0) -> QRectF:
        """The next band of this height, on a new page if need be."""
        if height > self.room:
            self.new_page()
        box = QRectF(BODY.left(), self._y, BODY.width(), height)
        self._y += height + gap
        return box

    def heading(self, text: str, needs: float = 100) -> None:
        """Never apart from the first `needs` of what follows it."""
        if self._y > BODY.top():
            self._y += 10
        if min(needs + HEADING_HEIGHT, BODY.height()) > self.room:
            self.new_page()
        box = self.take(HEADING_HEIGHT - 8, 8)
        self.write(box, text, 16, bold=True, colour=LIGHT.accent)
        self.rule(box, LIGHT.accent)

    def paragraph(self, text: str, colour: str = LIGHT.text, *, bold: bool = False) -> None:
        metrics = QFontMetricsF(self.font(12, bold))
        height = metrics.boundingRect(BODY, _WRAPPED, printable(text)).height() + 4
        box = self.take(min(height, BODY.height()), 4)
        self.write(box, text, bold=bold, colour=colour, align=_Align.AlignLeft, wrap=True)

    def pairs(self, pairs: Sequence[tuple[str, str]], across: int = 3) -> None:
        """Labels with their values, read down each column."""
        down, width = -(-len(pairs) // across), (BODY.width() + 28) / across
        metrics = QFontMetricsF(self.font(_SMALL))
        for line in range(down):
            band = self.take(_LINE + 2)
            for column, (label, value) in enumerate(pairs[line::down]):
                box = QRectF(band.left() + column * width, band.top(), width - 28, band.height())
                taken = min(metrics.horizontalAdvance(value) + _PAD, box.width() * 0.6)
                self.write(box.adjusted(0, 0, -taken, 0), label, _SMALL, colour=LIGHT.muted)
                self.write(box.adjusted(box.width() - taken, 0, 0, 0), value, _SMALL, align=RIGHT)
                self.rule(box)
        self._y += 8

    def table(self, columns: Sequence[Printed], *, totals: bool = False) -> None:
        """One too wide for the page is cut into parts, each with the first column."""
        widths = [self._width(column) for column in columns]
        for places in _parts(widths):
            stretch = min(BODY.width() / sum(widths[place] for place in places), 2.2)
            part = [(columns[place], widths[place] * stretch) for place in places]
            rows = len(columns[0].texts)
            if table_opening(rows) > self.room:
                self.new_page()
            for row in range(rows):
                if row == 0 or self.room < _LINE:
                    self._table_line(part, None)
                self._table_line(part, row, bold=totals and row == rows - 1)
            self._y += 12

    def _width(self, column: Printed) -> float:
        advance = QFontMetricsF(self.font(_SMALL, bold=True)).horizontalAdvance
        longest = sorted([*column.texts, *column.title.split()], key=len)[-8:]
        words = column.title.partition(" (")[0].split()
        # The label goes on two lines at most, and the unit on a third.
        halves = ((" ".join(words[:n]), " ".join(words[n:])) for n in range(len(words) + 1))
        label = min(max(map(advance, pair)) for pair in halves)
        return min(
            max([label, *map(advance, longest)]) + 2 * _PAD,
            _WIDEST * (1 + column.wide),
        )

    def _table_line(
        self, part: Sequence[tuple[Printed, float]], row: int | None, *, bold: bool = False
    ) -> None:
        """The header where `row` is None."""
        band = self.take(_HEAD if row is None else _LINE)
        band.setWidth(sum(width for _, width in part))
        if row is None or bold:
            self.painter.fillRect(band, QColor(LIGHT.panel))
        left = band.left()
        for column, width in part:
            box = QRectF(left + _PAD - 2, band.top(), width - 2 * _PAD + 4, band.height())
            title, head = column.title.replace(" (", "\u2028(", 1), row is None
            text = title if row is None else column.texts[row]
            align = RIGHT if column.numeric else LEFT
            self.write(box, text, _SMALL, bold=bold or head, align=align, wrap=head)
            left += width
        self.rule(band)


def table_opening(rows: int) -> float:
    """The height of as much of a table as is kept together."""
    return _HEAD + _LINE * min(rows, 26)


def _parts(widths: Sequence[float]) -> Iterator[list[int]]:
    places = [0]
    for place in range(1, len(widths)):
        if sum(widths[taken] for taken in (*places, place)) > BODY.width():
            yield places
            places = [0]
        places.append(place)
    yield places
