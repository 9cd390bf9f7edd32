"""The period slider, which plays the mine's life."""

from PySide6.QtCore import QElapsedTimer, Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QSlider, QWidget

from slc_desktop import figures
from slc_desktop.schedule.rings.schedule import GRAIN, step_title
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.layout.state import LayoutState

_FRAME_MS = 25
_PERIOD_MS = 900
_LONGEST_MS = 30_000
_LEAST_STEP_MS = 120


def _step_text(rings: RingResult, step: int | None) -> str:
    if step is None:
        return "As designed"
    accounts = rings.accounts
    drives = figures.count(int((accounts.drive_tonnes[:, step] > GRAIN).sum()), "drive")
    mined = figures.tonnes(accounts.step_mined[step])
    return f"{step_title(rings.project, step)}: {mined} mined, {drives} drawn"


class Playback(QWidget):
    """The slider's first stop is the mine as designed; the others are the ends of the periods.

    With a ring schedule that is not stale, they are the ends of its steps.
    """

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
        document.ring_result_changed.connect(self.pause)
        WhenVisible(
            self,
            self._refresh,
            document.result_changed,
            document.ring_result_changed,
            document.period_changed,
            document.project_changed,
        )
        self._refresh()

    @property
    def running(self) -> bool:
        return self._timer.isActive()

    @property
    def _stops(self) -> int:
        if rings := self._document.current_ring_result:
            return rings.accounts.steps
        return self._state.result.accounts.periods if self._state.result else 0

    @property
    def _stop(self) -> int:
        document = self._document
        shown = document.step if document.current_ring_result else document.period
        return 0 if shown is None else shown + 1

    def _go_to(self, stop: int) -> None:
        document = self._document
        go = document.set_step if document.current_ring_result else document.set_period
        go(stop - 1 if stop else None)

    def toggle(self) -> None:
        if self.running or not self._stops:
            self.pause()
            return
        self._time = float(self._stop % self._stops)
        self.button.setText("Pause")
        self._clock.start()
        self._timer.start()

    def pause(self) -> None:
        self._timer.stop()
        self.button.setText("Play")
        self._state.set_phase(1.0)

    def advance(self, milliseconds: float) -> None:
        stops = self._stops or 1
        each = min(_PERIOD_MS, _LONGEST_MS / stops)
        if self._document.current_ring_result:
            each = max(each, _LEAST_STEP_MS)
        else:
            self._state.set_phase((self._time + milliseconds / each) % 1)
        self._time += milliseconds / each
        self._go_to(min(int(self._time) + 1, stops))
        if self._time >= stops:
            self.pause()

    def hideEvent(self, event: QHideEvent) -> None:
        self.pause()

    def _slid(self, stop: int) -> None:
        self.pause()
        self._go_to(stop)

    def _refresh(self) -> None:
        result, period = self._state.result, self._document.period
        self.button.setEnabled(self._stops > 0)
        self.slider.setEnabled(self._stops > 0)
        self.slider.blockSignals(True)
        self.slider.setRange(0, self._stops or 1)
        self.slider.setValue(self._stop)
        self.slider.blockSignals(False)
        if rings := self._document.current_ring_result:
            self.slider.setPageStep(rings.accounts.steps_per_period)
            self.label.setText(_step_text(rings, self._document.step))
            return
        self.slider.setPageStep(1)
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
