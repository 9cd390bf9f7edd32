"""One change of a scenario, as a line of controls."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QToolButton, QWidget

from slc_desktop.files.imports.tables.cells import parsed
from slc_desktop.files.numbers import parse_typed
from slc_desktop.mine.cells.labels import spaced, with_kind_names
from slc_desktop.mine.cells.reading import Cell, CellField, column_unit, read, rows_of, unit_of
from slc_desktop.mine.inputs.project import TABLES, Project, row_name
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.planning.scenarios.overrides import SECTIONS, ScenarioChange, overridable
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.number_box import system_mark
from slc_desktop.ui.document.document import Selection
from slc_desktop.ui.importing.controls import Choice
from slc_desktop.ui.tables.text import choice_names, exact, shown

#: The title and the share of the width of each control.
COLUMNS = (("Table", 13), ("Input", 21), ("Of", 16), ("How", 12), ("Value", 12), ("Base", 21))
BUTTON_WIDTH = 26


class ChangeRow(QWidget):
    """A change that does not fit the project is shown as it is, until it is edited."""

    removed = Signal()

    def __init__(self, project: Project, selection: Selection, change: ScenarioChange) -> None:
        super().__init__()
        self._project, self._selection, self._original = project, selection, change
        self._fields: dict[str, CellField] = {}
        self._groups: list[tuple[str, ...]] = []
        override = change.override
        tables = {
            table: title
            for table, title in SECTIONS.items()
            if table not in TABLES or rows_of(project, table)
        }
        tables.setdefault(override.table, SECTIONS.get(override.table, override.table))
        self.table = Choice("Table", tables, self._choose_table)
        self.input = Choice("Input", {}, self._choose_input)
        self.rows = Choice("Of", {}, self._show_base)
        self.how = Choice("How", {}, self._offer_values)
        self._held: object = None
        self.value = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.value.setAccessibleName("Value")
        self.value.setCompleter(None)  # type: ignore[arg-type]
        self.base = plain_label(role="muted")
        self.remove = QToolButton(autoRaise=True)
        self.remove.setText("×")
        self.remove.setToolTip("Remove this change")
        self.remove.setFixedWidth(BUTTON_WIDTH)
        self.remove.clicked.connect(self.removed)
        line = line_of(self, self.table, self.input, self.rows, self.how, self.value, self.base)
        line.addWidget(self.remove)
        self.table.choose(override.table)
        self._offer_inputs(change)
        self._offer_ways("set" if override.scale is None else "scale")
        self.value.setEditText(self._text_of(override))
        self._untouched = self._state()

    @property
    def _field(self) -> CellField | None:
        return self._fields.get(self.input.currentData())

    def _state(self) -> tuple[str, ...]:
        boxes = (self.table, self.input, self.rows, self.how, self.value)
        return tuple(box.currentText() for box in boxes)

    def _text_of(self, override: Override) -> str:
        if override.scale is not None:
            return f"{(override.scale - 1) * 100:+.10g}%"
        field, value = self._field, override.value
        if isinstance(value, float) and field and field.kind == "integer":
            return f"{value:g}"
        if field is None or (field.numeric and isinstance(value, str)):
            return "" if value is None else str(value)
        return exact(field, value)

    def _choose_table(self) -> None:
        self._offer_inputs(None)
        self._choose_input()

    def _choose_input(self) -> None:
        self._offer_ways("scale" if self._field and self._field.kind == "number" else "set")

    def _offer_inputs(self, change: ScenarioChange | None) -> None:
        table, key = self.table.currentData(), change.override.field if change else None
        self._fields = overridable(self._project, table)
        labels = {name: field.spec.label for name, field in self._fields.items()}
        self.input.offer(
            labels if key is None or key in labels else labels | {key: spaced(key)}, key
        )
        names = [row_name(row) for row in rows_of(self._project, table)] if table in TABLES else []
        groups: dict[tuple[str, ...], str] = {(): "All" if table in TABLES else ""}
        chosen = {
            "units": self._selection.units,
            "development": set(map(str, self._selection.headings)),
        }.get(table, ())
        if len(chosen) > 1:
            groups[tuple(name for name in names if name in chosen)] = (
                f"The {len(chosen):,} selected"
            )
        if change and change.rows:
            groups.setdefault(change.rows, change.row_names)
        groups |= {(name,): name for name in names}
        self._groups = list(groups)
        wanted = self._groups.index(change.rows) if change else 0
        titles = (with_kind_names(self._project, text) for text in groups.values())
        self.rows.offer(dict(enumerate(titles)), wanted)
        self.rows.setEnabled(len(groups) > 1)

    def _offer_ways(self, way: str) -> None:
        ways = {"scale": "Change by", "set": "Set to"}
        if self._field and not self._field.numeric and way == "set":
            del ways["scale"]
        self.how.offer(ways, way)
        self._offer_values()

    def _offer_values(self) -> None:
        field = self._field
        self.value.clear()
        if self.how.currentData() == "scale":
            self.value.addItems(["-20%", "-10%", "+10%", "+20%"])
        elif field:
            flags = ["Yes", "No"] if field.kind == "flag" else []
            self.value.addItems(flags or choice_names(self._project, field))
        self.value.setEditText("")
        self._show_base()

    def _show_base(self) -> None:
        project, field, table = self._project, self._field, self.table.currentData()
        places: list[int | None] = [None]
        if table in TABLES:
            wanted = set(self._groups[self.rows.currentIndex()])
            listed = enumerate(rows_of(project, table))
            places = [n for n, row in listed if not wanted or row_name(row) in wanted]
        if field is None or not places:
            self.base.setText("Not in the project")
            return
        values = {read(project, Cell(table, place, field)) for place in places}
        self._held = next(iter(values)) if len(values) == 1 else None
        unit = unit_of(project, Cell(table, places[0], field))
        if table == "elements" and len(places) > 1:
            unit = column_unit(project, field)
        text = shown(field, next(iter(values))) or "none"
        if len(values) > 1:
            plain = field.numeric and all(isinstance(value, float | int) for value in values)
            text = shown(field, tuple(values)) if plain else "mixed"
        self.base.setText(f"{text} ({unit})" if unit else text)

    def change(self) -> ScenarioChange:
        """Raises `ValueError` with the reason, written for the user."""
        if self._state() == self._untouched:
            return self._original
        table, key, text = (
            self.table.currentData(),
            self.input.currentData(),
            self.value.currentText(),
        )
        if self._field is None:
            raise ValueError(f"The project has no input '{key}'.")
        try:
            if self.how.currentData() == "scale":
                if not text.strip():
                    raise ValueError("give a percentage, such as -10%")
                scale = round(1 + parse_typed(text, system_mark(), "small") / 100, 12)
                override = Override(table=table, field=key, scale=scale)
            elif not (text.strip() or self._field.may_be_empty):
                raise ValueError("a value is needed")
            else:
                value = parsed(
                    self._project, self._field, text, system=system_mark(), held=self._held
                )
                override = Override(table=table, field=key, value=value)
        except ValueError as error:
            raise ValueError(f"{self.input.currentText()}: {error}.") from error
        return ScenarioChange(override, self._groups[self.rows.currentIndex()])


def line_of(parent: QWidget, *widgets: QWidget) -> QHBoxLayout:
    """Each widget gets its column's share of the width, whatever it holds."""
    line = QHBoxLayout(parent)
    line.setContentsMargins(0, 0, 0, 0)
    line.setAlignment(Qt.AlignmentFlag.AlignTop)
    for widget, (_, share) in zip(widgets, COLUMNS, strict=True):
        policy = widget.sizePolicy()
        policy.setHorizontalPolicy(policy.Policy.Ignored)
        widget.setSizePolicy(policy)
        line.addWidget(widget, share)
    return line
