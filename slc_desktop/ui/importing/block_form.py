"""The form in which the user confirms what each column of a block model holds."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial

from PySide6.QtWidgets import QLineEdit, QPushButton

from slc_desktop.files.imports.blocks.block_file import Triple
from slc_desktop.files.imports.blocks.columns import HIGHS, LOWS, BlockColumns, grade_column
from slc_desktop.mine.blocks.deposit import GradeColumn
from slc_desktop.mine.inputs.fields import Spec
from slc_desktop.mine.inputs.rows import Element
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.importing.controls import Choice, Form, NumberEdit, options, side_by_side

_TRIPLES = {
    "Centroid": ("x", "y", "z"),
    "or index": ("i", "j", "k"),
    "or lower bound": LOWS,
    "Size": ("dx", "dy", "dz"),
    "or upper bound": HIGHS,
}
_REPEATS = {None: "Detect", "once": "Count each place once", "add": "Add them up"}
_STRAYS = {False: "Count them", True: "Leave them out"}
_AMOUNTS = {
    "tonnes": ("Tonnes", ("t", "kt", "Mt", "st")),
    "density": ("or density", ("t/m3", "kg/m3", "lb/ft3", "st/ft3", "ft3/st", "m3/t")),
    "volume": ("Volume", ("m3", "ft3")),
    "fill": ("Fill fraction", ("fraction", "%")),
}
_GRADE_UNITS = ("%", "g/t", "ppb", "oz/st", "ct/t", "cpht", "fraction")
_NO_COLUMN = options("–", ())


class GradeRow:
    def __init__(self, known: Sequence[Element], changed: Callable[[], object]) -> None:
        self._known, self._changed = known, changed
        self.column = Choice("Grade column", _NO_COLUMN, self._picked)
        self.element = QLineEdit(placeholderText="Element")
        self.element.setAccessibleName("Element")
        self.element.textEdited.connect(lambda _: changed())
        self.unit = Choice("Grade unit", {}, changed)
        self.widget = side_by_side(self.column, self.element, self.unit, stretches=(3, 2, 2))

    def _picked(self) -> None:
        self.guess()
        self._changed()

    def guess(self) -> None:
        units: dict[str | None, str] = {unit: unit for unit in _GRADE_UNITS}
        column = self.column.currentData()
        try:
            grade = grade_column(column, known=self._known) if column else None
        except InputError:
            self.element.setText(grade_column(column, None, "%", self._known).element)
            self.unit.offer({None: "?", **units})
            return
        self.element.setText(grade.element if grade else "")
        if grade and grade.scale != 1:
            self.unit.offer({None: "Header's", **units})
        else:
            self.unit.offer(units, grade and grade.unit)

    def grade(self) -> GradeColumn:
        unit = self.unit.currentData() or ""
        return grade_column(self.column.currentData(), self.element.text().strip(), unit)


class BlockForm(Form):
    def __init__(self, known: Sequence[Element], changed: Callable[[], object]) -> None:
        super().__init__(430)
        self._known, self._changed = known, changed
        self._headers = _NO_COLUMN
        # The guesses that the user has not touched.
        self._guesses: dict[str, str] = {}
        self.roles: dict[str, Choice] = {}
        self.units: dict[str, Choice] = {}
        self.grades: list[GradeRow] = []
        self.add_heading("Grades")
        self._more = QPushButton("Add a grade", autoDefault=False)
        self._more.clicked.connect(lambda: self._add_grade(None))
        self.rows.addRow("", self._more)
        self.missing = NumberEdit(Spec("Code for no value"), changed, "Detect: -99, -999, NaN…")
        self.rows.addRow("No value", self.missing)
        self._add_weight()
        self._add_places()

    def _add_weight(self) -> None:
        self.add_heading("Weight")
        density = Spec("Density", help="For the blocks that have none in the file.", positive=True)
        self.density = NumberEdit(density, self._changed, "t/m³")
        for role, (label, units) in _AMOUNTS.items():
            self.roles[role] = Choice(label, _NO_COLUMN, partial(self._picked, role))
            offered = options("Detect", units)
            self.units[role] = Choice(f"Unit of {role}", offered, self._changed)
            self.rows.addRow(
                label, side_by_side(self.roles[role], self.units[role], stretches=(5, 2))
            )
            if role == "density":
                self.rows.addRow("or one density", self.density)

    def _add_places(self) -> None:
        self.add_heading("Blocks (x, y, z)")
        for label, roles in _TRIPLES.items():
            for role in roles:
                self.roles[role] = Choice(
                    f"{label} {role}", _NO_COLUMN, partial(self._picked, role)
                )
            self.rows.addRow(label, side_by_side(*(self.roles[role] for role in roles)))
        size = Spec("Block size", help="A negative height counts the levels downward.", low=None)
        self.sizes = self._add_triple("or one size", size, "Detect")
        origin = Spec("Origin", help="The centroid of block 0, 0, 0, if the file has indices.")
        self.origin = self._add_triple("Index origin", origin, "")
        self.lengths = Choice("Lengths", {False: "Metres", True: "Feet"}, self._changed)
        self.rows.addRow("Lengths in", self.lengths)
        rotation = Spec("Rotation", help="The azimuth of the blocks' x axis: 90 if not rotated.")
        self.rotation = NumberEdit(rotation, self._changed, "Detect")
        self.rows.addRow("Azimuth of x (°)", self.rotation)
        self.repeats = Choice("Rows at one place", _REPEATS, self._changed)
        self.rows.addRow("Rows at one place", self.repeats)
        self.strays = Choice("Stray blocks", _STRAYS, self._changed)
        self.rows.addRow("Stray blocks", self.strays)

    def _add_triple(self, label: str, spec: Spec, empty: str) -> list[NumberEdit]:
        edits = [NumberEdit(spec, self._changed, empty) for _ in range(3)]
        self.rows.addRow(label, side_by_side(*edits))
        return edits

    def _picked(self, role: str) -> None:
        """An axis is placed in one way: by a centroid, an index or a lower bound."""
        self._guesses.pop(role, None)
        for ways in zip("xyz", "ijk", LOWS, strict=True):
            if role in ways and self.roles[role].currentData():
                for other in set(ways) - {role}:
                    self._guesses.pop(other, None)
                    self.roles[other].choose(None)
        self._changed()

    def show_set_aside(self, roles: Collection[str]) -> None:
        """A guess that the file contradicts is not shown as chosen. Choosing it confirms it."""
        for role, column in self._guesses.items():
            self.roles[role].choose(None if role in roles else column)

    def _add_grade(self, column: str | None) -> None:
        row = GradeRow(self._known, self._changed)
        row.column.offer(self._headers, column)
        row.guess()
        label = "Also" if self.grades else "Grade"
        self.grades.append(row)
        self.rows.insertRow(len(self.grades), label, row.widget)

    def offer(
        self, headers: Sequence[str], roles: Mapping[str, str], grades: Sequence[str], feet: bool
    ) -> None:
        self._headers, self._guesses = options("–", headers), dict(roles)
        for role, choice in self.roles.items():
            choice.offer(self._headers, roles.get(role))
        while self.grades:
            self.rows.removeRow(self.grades.pop().widget)
        for column in grades[:8] or [""]:
            self._add_grade(column)
        self.lengths.choose(feet)

    def chosen(self) -> tuple[BlockColumns, list[GradeColumn]]:
        grades = [row.grade() for row in self.grades if row.column.currentData()]
        # A column that the user takes for a grade is no longer a guess at something else.
        for role, column in list(self._guesses.items()):
            if column in [grade.column for grade in grades]:
                self.roles[role].choose(None)
                del self._guesses[role]
        roles = {role: box.currentData() for role, box in self.roles.items() if box.currentData()}
        roles |= self._guesses
        units = {
            roles[role]: box.currentData()
            for role, box in self.units.items()
            if role in roles and box.currentData()
        }
        self.density.setEnabled("tonnes" in self._guesses or "tonnes" not in roles)
        columns = BlockColumns(
            roles,
            [grade.column for grade in grades],
            units,
            self.density.optional() if self.density.isEnabled() else None,
            _triple(self.sizes),
            _triple(self.origin),
            self.lengths.currentData(),
            self.missing.optional(),
            self.rotation.optional(),
            self.repeats.currentData(),
            self.strays.currentData(),
            frozenset(self._guesses),
        )
        return columns, grades


def _triple(edits: Sequence[NumberEdit]) -> Triple | None:
    if not any(edit.text().strip() for edit in edits):
        return None
    x, y, z = (edit.value() for edit in edits)
    return x, y, z
