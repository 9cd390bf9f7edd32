"""Turns an edit into one named undo step, or into the reason why it is refused."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QDockWidget, QInputDialog, QLabel

from slc_desktop import figures
from slc_desktop.mine.cells.labels import error_text
from slc_desktop.mine.edits import delete_rows, link_changes, rename
from slc_desktop.mine.edits.links import remove_links
from slc_desktop.mine.edits.units import delete_units
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.layout.state import LayoutState
from slc_desktop.ui.workbench.workbench import Workbench

Edit = Callable[[Project], Project]
NOUNS = {"areas": "area", "levels": "level", "units": "unit"}


class Editor(QObject):
    #: The text, and whether it is a refusal.
    said = Signal(str, bool)

    def __init__(self, workbench: Workbench, state: LayoutState) -> None:
        super().__init__(state)
        self.workbench, self.state, self.document = workbench, state, state.document

    @property
    def selected(self) -> frozenset[str]:
        return self.document.selection.units

    def of_selection(self, verb: str) -> str:
        """The name of a step: "Move MU4", "Move 3 units"."""
        names = self.selected
        return f"{verb} {min(names) if len(names) == 1 else figures.count(len(names), 'unit')}"

    def of_drives(self, verb: str) -> str:
        names = self.document.selection.drives
        return f"{verb} {min(names) if len(names) == 1 else figures.count(len(names), 'drive')}"

    def attempt(self, name: str, edit: Edit, select_new: bool = False) -> bool:
        old = self.document.project
        try:
            new = edit(old)
        except InputError as refusal:
            self.said.emit(error_text(old, refusal), True)
            return False
        self.document.apply(name, new)
        if self.document.project is old:
            return True
        said = ": ".join(filter(None, (name, link_changes(old, new)))) + "."
        if select_new:
            said += " Check the copied tonnes and grades, and the number of periods."
            self.document.select({u.id for u in new.units}.difference(u.id for u in old.units))
        self.said.emit(said, False)
        return True

    def show_properties(self) -> None:
        if dock := self.workbench.window().findChild(QDockWidget, "properties"):
            dock.show()
            dock.raise_()

    def delete_selection(self) -> None:
        links, selection = self.state.selected_links, self.document.selection
        if links:
            self.attempt(
                f"Remove {figures.count(len(links), 'link')}", lambda p: remove_links(p, links)
            )
        elif selection.units:
            self.attempt(self.of_selection("Delete"), lambda p: delete_units(p, selection.units))
        elif selection.drives:
            drives = self.document.project.drives
            rows = [row for row, drive in enumerate(drives) if drive.id in selection.drives]
            self.attempt(self.of_drives("Delete"), lambda p: delete_rows(p, "drives", rows))
        elif selection.headings:
            listed = self.document.project.development
            rows = [row for row, heading in enumerate(listed) if heading.key in selection.headings]
            name = f"Delete {figures.count(len(rows), 'heading')}"
            self.attempt(name, lambda p: delete_rows(p, "development", rows))

    def _rows(self, table: str, name: str) -> list[int]:
        return [n for n, row in enumerate(getattr(self.document.project, table)) if row.id == name]

    def remove(self, table: str, name: str) -> None:
        rows = self._rows(table, name)
        self.attempt(f"Remove {NOUNS[table]} {name}", lambda p: delete_rows(p, table, rows))

    def ask_rename(self, table: str, name: str) -> None:
        dialog = QInputDialog(self.workbench.window())
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(f"Rename {NOUNS[table]}")
        dialog.setLabelText(f"New name for {name}:")
        for label in dialog.findChildren(QLabel):
            label.setTextFormat(Qt.TextFormat.PlainText)
        dialog.setTextValue(name)
        dialog.textValueSelected.connect(lambda text: self._rename(table, name, text.strip()))
        dialog.open()

    def _rename(self, table: str, old: str, new: str) -> None:
        selected, rows = self.selected, self._rows(table, old)
        done = rows and self.attempt(
            f"Rename {old} to {new}", lambda p: rename(p, table, rows[0], new)
        )
        if done and table == "units" and old in selected:
            self.document.select(selected - {old} | {new})
