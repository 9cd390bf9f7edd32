"""A ring schedule as a workbook or as CSV files. One that breaks a rule is never written."""

import io
from collections.abc import Iterator
from pathlib import Path

from slc_desktop import __version__
from slc_desktop.files.exports import tables
from slc_desktop.files.exports.csv_files import csv_bytes
from slc_desktop.files.exports.handover import printable, refuse_broken
from slc_desktop.files.exports.tables import Table
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.appraisal import npv_basis
from slc_desktop.schedule.rings import tables as rings
from slc_desktop.schedule.rings.schedule import RING_PROOF
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.schedule.tables import Column, Entry, texts

RING_FORMATS = (".xlsx", ".csv")
_BY_STEP = "By step"


def ring_files(
    result: RingResult, path: Path, units: Accounts | None = None, step: int | None = None
) -> dict[Path, bytes]:
    """The content of each file. The draw sheet is for one `step`, from 0, or else for all.

    `units` are the accounts of the unit schedule to reconcile to.
    """
    refuse_broken(result.violations)
    found = list(_tables(result, units, step))
    if path.suffix.lower() == ".xlsx":
        return {path: _workbook(found)}
    files = {}
    for table in found:
        name = "" if table.title == _BY_STEP else "-" + table.title.lower().replace(" ", "-")
        cells = [[column.title, *column.values] for column in table.columns]
        files[path.with_stem(path.stem + name)] = csv_bytes(zip(*cells, strict=True))
    return files


def _tables(result: RingResult, units: Accounts | None, step: int | None) -> Iterator[Table]:
    project, accounts = result.project, result.accounts
    lines: dict[str, Entry] = {
        "Project": printable(project.name),
        f"NPV ({project.currency})": result.npv,
        "Mined (t)": float(accounts.mined.sum()),
        "Plant feed (t)": float(accounts.feed.sum()),
        "Verification": "All rules verified, independently of the optimiser.",
        "Proof": RING_PROOF,
        "What is counted": npv_basis(project),
        **({"Unit schedule": rings.beside_units(accounts, units)} if units else {}),
        "Written by": f"SLC Desktop {__version__}",
    }
    values = Column("Value", "", list(lines.values()), "remark", "whole")
    yield Table("Summary", [texts("Ring schedule", lines), values])
    yield Table(_BY_STEP, rings.step_columns(accounts))
    yield Table("Draw sheet", rings.draw_sheet(accounts, step), keys=2)
    yield Table("Drives", rings.drive_columns(accounts))
    if units:
        yield Table("Reconciliation", rings.reconciliation_columns(accounts, units))
    yield tables.production(accounts)
    yield tables.cash_flow(accounts)
    yield tables.development_by_period(accounts)


def _workbook(found: list[Table]) -> bytes:
    import xlsxwriter

    from slc_desktop.files.exports.workbook import TableWriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        writer = TableWriter(book)
        for table in filter(len, found):
            writer.table(table, {})
    return buffer.getvalue()
