"""A read-only long section, for wizards."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from slc_desktop.mine.inputs.project import Project
from slc_desktop.ui.common.theme import colours
from slc_desktop.ui.layout.colouring import choices, colouring
from slc_desktop.ui.layout.picture import LayoutPicture
from slc_desktop.ui.layout.printing import paint_fitted, still


class LayoutPreview(QWidget):
    """Coloured by the first element's grade, and always fitted to the widget."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.picture: LayoutPicture | None = None
        self.setAccessibleName("Preview of the long section")
        self.setMinimumSize(300, 200)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def sizeHint(self) -> QSize:
        return QSize(560, 380)

    def set_project(self, project: Project | None) -> None:
        self.picture = None
        if project and project.units:
            self.picture = still(project, colouring(project, next(iter(choices(project, False)))))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.picture:
                paint_fitted(painter, QRectF(self.rect()), self.picture, colours())
            else:
                painter.fillRect(self.rect(), QColor(colours().canvas))
                painter.setPen(QColor(colours().muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "No units to show")
