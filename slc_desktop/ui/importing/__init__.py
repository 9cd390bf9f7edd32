"""The commands that bring block models, tables and drawings in, and the inputs workbook out."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from slc_desktop.bundled import SAMPLES
from slc_desktop.files.disk import write_atomically as write_atomically
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.dialogs import file_name
from slc_desktop.ui.common.file_dialogs import existing as existing
from slc_desktop.ui.common.file_dialogs import write_files
from slc_desktop.ui.common.tasks import run_task
from slc_desktop.ui.workbench.workbench import Command, Workbench

TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls);;All files (*)"
BLOCK_FILES = (
    "Block models (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.dm *.omf *.gslib *.sgems *.out *.dat)"
    ";;All files (*)"
)
_WORKBOOKS = "Excel workbooks (*.xlsx)"
DRAWINGS = "DXF drawings (*.dxf);;All files (*)"


def install(workbench: Workbench) -> None:
    for command in (
        Command(
            "import.blocks",
            "File/Import",
            "&Block Model…",
            partial(import_blocks, workbench),
            tip="Make a new mine from a block model",
            group="blocks",
            needs_project=False,
            icon="blocks",
        ),
        Command(
            "import.refresh",
            "File/Import",
            "&Updated Block Model…",
            partial(import_blocks, workbench, refreshing=True),
            tip="Renew the tonnes and grades of units and rings, and keep everything else",
            group="blocks",
        ),
        Command(
            "import.sample",
            "File/Import",
            "&Sample Block Model",
            partial(import_blocks, workbench, path=SAMPLES / "invented-blocks.csv"),
            tip="The invented orebody of the tutorial",
            group="blocks",
            needs_project=False,
        ),
        Command(
            "import.table",
            "File/Import",
            "&Table…",
            partial(import_table, workbench),
            shortcut="Ctrl+I",
            tip="Update a table from a CSV or Excel file",
            group="tables",
        ),
        Command(
            "import.rings",
            "File/Import",
            "&Ring Table…",
            partial(import_table, workbench, table="drives"),
            tip="Bring in your own drives and rings, with a row for each ring",
            group="tables",
        ),
        Command(
            "import.workbook",
            "File/Import",
            "Inputs &Workbook…",
            partial(import_table, workbench, whole=True),
            tip="Replace all inputs by those of a workbook",
            group="tables",
            needs_project=False,
        ),
        Command(
            "import.references",
            "File/Import",
            "&References from CAD…",
            partial(import_drawing, workbench, drives=False),
            tip="Surfaces and strings from a DXF drawing, to see in 3D",
            group="drawings",
        ),
        Command(
            "import.drives",
            "File/Import",
            "&Drives from CAD…",
            partial(import_drawing, workbench, drives=True),
            tip="Centre lines from a DXF drawing become drives with rings",
            group="drawings",
        ),
        Command(
            "import.remove_references",
            "File/Import",
            "Re&move References…",
            partial(remove_references, workbench),
            tip="Take imported surfaces and strings out of the project",
            group="drawings",
            visible=lambda: bool(workbench.document.project.references),
        ),
        Command(
            "export.inputs",
            "File/Export",
            "&Inputs Workbook…",
            partial(export_inputs, workbench),
            tip="All inputs in one workbook, to edit in Excel and import again",
            group="inputs",
        ),
        Command(
            "export.ring_table",
            "File/Export",
            "Ring &Table…",
            partial(export_ring_table, workbench),
            tip="A row for each ring, to edit in Excel and import again",
            group="inputs",
            visible=lambda: bool(workbench.document.project.drives),
        ),
    ):
        workbench.add_command(command)


def import_blocks(workbench: Workbench, refreshing: bool = False, path: Path | None = None) -> None:
    from slc_desktop.ui.importing.block_wizard import BlockWizard

    if path := path or workbench.ask_open_path("Choose a block model", BLOCK_FILES):
        BlockWizard(workbench, path, refreshing).open()


def import_table(workbench: Workbench, whole: bool = False, table: str = "") -> None:
    from slc_desktop.ui.importing.table_dialog import TableDialog

    title = "Choose an inputs workbook" if whole else "Choose a table"
    if path := workbench.ask_open_path(title, _WORKBOOKS if whole else TABLE_FILES):
        TableDialog(workbench, path, whole, table).open()


def import_drawing(workbench: Workbench, drives: bool) -> None:
    from slc_desktop.ui.importing.drawing_dialog import DrawingDialog

    if path := workbench.ask_open_path("Choose a drawing", DRAWINGS):
        DrawingDialog(workbench, path, drives).open()


def remove_references(workbench: Workbench) -> None:
    from slc_desktop.ui.importing.drawing_dialog import RemoveReferencesDialog

    RemoveReferencesDialog(workbench).open()


def export_inputs(workbench: Workbench) -> None:
    from slc_desktop.files.imports.workbook.transfer import inputs_workbook_bytes

    project, title = workbench.document.project, "Export the inputs"
    path = workbench.ask_save_path(title, _WORKBOOKS, f"{file_name(project.name)} inputs.xlsx")
    if path is not None:
        _export(workbench, title, path, lambda: inputs_workbook_bytes(project))


def export_ring_table(workbench: Workbench) -> None:
    from slc_desktop.files.exports.rings import ring_table_bytes

    project, title = workbench.document.project, "Export the ring table"
    filters, name = f"CSV files (*.csv);;{_WORKBOOKS}", f"{file_name(project.name)} rings.csv"
    if path := workbench.ask_save_path(title, filters, name):
        _export(workbench, title, path, partial(ring_table_bytes, project, path.suffix))


def _export(workbench: Workbench, title: str, path: Path, content: Callable[[], bytes]) -> None:
    try:
        data = run_task(workbench.window(), title, lambda _: content())
        if data and write_files(workbench.window(), {path: data}):
            workbench.show_status(f"Exported {path.name}")
    except InputError as error:
        workbench.show_error("The inputs were not exported.", str(error))
