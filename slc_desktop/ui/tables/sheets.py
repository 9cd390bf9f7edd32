"""The sheets of the Tables page: one for each table, and a few of settings."""

from dataclasses import dataclass

from slc_desktop.mine.inputs.project import TABLES


@dataclass(frozen=True)
class TableSheet:
    """`tables` are keys of the project file: one table of rows, or sections of settings."""

    title: str
    tables: tuple[str, ...]
    note: str
    #: What one row is called.
    noun: str = ""

    @property
    def has_rows(self) -> bool:
        return self.tables[0] in TABLES

    @property
    def of_rings(self) -> bool:
        return self.tables[0] in ("drives", "flow")


SHEETS = (
    TableSheet("Project", ("project", "calendar"), "The name, the money and the planning horizon."),
    TableSheet("Economics", ("economics", "tax"), "The costs of the mine as a whole, and its tax."),
    TableSheet(
        "Elements", ("elements",), "What is sold, and the grades the plant takes.", "element"
    ),
    TableSheet("Areas", ("areas",), "Parts of the mine along strike.", "area"),
    TableSheet("Levels", ("levels",), "From the top down.", "level"),
    TableSheet("Units", ("units",), "The ore that is scheduled.", "unit"),
    TableSheet(
        "Development",
        ("development",),
        "Lengths in italics are fixed. The others change when you edit the units.",
        "heading",
    ),
    TableSheet("Sequence", ("sequence",), "Each unit waits for the one before it.", "link"),
    TableSheet("Limits", ("limits",), "Capacities for one period."),
    TableSheet("Rules", ("rules",), "How units are drawn, and what is optimised."),
    TableSheet(
        "Stockpiles", ("stockpiles",), "Ore that waits between mine and plant.", "stockpile"
    ),
    TableSheet("Targets", ("targets",), "Tonnes to aim for, with a penalty for a miss.", "target"),
    TableSheet("Drives", ("drives",), "A unit with drives delivers the sum of its rings.", "drive"),
    TableSheet(
        "Flow, ring rules",
        ("flow", "ring_rules"),
        "How rock flows, and how rings are drawn.",
    ),
    TableSheet("Access kinds", ("development_kinds",), "The kinds of development.", "kind"),
    TableSheet(
        "Access links",
        ("development_links",),
        "Which kind waits for which. The built-in shaft scheme's own links are not listed.",
        "link",
    ),
    TableSheet("Design, survey", ("design", "survey"), "The orebody's shape and place on site."),
)


def sheet_of(table: str) -> TableSheet | None:
    return next((sheet for sheet in SHEETS if table in sheet.tables), None)
