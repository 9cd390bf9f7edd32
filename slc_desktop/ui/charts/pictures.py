"""Charts as PNG and SVG files, and on the clipboard."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QBuffer, QIODevice, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QGuiApplication, QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QMenu, QWidget

from slc_desktop.files.disk import WriteError
from slc_desktop.ui.common import dialogs, file_dialogs

#: A property of the window: words that go over every picture taken from it.
STAMP = "stamp"
_STAMP_HEIGHT = 24
_SHARPNESS = 2
_FILTERS = {".png": "PNG picture (*.png)", ".svg": "SVG drawing (*.svg)"}


@dataclass(frozen=True)
class Picture:
    """`paint` fills a rectangle of `size`, in light colours, at the scale that it is given."""

    name: str
    size: QSize
    paint: Callable[[QPainter, QRectF, float], None]

    def image(self) -> QImage:
        image = QImage(self.size * _SHARPNESS, QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint(painter, QRectF(image.rect()), _SHARPNESS)
        return image

    def file_bytes(self, extension: str) -> bytes:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        if extension.lower() == ".svg":
            drawing, box = QSvgGenerator(), QRect(0, 0, self.size.width(), self.size.height())
            drawing.setOutputDevice(buffer)
            drawing.setSize(self.size)
            drawing.setViewBox(box)
            drawing.setResolution(96)
            drawing.setTitle(self.name)
            with QPainter(drawing) as painter:
                self.paint(painter, QRectF(box), 1.0)
        else:
            QImageWriter(buffer, b"png").write(self.image())
        return bytes(buffer.data().data())


def _stamped(parent: QWidget, picture: Picture) -> Picture:
    if not (text := parent.window().property(STAMP)):
        return picture

    def paint(painter: QPainter, box: QRectF, scale: float) -> None:
        band = QRectF(box.left(), box.top(), box.width(), _STAMP_HEIGHT * scale)
        picture.paint(painter, box.adjusted(0, band.height(), 0, 0), scale)
        font = QFont()
        font.setPixelSize(round(14 * scale))
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(Qt.GlobalColor.black)
        painter.drawText(band, Qt.AlignmentFlag.AlignCenter, text)

    return Picture(f"{picture.name}, {text}", picture.size + QSize(0, _STAMP_HEIGHT), paint)


def copy_picture(parent: QWidget, picture: Picture) -> None:
    QGuiApplication.clipboard().setImage(_stamped(parent, picture).image())


def save_picture(parent: QWidget, picture: Picture, extension: str) -> None:
    picture = _stamped(parent, picture)
    suggested = dialogs.file_name(picture.name) + extension
    filters = ";;".join(sorted(_FILTERS.values(), key=lambda text: extension not in text))
    if path := file_dialogs.ask_save_path(parent, "Save the picture", filters, suggested):
        try:
            file_dialogs.write_files(parent, {path: picture.file_bytes(path.suffix)})
        except WriteError as error:
            dialogs.show_error(parent, "The picture has not been saved.", str(error))


def picture_menu(parent: QWidget, picture: Picture) -> QMenu:
    """Deletes itself once it has closed."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addAction("&Copy Chart", lambda: copy_picture(parent, picture))
    menu.addAction("Save as &PNG…", lambda: save_picture(parent, picture, ".png"))
    menu.addAction("Save as &SVG…", lambda: save_picture(parent, picture, ".svg"))
    return menu
