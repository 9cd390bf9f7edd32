"""Shows one page of the manual. It loads nothing from outside the manual's folder."""

from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QColor, QImage, QResizeEvent, QTextCursor, QTextDocument
from PySide6.QtWidgets import QTextBrowser

from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.help.pages import ManualPage, local_file
from slc_desktop.ui.help.typesetting import blocks, runs, typeset

_MARGIN = 24


class PageView(QTextBrowser):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.page: ManualPage | None = None
        self._folder = folder
        self._headings: dict[str, int] = {}
        self._matches: list[QTextCursor] = []
        self._sought = ""
        self._picture_width = 0
        self.setOpenLinks(False)
        self.setFrameShape(self.Shape.NoFrame)
        self.setAccessibleName("Page of the manual")

    def show_page(self, page: ManualPage) -> None:
        self.page = page
        self.setExtraSelections([])
        font = self.font()
        font.setPointSizeF(max(font.pointSizeF(), 9) + 1)
        self.document().setDefaultFont(font)
        self.setMarkdown(page.markdown)
        self.document().setDocumentMargin(_MARGIN)
        self._headings = typeset(self.document())
        self._picture_width = 0
        self._fit_pictures()
        self.mark(self._sought)

    def go_to_heading(self, anchor: str) -> bool:
        if anchor not in self._headings:
            return False
        block = self.document().findBlock(self._headings[anchor])
        top = self.document().documentLayout().blockBoundingRect(block).top()
        self.scroll_to(int(top) - _MARGIN // 2)
        return True

    def scroll_to(self, offset: int) -> None:
        # Qt lays a long page out bit by bit, and the scroll bar knows only the part that is done.
        self.document().documentLayout().blockBoundingRect(self.document().lastBlock())
        self.verticalScrollBar().setValue(offset)

    def mark(self, text: str) -> None:
        """Highlights each place where the text stands, on this page and on those that follow."""
        self._sought, self._matches = text, []
        cursor = self.document().find(text, 0)
        while not cursor.isNull():
            self._matches.append(cursor)
            cursor = self.document().find(text, cursor)
        colour = QColor(colours().selection)
        colour.setAlpha(90)
        marks = [QTextBrowser.ExtraSelection() for _ in self._matches]
        for mark, match in zip(marks, self._matches, strict=True):
            mark.cursor = match
            mark.format.setBackground(colour)
        self.setExtraSelections(marks)

    def go_to_next_match(self) -> bool:
        after = self.textCursor().position()
        match = next((each for each in self._matches if each.position() > after), None)
        if match is not None:
            self.setTextCursor(match)
            self.scroll_to(
                self.verticalScrollBar().value() + self.cursorRect().top() - self.height() // 3
            )
        return match is not None

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        # Given nothing, Qt would try the address by itself. A blank picture ends the matter.
        picture = self._picture(QUrl(name).toString())
        if picture.isNull():
            picture = QImage(1, 1, QImage.Format.Format_ARGB32)
            picture.fill(Qt.GlobalColor.transparent)
        return picture

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.page:
            offset = self.verticalScrollBar().value()
            self.show_page(self.page)
            self.scroll_to(offset)

    def _picture(self, link: str) -> QImage:
        file = local_file(link, self.page.path, self._folder) if self.page else None
        return QImage(str(file)) if file else QImage()

    def _fit_pictures(self) -> None:
        """Qt would let a screenshot run off the page, or shrink it without smoothing."""
        room = max(self.width() - self.verticalScrollBar().sizeHint().width() - 2 * _MARGIN, 100)
        if room == self._picture_width:
            return
        self._picture_width = room
        for block in blocks(self.document()):
            for cursor, look in runs(block):
                place = look.toImageFormat()
                if not look.isImageFormat() or (picture := self._picture(place.name())).isNull():
                    continue
                width = min(room, picture.width())
                pixels = round(width * self.devicePixelRatioF())
                picture = picture.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
                self.document().addResource(
                    QTextDocument.ResourceType.ImageResource, QUrl(place.name()), picture
                )
                place.setWidth(width)
                cursor.setCharFormat(place)
