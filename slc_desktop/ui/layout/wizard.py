"""The New Mine wizard: three short steps beside a live preview."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from slc_desktop import figures
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.metals import new_element
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.blueprint import Blueprint, build_mine, doubt
from slc_desktop.mine.templates.new_mine import figures_in_force
from slc_desktop.mine.templates.starting import first_ore
from slc_desktop.mine.templates.terms import METAL_FIGURES, PLANT_TERMS, MetalTerms, on_terms
from slc_desktop.ui.common.dialogs import plain_label, set_role
from slc_desktop.ui.layout.preview import LayoutPreview
from slc_desktop.ui.layout.wizard_fields import PLACEHOLDER_NOTE, hint, make_field, unit_text

_STEPS = {
    "1  Orebody": "name areas levels units_across width length height depth dip staggered "
    "retreat scheme",
    "2  Ore and prices": "ore_tonnes element grade_unit grade dilution recovery currency "
    "cost_per_tonne " + " ".join(MetalTerms.model_fields),
    "3  Plant": " ".join(PLANT_TERMS),
}
_NOTES = (
    "Every unit can be moved, resized or removed afterwards.",
    f"All units start alike. {PLACEHOLDER_NOTE}",
    f"An empty box gets a value that suits the orebody. {PLACEHOLDER_NOTE}",
)
_TYPING_PAUSE_MS = 120


def new_mine(parent: QWidget) -> Project | None:
    wizard = NewMineWizard(parent)
    accepted = wizard.exec()
    wizard.deleteLater()
    return wizard.project if accepted else None


class NewMineWizard(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New Mine")
        self.project: Project | None = None
        self.fields = {key: make_field(key) for keys in _STEPS.values() for key in keys.split()}
        self._labels: dict[str, QLabel] = {}
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._rebuild)
        self.steps = QTabWidget()
        for widget in (self.steps, self.steps.tabBar()):
            widget.setProperty("role", "flat")
        for (title, keys), note in zip(_STEPS.items(), _NOTES, strict=True):
            self.steps.addTab(self._form(keys.split(), note), title)
        self.preview = LayoutPreview()
        self.summary, self.problem = plain_label(wrap=True), plain_label(wrap=True)
        self.problem.setMinimumHeight(2 * self.fontMetrics().height())
        right = QVBoxLayout()
        right.addWidget(self.preview, 1)
        right.addWidget(self.summary)
        right.addWidget(self.problem)
        body = QHBoxLayout()
        body.addWidget(self.steps)
        body.addLayout(right, 1)
        column = QVBoxLayout(self)
        column.addLayout(body, 1)
        column.addLayout(self._buttons())
        self.steps.currentChanged.connect(self._stepped)
        self._stepped()
        self._rebuild()
        self.resize(1060, 600)

    def _form(self, keys: list[str], note: str) -> QWidget:
        page = QWidget()
        form = QFormLayout(page)
        for key in keys:
            field, label = self.fields[key], plain_label()
            self._labels[key] = label
            field.widget.setToolTip(specs(Blueprint)[key].help)
            field.widget.setAccessibleName(specs(Blueprint)[key].label)
            field.widget.setMinimumWidth(170)
            field.edited.connect(self._edited)
            form.addRow(label, field.widget)
        form.addRow(plain_label(note, "muted", wrap=True))
        return page

    def _buttons(self) -> QHBoxLayout:
        self.back, self.next = QPushButton("Back"), QPushButton("Next")
        self.create_mine, cancel = QPushButton("Create Mine"), QPushButton("Cancel")
        self.create_mine.setProperty("role", "primary")
        self.back.clicked.connect(lambda: self.steps.setCurrentIndex(self.steps.currentIndex() - 1))
        self.next.clicked.connect(lambda: self.steps.setCurrentIndex(self.steps.currentIndex() + 1))
        self.create_mine.clicked.connect(self.accept)
        cancel.clicked.connect(self.reject)
        row = QHBoxLayout()
        row.addStretch()
        for button in (self.back, self.next, self.create_mine, cancel):
            row.addWidget(button)
        return row

    def _stepped(self) -> None:
        step = self.steps.currentIndex()
        last = step == len(_STEPS) - 1
        self.back.setEnabled(step > 0)
        self.next.setEnabled(not last)
        (self.create_mine if last else self.next).setDefault(True)
        if not self.steps.tabBar().hasFocus():
            first = self.fields[list(_STEPS.values())[step].split()[0]].widget
            first.setFocus()
            if isinstance(first, QLineEdit):
                first.selectAll()

    def _edited(self) -> None:
        self._pause.start()

    def accept(self) -> None:
        self._rebuild()
        if self.project:
            super().accept()

    def _rebuild(self) -> None:
        self._pause.stop()
        self._relabel()
        try:
            plan = Blueprint(**{key: field.value() for key, field in self.fields.items()})
            self.project = build_mine(plan)
        except InputError as error:
            self.project = None
            self.problem.setText(str(error))
        else:
            self.preview.set_project(self.project)
            self._describe(plan, self.project)
            self.problem.setText(doubt(plan, self.project))
        set_role(self.problem, "warning" if self.project else "error")
        self.create_mine.setEnabled(self.project is not None)

    def _relabel(self) -> None:
        name, grade_unit, per, currency = (
            self.fields[key].value() for key in ("element", "grade_unit", "priced_per", "currency")
        )
        element = on_terms(new_element(name, grade_unit), MetalTerms(priced_per=per))
        for key, spec in specs(Blueprint).items():
            unit = unit_text(spec, currency, element)
            self._labels[key].setText(f"{spec.label} ({unit})" if unit else spec.label)

    def _describe(self, plan: Blueprint, project: Project) -> None:
        calendar, first = project.calendar, int(first_ore(project))
        automatic = figures_in_force(project, plan)
        automatic |= {"ore_tonnes": project.units[0].ore_tonnes, "grade": plan.in_situ_grade}
        automatic |= {key: getattr(project.elements[0], key) for key in METAL_FIGURES}
        for key, value in automatic.items():
            self.fields[key].widget.setProperty(
                "placeholderText", hint(specs(Blueprint)[key], value)
            )
        yearly = automatic["yearly_tonnes"]
        ore = figures.tonnes(sum(unit.ore_tonnes for unit in project.units))
        metres = figures.number(sum(heading.length for heading in project.development))
        reached = f" Ore can be reached in {calendar.name(first)}." * (first < calendar.periods)
        units = figures.count(len(project.units), "unit")
        horizon = figures.count(calendar.periods, calendar.noun)
        self.summary.setText(
            f"{units}, {ore} of ore, {metres} m of development. "
            f"{figures.tonnes(yearly)} a year, over {horizon}.{reached}"
        )
