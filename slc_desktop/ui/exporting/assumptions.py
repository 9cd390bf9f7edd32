"""The report's section on the inputs."""

from collections.abc import Sequence
from typing import Any

from slc_desktop import figures
from slc_desktop.files.exports.summary import commitments
from slc_desktop.mine.cells.reading import Cell, CellField, column_unit, fields, read, unit_of
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.appraisal import left_behind
from slc_desktop.ui.exporting.pages import PageWriter, Printed, table_opening
from slc_desktop.ui.tables.text import shown, titled

_MOST_PINS = 200
_PINS = ("id", "pin", "earliest_start", "latest_start")


def write_assumptions(paper: PageWriter, accounts: Accounts) -> None:
    project = accounts.project
    paper.heading("Assumptions", needs=300)
    paper.pairs(_settings(project, ("project", "calendar", "rules")))
    paper.pairs(_settings(project, ("economics", "tax") if project.tax.rate else ("economics",)))
    _write_rows(paper, project, "elements")
    paper.heading("Ore and development")
    paper.pairs(_reserves(accounts))
    if limits := _settings(project, ("limits",)):
        paper.heading(f"Limits, each {project.calendar.noun}")
        paper.pairs(limits)
    for table in ("stockpiles", "targets"):
        if getattr(project, table):
            paper.heading(table.capitalize(), table_opening(len(getattr(project, table))))
            _write_rows(paper, project, table)
    _write_varying(paper, project)
    _write_pins(paper, project)


def _settings(project: Project, tables: Sequence[str]) -> list[tuple[str, str]]:
    cells = [Cell(table, None, field) for table in tables for field in fields(project, table)]
    return [
        (titled(cell.field, cell.field.spec.unit), shown(cell.field, value))
        for cell in cells
        if (value := read(project, cell)) is not None
        and cell.field.key not in ("name", "notes")
        and (cell.field.key != "start_period" or value != 1)
        and (cell.field.path[-1] != "min" or value != 0)
    ]


def _column(project: Project, field: CellField, rows: Sequence[Any]) -> Printed:
    texts = [shown(field, field.of(row)) for row in rows]
    return Printed(titled(field, column_unit(project, field)), texts, field.numeric)


def _write_rows(paper: PageWriter, project: Project, table: str) -> None:
    columns = []
    for field in fields(project, table):
        rows = getattr(project, table)
        column = _column(project, field, rows)
        units = [unit_of(project, Cell(table, row, field)) for row in range(len(rows))]
        if len(set(units)) > 1:
            texts = [
                text if field.of(row) is None else f"{text} {unit}"
                for text, row, unit in zip(column.texts, rows, units, strict=True)
            ]
            column = Printed(field.spec.label, texts)
        columns.append(column)
    paper.table(columns)


def _range(field: CellField, rows: Sequence[Any]) -> str:
    values = [field.of(row) for row in rows]
    every = {item for value in values for item in (value if isinstance(value, tuple) else [value])}
    every.discard(None)
    return shown(field, tuple(every) if len(every) > 1 else next(iter(every), None))


def _reserves(accounts: Accounts) -> list[tuple[str, str]]:
    project = accounts.project
    units, delivery = project.units, Delivery(project)
    ore = float(delivery.ore.sum())
    counts = f"{len(units):,}, {len(project.areas):,}, {len(project.levels):,}"
    pairs = [("Units, areas, levels", counts), ("Ore in situ (t)", figures.number(ore))]
    for element, content in zip(
        project.elements, delivery.in_situ_grades @ delivery.ore, strict=True
    ):
        label = f"{element.id} mean grade in situ ({element.grade_unit})"
        pairs.append((label, figures.number(content / ore if ore else None, 3)))
    # What is mined and what is left behind add up to this.
    whole = accounts.mined.sum() + left_behind(accounts).sum()
    pairs.append(("Still to be mined, diluted (t)", figures.number(whole)))
    typed: tuple[str, ...] = () if delivery.has_drives.all() else ("dilution", "recovery")
    if project.drives:
        rings = sum(len(drive.tonnes) for drive in project.drives)
        pairs.append(("Drives, rings", f"{len(project.drives):,}, {rings:,}"))
        for field in fields(project, "flow"):
            if field.numeric and not field.spec.descriptive:
                pairs.append((titled(field, field.spec.unit), _range(field, [project.flow])))
    for table, title, keys in (
        ("units", "Unit", (*typed, "cost_per_tonne")),
        ("development", "Development", ("cost_per_metre",)),
        ("areas", "Area", ("max_active",)),
        ("levels", "Level", ("max_active",)),
    ):
        for field in fields(project, table):
            if field.key in keys and (rows := getattr(project, table)):
                label = titled(field, field.spec.unit)
                pairs.append((f"{title} {label[0].lower()}{label[1:]}", _range(field, rows)))
    pairs.append(("Development (m)", figures.number(sum(h.length for h in project.development))))
    return pairs + [
        (f"{line.label} ({line.unit})", figures.number(float(line.value or 0)))
        for line in commitments(accounts)
    ]


def _write_varying(paper: PageWriter, project: Project) -> None:
    """Prices, limits and the like, which the tables above give only as a range."""
    sections = ("economics", "limits")
    cells = [Cell(table, None, field) for table in sections for field in fields(project, table)]
    for table in ("elements", "stockpiles", "targets"):
        rows = range(len(getattr(project, table)))
        cells += [Cell(table, row, field) for row in rows for field in fields(project, table)]
    columns = []
    for cell in cells:
        if isinstance(values := read(project, cell), tuple):
            title = titled(cell.field, unit_of(project, cell))
            name = "" if cell.row is None else f"{getattr(project, cell.table)[cell.row].id}: "
            columns.append(Printed(name + title, [shown(cell.field, value) for value in values]))
    if columns:
        calendar = project.calendar
        labels = [calendar.label(period) for period in range(calendar.periods)]
        paper.heading("Assumptions that vary by period", needs=table_opening(calendar.periods))
        paper.table([Printed(calendar.noun.capitalize(), labels, numeric=False), *columns])


def _write_pins(paper: PageWriter, project: Project) -> None:
    pinned = [u for u in project.units if u.pin or u.earliest_start or u.latest_start]
    if not pinned:
        return
    paper.heading("Pins", needs=table_opening(len(pinned)))
    wanted = (field for field in fields(project, "units") if field.key in _PINS)
    paper.table([_column(project, field, pinned[:_MOST_PINS]) for field in wanted])
    if len(pinned) > _MOST_PINS:
        paper.paragraph(f"The workbook lists all {len(pinned):,} pinned units.")
