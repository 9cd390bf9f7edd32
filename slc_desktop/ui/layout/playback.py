"""The period slider, which plays the mine's life."""

from PySide6.QtCore import QElapsedTimer, Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QSlider, QWidget

from slc_desktop import figures
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.layout.state import LayoutState

_FRAME_MS = 25
_PERIOD_MS = 900
_LONGEST_MS = 30_000


class Playback(QWidget):
    """The slider's first stop is the mine as designed; the others are the ends of the periods."""

    def __init__(self, state: LayoutState) -> None:
        super().__init__()
        self._state, self._document = state, state.document
        self._time = 0.0
        self._clock = QElapsedTimer()
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(lambda: self.advance(self._clock.restart()))
        self.button = QPushButton("Play")
        self.button.setToolTip("Play the mine's life (Space)")
        self.button.clicked.connect(self.toggle)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Period")
        self.slider.setPageStep(1)
        self.slider.valueChanged.connect(self._slid)
        self.label = plain_label("")
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 3, 8, 3)
        row.addWidget(self.button)
        row.addWidget(self.slider, 1)
        row.addWidget(self.label, 1)
        document = self._document
        document.result_changed.connect(self.pause)
        WhenVisible(
            self,
            self._refresh,
            document.result_changed,
            document.period_changed,
            document.project_changed,
        )
        self._refresh()

    @property
    def running(self) -> bool:
        return self._timer.isActive()

    def toggle(self) -> None:
        if self.running or self._state.result is None:
            self.pause()
            return
        shown = 0 if self._document.period is None else self._document.period + 1
        self._time = float(shown % self._state.result.accounts.periods)
        self.button.setText("Pause")
        self._clock.start()
        self._timer.start()

    def pause(self) -> None:
        self._timer.stop()
        self.button.setText("Play")
        self._state.set_phase(1.0)

    def advance(self, milliseconds: float) -> None:
        periods = self._state.result.accounts.periods if self._state.result else 1
        self._time += milliseconds / min(_PERIOD_MS, _LONGEST_MS / periods)
        self._state.set_phase(self._time % 1)
        self._document.set_period(min(int(self._time), periods - 1))
        if self._time >= periods:
            self.pause()

    def hideEvent(self, event: QHideEvent) -> None:
        self.pause()

    def _slid(self, stop: int) -> None:
        self.pause()
        self._document.set_period(stop - 1 if stop else None)

    def _refresh(self) -> None:
        result, period = self._state.result, self._document.period
        self.button.setEnabled(result is not None)
        self.slider.setEnabled(result is not None)
        self.slider.blockSignals(True)
        self.slider.setRange(0, result.accounts.periods if result else 1)
        self.slider.setValue(0 if period is None else period + 1)
        self.slider.blockSignals(False)
        if result is None:
            self.label.setText("Solve to play the mine's life.")
            return
        text = "As designed"
        if period is not None:
            name, accounts = result.project.calendar.name(period), result.accounts
            text = (
                f"{name[0].upper()}{name[1:]}: {figures.tonnes(accounts.mined[period])} mined, "
                f"{figures.number(accounts.metres[:, period].sum())} m driven"
            )
        self.label.setText(f"{text} (stale schedule)" if self._document.stale else text)
