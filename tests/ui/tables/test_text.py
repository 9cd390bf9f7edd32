import pytest
from hypothesis import given
from hypothesis import strategies as st

from slc_desktop.files.imports.tables.cells import parsed
from slc_desktop.mine.cells.reading import Cell, fields, read, record_type, rows_of
from slc_desktop.mine.cells.writing import with_cells
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.project import TABLES, Project
from slc_desktop.ui.tables.sheets import SHEETS
from slc_desktop.ui.tables.text import exact, shown
from tests.exported import mine
from tests.mines import case

MINE = mine()
RECOVERY, ORE = (
    next(f for f in fields(MINE, "units") if f.key == k) for k in ("recovery", "ore_tonnes")
)
SHOWN = [table for sheet in SHEETS for table in sheet.tables]


def test_every_described_input_has_a_cell():
    assert set(TABLES) < set(SHOWN)
    for table in SHOWN:
        expected = {key for key, spec in specs(record_type(table)).items() if not spec.by_ring}
        if table == "project":
            expected -= {*SHOWN, "frozen", "scenarios", "references"}
        assert {field.path[0] for field in fields(MINE, table)} == expected


@pytest.mark.parametrize("project", [MINE, case("vein-18")])
@pytest.mark.parametrize("table", SHOWN)
def test_pasting_what_was_copied_changes_nothing(project: Project, table):
    rows = range(len(rows_of(project, table))) if table in TABLES else [None]
    cells = [Cell(table, row, field) for row in rows for field in fields(project, table)]
    texts = [exact(cell.field, read(project, cell), ",") for cell in cells]
    changes = [
        (c, parsed(project, c.field, text, ",")) for c, text in zip(cells, texts, strict=True)
    ]
    assert with_cells(project, changes) == project


@given(st.floats(0, 1), st.floats(0, 1e15), st.sampled_from(".,"))
def test_no_digit_is_lost_on_the_way(share, tonnes, mark):
    for field, value in ((RECOVERY, share), (ORE, tonnes)):
        assert parsed(MINE, field, exact(field, value, mark), mark) == value


def test_a_small_number_is_never_shown_as_zero():
    assert shown(ORE, 0.00004, 0) == "4e-05"
