"""A ring schedule as a workbook or as CSV files. One that breaks a rule is never written."""

import io
from collections.abc import Iterator
from pathlib import Path

from slc_desktop import __version__
from slc_desktop.files.exports import tables
from slc_desktop.files.exports.csv_files import csv_bytes
from slc_desktop.files.exports.handover import STALE_MARK, RingHandover, printable
from slc_desktop.files.exports.tables import Table
from slc_desktop.files.imports.workbook.sheets import ring_sheet
from slc_desktop.files.imports.workbook.transfer import workbook_of
from slc_desktop.mine.flow.origin import flow_note, flow_standing
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.appraisal import npv_basis
from slc_desktop.schedule.cave_check import cave_verdict
from slc_desktop.schedule.rings import tables as rings
from slc_desktop.schedule.rings.schedule import RING_PROOF
from slc_desktop.schedule.tables import Column, Entry, texts

RING_FORMATS = (".xlsx", ".csv", ".pdf")
_BY_STEP = "By step"


def ring_files(handover: RingHandover, path: Path) -> dict[Path, bytes]:
    """The content of each file. Only CSV makes more than one."""
    found = list(_tables(handover))
    if path.suffix.lower() == ".xlsx":
        return {path: _workbook(found, handover.stale)}
    files = {}
    for table in found:
        name = "" if table.title == _BY_STEP else "-" + table.title.lower().replace(" ", "-")
        cells = [[column.title, *column.values] for column in table.columns]
        if handover.stale:
            cells.append(["Warning", *[STALE_MARK] * len(table)])
        files[path.with_stem(path.stem + name)] = csv_bytes(zip(*cells, strict=True))
    return files


def ring_table_bytes(project: Project, suffix: str) -> bytes:
    """The inputs with a row for each ring, as a workbook or else as CSV."""
    sheet = ring_sheet(project)
    if suffix.lower() == ".xlsx":
        return workbook_of([sheet])
    return csv_bytes([sheet.header, *sheet.rows])


def _tables(handover: RingHandover) -> Iterator[Table]:
    result, units = handover.result, handover.units.accounts if handover.units else None
    project, accounts = result.project, result.accounts
    lines: dict[str, Entry] = {
        "Project": handover.title,
        **({"Warning": handover.warning} if handover.stale else {}),
        f"NPV ({project.currency})": result.npv,
        "Mined, diluted (t)": float(accounts.mined.sum()),
        "Plant feed (t)": float(accounts.feed.sum()),
        "Verification": "All rules verified, independently of the optimiser.",
        "Cave check": cave_verdict(result.findings),
        **{finding.kind.value: printable(finding.text) for finding in result.findings},
        "Proof": RING_PROOF,
        "Flow": flow_note(project),
        "Ring rules": rings.ring_rules_text(project),
        "What is counted": npv_basis(project),
        **({"Unit schedule": rings.beside_units(accounts, units)} if units else {}),
        "Written by": f"SLC Desktop {__version__}",
    }
    values = Column("Value", "", list(lines.values()), "remark", "whole")
    yield Table("Summary", [texts("Ring schedule", lines), values])
    yield Table(_BY_STEP, rings.step_columns(accounts))
    sheet = rings.draw_sheet(accounts, handover.step)
    flow = texts("Flow", [flow_standing(project)] * len(sheet[0].values))
    yield Table("Draw sheet", [*sheet, flow], keys=2)
    yield Table("Drives", rings.drive_columns(accounts))
    if units:
        yield Table("Reconciliation", rings.reconciliation_columns(accounts, units))
    yield from tables.flow_tables(accounts)
    yield tables.production(accounts)
    yield tables.cash_flow(accounts)
    yield tables.development_by_period(accounts)


def _workbook(found: list[Table], stale: bool) -> bytes:
    import xlsxwriter

    from slc_desktop.files.exports.workbook import TableWriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        writer = TableWriter(book, STALE_MARK * stale)
        for table in (t for t in found if len(t) or t.title == "Draw sheet"):
            writer.table(table, {})
    return buffer.getvalue()
