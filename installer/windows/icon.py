"""The application's icon as a Windows .ico, drawn at each size from the one SVG."""

import struct

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgRenderer

from slc_desktop.bundled import RESOURCES

_SIZES = (16, 20, 24, 32, 40, 48, 64, 256)
_HEADER = struct.Struct("<3H")
_ENTRY = struct.Struct("<4B2H2I")


def _png(size: int) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(RESOURCES / "icons" / "app.svg")).render(painter)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def ico_bytes() -> bytes:
    pictures = [_png(size) for size in _SIZES]
    directory = [_HEADER.pack(0, 1, len(_SIZES))]
    offset = _HEADER.size + _ENTRY.size * len(_SIZES)
    for size, picture in zip(_SIZES, pictures, strict=True):
        # A side of 256 is written as 0.
        directory.append(_ENTRY.pack(size % 256, size % 256, 0, 0, 1, 32, len(picture), offset))
        offset += len(picture)
    return b"".join(directory + pictures)
