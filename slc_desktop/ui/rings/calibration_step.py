"""The third step: the flow fitted to a site's draw records."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from slc_desktop import figures
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.flow.origin import flow_note
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import FITTED, Flow
from slc_desktop.planning.draw.calibration import MOST_ERROR, Calibration, DrawRecords, calibrate
from slc_desktop.ui.common.dialogs import button, plain_label, set_role
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.importing import TABLE_FILES
from slc_desktop.ui.importing.controls import Choice
from slc_desktop.ui.results.cards import Banner, HeadlineCards
from slc_desktop.ui.results.headline import Figure, flow_figure
from slc_desktop.ui.results.tabs import ChartGrid
from slc_desktop.ui.rings.charts import fit_charts
from slc_desktop.ui.rings.parts import controls, primary_button, stacked
from slc_desktop.ui.rings.records_dialog import RecordsDialog
from slc_desktop.ui.rings.work import RingWork
from slc_desktop.ui.workbench.workbench import Workbench

_LEAD = (
    "Choose a CSV or Excel file of your draw records, with the columns Drive, Ring and Tonnes, and "
    "the assays of at least one element. The three parameters above are then fitted to them. "
    "Without records you can go on, and every report says that the flow is uncalibrated."
)


class CalibrationStep(QWidget):
    def __init__(self, workbench: Workbench, work: RingWork) -> None:
        super().__init__()
        self._workbench, self._document, self._work = workbench, workbench.document, work
        self.fit: Calibration | None = None
        #: The digests of the inputs that the fit was made for, without it and with it.
        self._inputs: tuple[str, ...] = ()
        self.choose_button = primary_button("Choose Records…", self.choose)
        self.apply_button = button("Apply the Fit", self.apply)
        self.element = Choice("Element", {}, self._show_charts)
        self.state = plain_label(wrap=True)
        self.stale_banner = Banner("Stale: the inputs have changed. Choose the records again.")
        self.cards, self.note = HeadlineCards(), plain_label(role="muted", wrap=True)
        self.charts = ChartGrid("Calibration", stacked=1)
        bar = controls(self.element, self.choose_button, self.apply_button)
        bar.insertWidget(0, self.state, 1)
        parts = (bar, self.stale_banner, self.cards, self.note, self.charts)
        stacked(self, *parts, growing=self.charts)
        self._lazy = WhenVisible(self, self._refresh, self._document.project_changed, work.changed)
        self._document.opened.connect(lambda: self._take((None, ())))

    def choose(self) -> None:
        if path := self._workbench.ask_open_path("Choose the draw records", TABLE_FILES):
            project = self._document.project
            RecordsDialog(self, project, path, partial(self._start, project)).open()

    def _start(self, project: Project, records: DrawRecords) -> None:
        self._work.start(
            "Fitting the flow to the records",
            "The flow cannot be fitted.",
            lambda task: (
                fit := calibrate(project, records, task.report),
                (digest(project), digest(fit.project)),
            ),
            self._take,
        )

    def _take(self, found: tuple[Calibration | None, tuple[str, ...]]) -> None:
        self.fit, self._inputs = found
        elements = {}
        if fit := self.fit:
            rows = np.flatnonzero(np.isfinite(fit.records.assays).any(axis=1)).tolist()
            elements = {row: fit.project.elements[row].id for row in rows}
        self.element.offer(elements)
        self._show_charts()
        self._lazy.request()

    def _show_charts(self) -> None:
        fit = self.fit
        self.charts.show_charts(fit_charts(fit, self.element.currentData()) if fit else [])

    def _fitted(self, fit: Calibration) -> Project:
        project = self._document.project
        values = {key: getattr(fit.project.flow, key) for key in (*FITTED, "calibrated")}
        return changed(project, flow=changed(project.flow, **values))

    def apply(self) -> None:
        if self.fit is not None:
            self._document.apply("Calibrate the flow", self._fitted(self.fit))

    def _refresh(self) -> None:
        project, fit = self._document.project, self.fit
        stale = fit is not None and not any(map(self._document.has_inputs, self._inputs))
        unused = fit is not None and self._fitted(fit) is not project
        self.state.setText(flow_note(project))
        set_role(self.state, "good" if project.flow.calibrated else "warning")
        self.stale_banner.setVisible(stale)
        self.element.setVisible(self.element.count() > 1)
        self.choose_button.setEnabled(self._work.free)
        self.apply_button.setEnabled(unused and not stale)
        if fit is None:
            values = [_parameter(project.flow, key, "in the project") for key in FITTED]
            self.cards.show_figures([*values, flow_figure(project)])
            self.note.setText(_LEAD)
            return
        self.cards.show_figures(list(_fit_figures(fit)))
        waiting = "The project changes only when you apply the fit."
        if not unused:
            waiting = "The best draw depends on the flow, so compare the draws again."
        sure = (
            "A standard error says how well the records fix a value, not that the model is right."
        )
        self.note.setText(" ".join([*fit.notes, sure, waiting]))


def _parameter(flow: Flow, key: str, note: str, warns: bool = False) -> Figure:
    return Figure(specs(Flow)[key].label, figures.percent(getattr(flow, key)), note, warns)


def _fit_figures(fit: Calibration) -> list[Figure]:
    found = [
        _parameter(fit.project.flow, key, f"standard error {figures.percent(error)}")
        if error <= MOST_ERROR
        else _parameter(fit.project.flow, key, "not determined", warns=True)
        for key, error in fit.errors.items()
    ]
    misses = zip(fit.project.elements, fit.misfit(fit.before), fit.misfit(fit.fitted), strict=True)
    for element, before, after in misses:
        if before is not None and after is not None:
            now, was = (figures.amount(miss, element.grade_unit) for miss in (after, before))
            found.append(Figure(f"{element.id} typical miss", now, f"{was} before"))
    return [*found, flow_figure(fit.project)._replace(label="With this fit")]
