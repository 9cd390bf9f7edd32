import csv

import pytest

from slc_desktop.files.imports.reading.settings import Reading
from slc_desktop.files.imports.tables.cells import parsed
from slc_desktop.files.imports.tables.importer import import_table
from slc_desktop.mine.cells.reading import Cell, fields, read, unit_of
from slc_desktop.mine.problems import InputError
from tests.mines import element, tiny, unit

REFUSED = "refused"
MINE = tiny(
    [unit("U", grades={"Cu": 1, "Au": 1}, pin="must_mine", earliest_start=2)],
    elements=[element(), element(id="Au", grade_unit="g/t")],
)


@pytest.mark.parametrize(
    ("table", "key", "text", "value"),
    [
        ("units", "ore_tonnes", "1 234,5", 1234.5),
        ("units", "ore_tonnes", '="12"', 12),
        ("units", "ore_tonnes", "5%", REFUSED),
        ("units", "ore_tonnes", "-5", REFUSED),
        ("units", "recovery", "85%", 0.85),
        ("units", "recovery", "185", REFUSED),
        ("units", "grades.Cu", "1.2%", 1.2),
        ("units", "grades.Au", "1.2%", REFUSED),
        ("units", "in_production", "Nein", False),
        ("units", "in_production", "perhaps", REFUSED),
        ("units", "pin", "Must-Mine", "must_mine"),
        ("units", "pin", "n/a", None),
        ("units", "earliest_start", "-", None),
        ("units", "earliest_start", "1.5", REFUSED),
        ("units", "ore_type", "none", "none"),
        ("units", "cost_per_tonne", "[1, 2, 3]", (1, 2, 3)),
        ("units", "cost_per_tonne", "1; 2", REFUSED),
        ("elements", "grade_unit", "ppm", "g/t"),
        ("elements", "head_grade.max", "2%; none; 3%", (2, None, 3)),
    ],
)
def test_a_typed_cell_reads_as_an_imported_one(tmp_path, table, key, text, value):
    cell = Cell(table, 0, next(field for field in fields(MINE, table) if field.key == key))
    path = tmp_path / "table.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["id", key], [getattr(MINE, table)[0].id, text]])

    def typed():
        return parsed(MINE, cell.field, text, unit=unit_of(MINE, cell))

    def imported():
        return read(import_table(MINE, path, table, Reading(), {}).project, cell)

    for reader, error in ((typed, ValueError), (imported, InputError)):
        if value == REFUSED:
            with pytest.raises(error):
                reader()
        else:
            assert reader() == value


def test_a_choice_of_numbers_is_not_matched_by_its_digits_alone():
    field = next(field for field in fields(MINE, "calendar") if field.key == "periods_per_year")
    assert parsed(MINE, field, "12") == 12
    with pytest.raises(ValueError, match="not one of"):
        parsed(MINE, field, "1.2")
