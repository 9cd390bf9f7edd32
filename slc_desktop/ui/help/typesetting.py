"""Gives Qt's plain rendering of Markdown the spacing, tables and colours of a manual."""

from collections.abc import Iterator

from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
    QTextTableCellFormat,
)

from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.help.pages import anchor

_HEADING_SCALE = {1: 1.8, 2: 1.35, 3: 1.12}


def blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def runs(block: QTextBlock) -> Iterator[tuple[QTextCursor, QTextCharFormat]]:
    """Each stretch of one format, selected."""
    found = []
    each = block.begin()
    while not each.atEnd():
        fragment = each.fragment()
        cursor = QTextCursor(block)
        cursor.setPosition(fragment.position())
        cursor.setPosition(fragment.position() + fragment.length(), cursor.MoveMode.KeepAnchor)
        found.append((cursor, fragment.charFormat()))
        each += 1
    return iter(found)


def typeset(document: QTextDocument) -> dict[str, int]:
    """Returns the position of each heading by its anchor."""
    editing = QTextCursor(document)
    editing.beginEditBlock()
    headings: dict[str, int] = {}
    for block in blocks(document):
        _space(block)
        _colour(block, document.defaultFont().pointSizeF())
        if block.blockFormat().headingLevel():
            name = first = anchor(block.text())
            repeat = 0
            while name in headings:
                repeat += 1
                name = f"{first}-{repeat}"
            headings[name] = block.position()
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            _rule(frame)
    editing.endEditBlock()
    return headings


def _shade() -> QColor:
    colour = QColor(colours().grid)
    colour.setAlpha(110)
    return colour


def _is_code(block: QTextBlock) -> bool:
    return block.isValid() and block.blockFormat().hasProperty(
        QTextFormat.Property.BlockCodeLanguage
    )


def _space(block: QTextBlock) -> None:
    cursor, layout = QTextCursor(block), block.blockFormat()
    if _is_code(block):
        layout.setBackground(_shade())
        layout.setNonBreakableLines(False)
        above = 0 if _is_code(block.previous()) else 8
        below = 0 if _is_code(block.next()) else 12
    elif layout.headingLevel():
        above, below = 22 if block.position() else 0, 8
    elif cursor.currentTable():
        above, below = 0, 0
    else:
        above, below = (2, 4) if block.textList() else (6, 8)
        layout.setLineHeight(3, QTextBlockFormat.LineHeightTypes.LineDistanceHeight.value)
    layout.setTopMargin(above)
    layout.setBottomMargin(below)
    cursor.setBlockFormat(layout)


def _colour(block: QTextBlock, size: float) -> None:
    level = block.blockFormat().headingLevel()
    scale = _HEADING_SCALE.get(level, 1.0)
    fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    for cursor, look in runs(block):
        if level:
            look.clearProperty(QTextFormat.Property.FontSizeAdjustment)
            look.setFontPointSize(size * scale)
            look.setFontWeight(QFont.Weight.DemiBold)
        if _is_code(block) or look.fontFixedPitch():
            look.setFontFamilies(["Consolas", fixed])
            look.setFontPointSize(size * scale * 0.94)
        if look.isAnchor():
            look.setForeground(QColor(colours().accent))
        cursor.setCharFormat(look)


def _rule(table: QTextTable) -> None:
    frame = table.format()
    frame.setBorder(0)
    frame.setBorderCollapse(True)
    frame.setCellSpacing(0)
    frame.setCellPadding(6)
    frame.setTopMargin(6)
    frame.setBottomMargin(10)
    table.setFormat(frame)
    for row in range(table.rows()):
        look = QTextTableCellFormat()
        look.setBottomBorder(1)
        look.setBottomBorderStyle(frame.BorderStyle.BorderStyle_Solid)
        look.setBottomBorderBrush(QColor(colours().grid))
        if row == 0:
            look.setBackground(_shade())
        for column in range(table.columns()):
            table.cellAt(row, column).setFormat(look)
