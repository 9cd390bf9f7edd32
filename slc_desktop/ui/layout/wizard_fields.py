"""An input for each field of the blueprint, made from the field's description."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from slc_desktop.files.imports.tables.cells import size_of
from slc_desktop.files.numbers import NumberError, parse_typed
from slc_desktop.mine.checks.values import number_fault
from slc_desktop.mine.inputs.fields import Spec, specs
from slc_desktop.mine.inputs.rows import Element
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.blueprint import Blueprint
from slc_desktop.ui.common.number_box import NumberBox, system_mark
from slc_desktop.ui.layout.menus import RETREATS

CHOICES: dict[str, dict[Any, str]] = {
    "retreat": RETREATS,
    "scheme": {"shaft": "Shaft and orepasses", "decline": "Decline"},
    "grade_unit": {
        None: "As usual",
        "%": "%",
        "g/t": "g/t",
        "ct/t": "Carats a tonne",
        "cpht": "Carats per 100 t (cpht)",
    },
    "priced_per": {
        None: "As usual",
        "t": "Tonne",
        "lb": "Pound",
        "kg": "Kilogram",
        "oz": "Troy ounce",
        "g": "Gram",
        "ct": "Carat",
    },
    "periods_per_year": {1: "Year", 2: "Half-year", 4: "Quarter", 12: "Month"},
}

PLACEHOLDER_NOTE = (
    "Grey figures are placeholders. They stay marked until you replace or confirm them."
)


@dataclass(frozen=True)
class WizardField:
    """`value` raises `InputError` if what is typed cannot be used."""

    widget: QWidget
    value: Callable[[], Any]
    edited: SignalInstance


def unit_text(spec: Spec, currency: str, element: Element | None = None) -> str:
    grade, metal = (element.grade_unit, element.metal_unit) if element else ("", "")
    return "%" if spec.fraction else spec.unit.format(currency=currency, grade=grade, metal=metal)


def hint(spec: Spec, value: float) -> str:
    """What an empty box shows in grey: the figure that the mine gets if it stays empty.

    It can be typed back on any computer, which a doubtful 8,500 could not.
    """
    text = f"{value * (100 if spec.fraction else 1):z,.10g}"
    return text.replace(",", " ")


def make_field(key: str) -> WizardField:
    spec, default = specs(Blueprint)[key], Blueprint.model_fields[key].default
    if key in CHOICES:
        box = QComboBox()
        for value, text in CHOICES[key].items():
            box.addItem(text, value)
        return WizardField(box, box.currentData, box.currentIndexChanged)
    if isinstance(default, bool):
        check = QCheckBox()
        return WizardField(check, check.isChecked, check.toggled)
    if isinstance(default, int):
        count = NumberBox(1, spec.high or 1, default)
        return WizardField(count, partial(_count, count, spec), count.lineEdit().textChanged)
    line = QLineEdit()
    if isinstance(default, str):
        line.setText(default)
        return WizardField(line, line.text, line.textChanged)
    if default is not None:
        line.setText(f"{default * (100 if spec.fraction else 1):g}")
    return WizardField(line, partial(_number, line, spec, default is None), line.textChanged)


def _count(box: NumberBox, spec: Spec) -> int:
    try:
        return int(box.number())
    except NumberError as error:
        raise InputError(f"{spec.label}: {error}.") from None


def typed_figure(text: str, spec: Spec) -> float:
    """Of a box that may be left empty. Raises `InputError`."""
    try:
        return parse_typed(text, system_mark(), size_of(spec))
    except NumberError as error:
        raise InputError(f"{spec.label}: {error}.") from None


def _number(line: QLineEdit, spec: Spec, optional: bool) -> float | None:
    """Fractions are typed in per cent."""
    if not line.text().strip():
        if optional:
            return None
        raise InputError(f"{spec.label}: enter a number.")
    number = typed_figure(line.text(), spec)
    if spec.fraction and not 0 <= number <= 100:
        raise InputError(f"{spec.label}: enter a percentage from 0 to 100.")
    number = round(number / 100, 12) if spec.fraction else number
    if fault := number_fault(number, spec):
        raise InputError(f"{spec.label}: {fault}.")
    return number
