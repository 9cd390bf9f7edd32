"""Work that a hidden widget puts off until it is shown."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, SignalInstance
from PySide6.QtWidgets import QWidget

from slc_desktop.ui.common.theme import colours


class WhenVisible(QObject):
    """Calls `refresh` when the widget is first shown, on a signal, and on a change of theme."""

    def __init__(
        self, widget: QWidget, refresh: Callable[[], object], *signals: SignalInstance
    ) -> None:
        super().__init__(widget)
        self._widget, self._refresh = widget, refresh
        self._due = True
        self._theme = colours()
        widget.installEventFilter(self)
        for signal in signals:
            signal.connect(self.request)

    def request(self) -> None:
        self._due = not self._widget.isVisible()
        if not self._due:
            self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.PaletteChange and self._theme is not colours():
            self._theme = colours()
            self.request()
        elif kind == QEvent.Type.Show and self._due:
            self.request()
        return False
