"""The 3D page. Nothing of it is imported or built before it is first shown."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from slc_desktop.ui.workbench.workbench import Workbench


class _Placeholder(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench = workbench

    def showEvent(self, event: QShowEvent) -> None:
        if self.layout() is None:
            from slc_desktop.ui.view3d.page import page_for

            page, column = page_for(self._workbench.document), QVBoxLayout(self)
            column.setContentsMargins(0, 0, 0, 0)
            column.addWidget(page)
            page.show()
            self.setFocusProxy(page)


def install(workbench: Workbench) -> None:
    workbench.add_page("3d", "3D", _Placeholder(workbench))
