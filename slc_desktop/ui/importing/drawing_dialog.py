"""Importing a DXF drawing as references or as drives, and removing references again."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from slc_desktop.files.imports.cad.importer import DrawingImport, import_drives, import_references
from slc_desktop.files.imports.cad.reader import Drawing, read_drawing
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.importing.controls import Remarks
from slc_desktop.ui.importing.frame import ImportDialog
from slc_desktop.ui.workbench.workbench import Workbench

_TICKED, _CLEAR = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class TickList(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)

    def offer(self, texts: Iterable[str], ticked: bool) -> None:
        for text in texts:
            item = QListWidgetItem(text)
            item.setCheckState(_TICKED if ticked else _CLEAR)
            self.addItem(item)

    def ticked(self) -> list[int]:
        return [row for row in range(self.count()) if self.item(row).checkState() == _TICKED]


class DrawingDialog(ImportDialog):
    def __init__(self, workbench: Workbench, path: Path, drives: bool) -> None:
        title = "Import drives from CAD" if drives else "Import references from CAD"
        super().__init__(workbench.window(), title, QSize(900, 560))
        self._workbench, self._drives = workbench, drives
        self._project = workbench.document.project
        self._imported: DrawingImport | None = None
        self.heading.setText(path.name)
        self.caption.setText(
            "Each line becomes a drive. The lines replace the drives of their own levels."
            if drives
            else "Each layer becomes a reference in the 3D view. No schedule depends on it."
        )
        self.layers, self.remarks = TickList("Layers"), Remarks(10)
        self.summary = plain_label(role="heading", wrap=True)
        self.body.addWidget(plain_label("Layers", "heading"))
        self.body.addWidget(self.layers, 1)
        self.body.addWidget(self.summary)
        self.body.addWidget(self.remarks)
        self.layers.itemChanged.connect(self._follow)
        self.proceed.setText("&Import")
        self.proceed.clicked.connect(self._apply)
        self.live.failed.connect(self._refuse)
        self.live.busy_changed.connect(self._enable)

        def read(report: Report) -> tuple[Drawing, dict[str, str]]:
            drawing = read_drawing(path, report)
            useful = {n: own for n, own in drawing.layers.items() if own.centre_lines or not drives}
            return drawing, {name: f"{name}  ·  {own.describe()}" for name, own in useful.items()}

        self.live.request(read, lambda answer: self._list(*answer))

    def _list(self, drawing: Drawing, texts: dict[str, str]) -> None:
        self._drawing, self._names = drawing, list(texts)
        self.layers.offer(texts.values(), ticked=True)
        self._follow()

    def _follow(self) -> None:
        self._imported, names = None, self._names
        take = import_drives if self._drives else import_references
        if chosen := [names[row] for row in self.layers.ticked()]:
            self.live.request(lambda _: take(self._project, self._drawing, chosen), self._show)
        else:
            self.live.drop()
            self._refuse("Tick a layer." if names else "The drawing has no line for a drive.")
        self._enable()

    def _show(self, imported: DrawingImport) -> None:
        self._imported = imported
        self.summary.setText(imported.summary)
        self.remarks.show_notes(imported.notes)

    def _refuse(self, text: str) -> None:
        self.summary.setText("Nothing can be imported yet.")
        self.remarks.show_error(text)

    def _enable(self) -> None:
        imported = self._imported
        self.proceed.setEnabled(imported is not None and imported.project != self._project)

    def _apply(self) -> None:
        if imported := self._imported:
            what = "drives" if self._drives else "references"
            self._workbench.document.apply(f"Import {what}", imported.project)
            self._workbench.show_status(imported.summary)
            self.accept()


class RemoveReferencesDialog(ImportDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench.window(), "Remove references", QSize(520, 380))
        self._document = workbench.document
        self.heading.setText("References")
        self.caption.setText("Tick those to remove. Undo brings them back.")
        self.names = TickList("References")
        names = [reference.name for reference in self._document.project.references]
        self.names.offer(names, ticked=False)
        self.names.itemChanged.connect(lambda: self.proceed.setEnabled(bool(self.names.ticked())))
        self.body.addWidget(self.names)
        self.proceed.setText("&Remove")
        self.proceed.setEnabled(False)
        self.proceed.clicked.connect(self._apply)

    def _apply(self) -> None:
        project, gone = self._document.project, self.names.ticked()
        kept = tuple(own for row, own in enumerate(project.references) if row not in gone)
        self._document.apply("Remove references", project.model_copy(update={"references": kept}))
        self.accept()
