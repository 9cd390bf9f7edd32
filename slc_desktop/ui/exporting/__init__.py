"""File > Export."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication

from slc_desktop.files.disk import write_atomically as write_atomically
from slc_desktop.files.exports.child import model_from_child
from slc_desktop.files.exports.formats import (
    MODEL_FORMATS,
    handover_for,
    marked_model,
    schedule_files,
)
from slc_desktop.files.exports.handover import hand_over as hand_over
from slc_desktop.files.exports.handover import hand_over_rings
from slc_desktop.files.project_file import ProjectFile
from slc_desktop.mine.cells.labels import error_text
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.dialogs import ask, file_name
from slc_desktop.ui.common.file_dialogs import existing, write_files
from slc_desktop.ui.common.tasks import Cancelled, progress_dialog, run_task
from slc_desktop.ui.workbench.workbench import Command, Workbench


@dataclass(frozen=True)
class Export:
    id: str
    text: str
    kind: str
    suffix: str
    tip: str
    icon: str = ""


EXPORTS = (
    Export("excel", "&Excel Workbook…", "Excel workbook", ".xlsx",
           "Production, cash flow and charts, for finance", "workbook"),
    Export("pdf", "&PDF Report…", "PDF report", ".pdf",
           "Assumptions, layout, Gantt chart, plots and verification", "report"),
    Export("csv", "&CSV Tables…", "CSV tables", ".csv", "The workbook's tables, a file each"),
    Export("dxf", "&DXF for CAD…", "DXF drawing", ".dxf",
           "Units, development, drives and rings in world coordinates, with dates"),
    Export("project", "Microsoft Project &XML…", "Microsoft Project XML", ".xml",
           "Development and units as linked tasks"),
    Export("mps", "Model as &MPS…", "MPS model", ".mps", "The problem, for another solver"),
    Export("lp", "Model as &LP…", "LP model", ".lp", "The problem, for another solver"),
)  # fmt: skip
RING_EXPORTS = (
    Export("rings_excel", "Ring Schedule as &Workbook…", "Excel workbook", ".xlsx",
           "Tonnes and grade by step, the draw sheet, the flow and the reconciliation"),
    Export("rings_pdf", "&Ring Schedule as PDF…", "PDF report", ".pdf",
           "Plots, the flow, the reconciliation, the Gantt chart and a draw sheet"),
    Export("rings_csv", "Ring Sc&hedule as CSV…", "CSV tables", ".csv",
           "The ring workbook's tables, a file each"),
)  # fmt: skip

_Files = dict[Path, bytes]


def install(workbench: Workbench) -> None:
    for export in EXPORTS:
        model = export.suffix in MODEL_FORMATS
        workbench.add_command(
            Command(
                f"export.{export.id}",
                "File/Export",
                export.text,
                partial(_export, workbench, export),
                tip=export.tip,
                group="model" if model else "schedule",
                enabled=None if model else partial(_has_content, workbench, export),
                icon=export.icon,
            )
        )
    document = workbench.document
    for export in RING_EXPORTS:
        workbench.add_command(
            Command(
                f"export.{export.id}",
                "File/Export",
                export.text,
                partial(_export_rings, workbench, export),
                tip=export.tip,
                group="rings",
                enabled=lambda: document.ring_result is not None,
                visible=lambda: bool(document.project.drives),
            )
        )


def _has_content(workbench: Workbench, export: Export) -> bool:
    document = workbench.document
    return document.result is not None or (export.id == "dxf" and bool(document.project.drives))


def _export(workbench: Workbench, export: Export) -> None:
    document, model = workbench.document, export.suffix in MODEL_FORMATS
    # A solve may end while a dialog is open: what was confirmed is what is written.
    project, saved = document.project, document.saved()
    try:
        if model:
            require_valid(project)
        elif document.stale and not _wants_stale(workbench):
            return
        _write(
            workbench,
            export,
            project.name,
            partial(_make, workbench, saved, project, document.viewed),
        )
    except InputError as error:
        workbench.show_error("The export failed.", error_text(project, error))


def _export_rings(workbench: Workbench, export: Export) -> None:
    from slc_desktop.ui.exporting.sheet_dialog import SheetDialog

    document = workbench.document
    project, units, rings, stale = (
        document.project,
        document.result,
        document.ring_result,
        document.rings_stale,
    )
    if rings is None or (stale and not _wants_stale(workbench)):
        return
    saved = ProjectFile(project, ring_schedule=rings.schedule, ring_schedule_inputs=rings.project)
    if units and units.verified:
        saved = replace(saved, schedule=units.schedule, schedule_inputs=units.project)
    dialog = SheetDialog(workbench.window(), rings.accounts, document.step, export.suffix != ".pdf")
    accepted, step = dialog.exec(), dialog.step
    dialog.deleteLater()
    try:
        if accepted:
            make = partial(_make_rings, workbench, saved, step)
            _write(workbench, export, f"{project.name} ring schedule", make)
    except InputError as error:
        workbench.show_error("The export failed.", error_text(project, error))


def _write(
    workbench: Workbench, export: Export, stem: str, make: Callable[[Path, str], _Files | None]
) -> None:
    name, filters = file_name(stem) + export.suffix, f"{export.kind} (*{export.suffix})"
    if (path := workbench.ask_save_path(f"Export {export.kind}", filters, name)) is None:
        return
    files = make(path, f"Writing the {export.kind}")
    if not files or not _may_replace(workbench, [file for file in files if file != path]):
        return
    if write_files(workbench.window(), files):
        beside = f" and {len(files) - 1} files beside it" if len(files) > 1 else ""
        workbench.show_status(f"Exported {path}{beside}.")


def _wants_stale(workbench: Workbench) -> bool:
    text = "The export will show the earlier inputs and their schedule, and be marked as stale."
    title = "The inputs have changed since this schedule was solved."
    return ask(workbench.window(), title, text, "Export Anyway", "Cancel") != "Cancel"


def _may_replace(workbench: Workbench, paths: list[Path]) -> bool:
    taken = existing(workbench.window(), paths)
    if not taken:
        return taken is not None
    title, names = "These files will be replaced too.", "\n".join(path.name for path in taken)
    return ask(workbench.window(), title, names, "Replace", "Cancel") == "Replace"


def _make(
    workbench: Workbench, saved: ProjectFile, shown: Project, scenario: str, path: Path, title: str
) -> _Files | None:
    """`shown` is the project of the scenario, or the base. None if the user cancels."""
    parent, suffix = workbench.window(), path.suffix.lower()
    if suffix in MODEL_FORMATS:
        model = run_task(
            parent, title, lambda task: model_from_child(shown, suffix, task.cancelled)
        )
        return {path: marked_model(model, suffix, scenario)} if model else None
    if suffix == ".dxf" and saved.project.drives:
        from slc_desktop.ui.exporting.drawing import drawing_work

        work = drawing_work(workbench, saved, scenario)
        return run_task(parent, title, lambda task: {path: work(task.report)}) if work else None
    if suffix != ".pdf":
        return run_task(
            parent,
            title,
            lambda task: schedule_files(handover_for(saved, suffix, scenario), path, task.report),
        )
    from slc_desktop.ui.exporting.report import report_bytes

    handover = run_task(parent, title, lambda _: handover_for(saved, suffix, scenario))
    return _report(workbench, partial(report_bytes, handover), path, title) if handover else None


def _make_rings(
    workbench: Workbench, saved: ProjectFile, step: int | None, path: Path, title: str
) -> _Files | None:
    from slc_desktop.files.exports.rings import ring_files

    parent = workbench.window()
    if path.suffix.lower() != ".pdf":
        return run_task(parent, title, lambda _: ring_files(hand_over_rings(saved, step), path))
    from slc_desktop.ui.exporting.ring_report import ring_report_bytes

    if (handover := run_task(parent, title, lambda _: hand_over_rings(saved, step))) is None:
        return None
    return _report(workbench, partial(ring_report_bytes, handover), path, title)


def _report(
    workbench: Workbench, paint: Callable[[Callable[[int], None]], bytes], path: Path, title: str
) -> _Files | None:
    """The charts are widgets, so the report is painted on the window's thread, a page at a time."""
    progress = progress_dialog(workbench.window(), title)
    progress.show()

    def turned(page: int) -> None:
        progress.setLabelText(f"{title}: page {page}")
        QCoreApplication.processEvents()
        if progress.wasCanceled():
            raise Cancelled

    try:
        return {path: paint(turned)}
    except Cancelled:
        return None
    finally:
        progress.close()
        progress.deleteLater()
