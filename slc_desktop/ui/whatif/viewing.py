"""A scenario in all the pages of the window: the bar that says so, and making it the base."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QToolBar, QWidget

from slc_desktop.mine.inputs.project import Project
from slc_desktop.planning.scenarios.cases import review
from slc_desktop.planning.scenarios.overrides import changes_text, scenario_named
from slc_desktop.planning.scenarios.promotion import Promotion, promote
from slc_desktop.schedule.result import Result
from slc_desktop.ui.charts.pictures import STAMP
from slc_desktop.ui.common.dialogs import ask, button, plain_label, plain_tip
from slc_desktop.ui.common.tasks import run_task
from slc_desktop.ui.workbench.workbench import Workbench

#: Makes an undo step that brings its schedule with it.
ApplyWithResult = Callable[[str, Project, Result | None], None]

_MAKE = "Make It the Base"
# The same in both themes, and used nowhere else.
_LOOK = (
    "QToolBar { background: #5b2a86; border: none; } "
    "#content, #content > QLabel { background: transparent; color: white; }"
)


class ScenarioBar(QToolBar):
    def __init__(self, workbench: Workbench, apply: ApplyWithResult) -> None:
        super().__init__("Scenario")
        self._workbench, self._document, self._apply = workbench, workbench.document, apply
        self.title, self.changes = plain_label(), plain_label()
        self.title.setStyleSheet("font-weight: bold")
        self.changes.setMinimumWidth(1)
        self.make_button = button(f"{_MAKE}…", lambda: self.make_base(self._document.viewed))
        self.back_button = button("Back to the Base", self._document.view_base)
        content = QWidget()
        content.setObjectName("content")
        row = QHBoxLayout(content)
        row.setContentsMargins(8, 1, 4, 1)
        for widget in (self.title, self.changes, self.make_button, self.back_button):
            row.addWidget(widget, widget is self.changes)
        self.addWidget(content)
        self.setObjectName("scenario")
        self.setMovable(False)
        self.setStyleSheet(_LOOK)
        self.toggleViewAction().setVisible(False)
        self.hide()
        # One message for a gesture, and only when it is over.
        refusal = QTimer(self, singleShot=True)
        refusal.timeout.connect(self._explain_refusal)
        self._document.edit_refused.connect(refusal.start)
        self._document.viewed_changed.connect(self._follow)

    def _follow(self) -> None:
        name, base = self._document.viewed, self._document.base.project
        self.setVisible(bool(name))
        self._workbench.window().setProperty(STAMP, name and f"Scenario: {name}")
        if name:
            text = changes_text(base, scenario_named(base, name).overrides)
            self.title.setText(f"Viewing the scenario “{name[:40]}”, read-only.")
            self.changes.setText(text[:300])
            self.changes.setToolTip(plain_tip(text[:2000]))

    def _explain_refusal(self) -> None:
        self._workbench.show_error(
            "You are viewing a scenario, so nothing was changed.",
            f"Press Back to the Base to edit or solve the project, or {_MAKE} to go on from here.",
        )

    def make_base(self, name: str) -> None:
        document, window = self._document, self._workbench.window()
        base, schedule = document.base, document.scenario_schedules.get(name)
        overrides = scenario_named(base.project, name).overrides
        found = run_task(
            window,
            "Checking the scenario",
            lambda _: (promote(base.project, name), review(base.project, overrides, schedule)),
        )
        if found is None:
            return
        promotion, case = found
        text = (
            f"The project takes these changes: {changes_text(base.project, overrides)[:300]}.\n\n"
        )
        text += f"{_consequences(promotion)} Undo takes it all back."
        if ask(window, f"Make “{name}” the base?", text, _MAKE, "Cancel") != _MAKE:
            return
        document.view_base()
        if promotion.former and (former := document.current_result):
            document.set_scenario_schedule(promotion.former, former.schedule)
        result = case.result and case.result.relabelled(promotion.project)
        self._apply(f"Make {name} the base", promotion.project, result)


def _consequences(promotion: Promotion) -> str:
    if not promotion.former:
        return (
            "These changes cannot be reversed in a scenario. So any other scenario will get them "
            "too, and must be solved again. To keep the present base, save under another name."
        )
    return (
        f"The present base becomes the scenario “{promotion.former}”. "
        "The other scenarios keep their meaning"
        + (" and their schedules." if promotion.exact else ", but must be solved again.")
    )
