import pytest

from slc_desktop.files.imports.tables.importer import import_table
from slc_desktop.mine.problems import InputError
from tests.mines import element, tiny, unit

OUNCE = 31.1034768


@pytest.fixture
def imported(tmp_path):
    def run(table, text, **own):
        project = tiny([unit("P", grades={"X": 2})], elements=[element(id="X", **own)])
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return import_table(project, tmp_path / "table.csv", table)

    return run


@pytest.mark.parametrize(
    ("own", "text", "price"),
    [
        ({"grade_unit": "g/t", "priced_per": "oz"}, "id,price (USD/oz)\nX,2000", 2000),
        ({"grade_unit": "g/t", "priced_per": "oz"}, "id,price\nX,2000", 2000),
        ({"grade_unit": "g/t", "priced_per": "oz"}, "id,price (USD/g)\nX,1", OUNCE),
        ({"grade_unit": "g/t"}, "id,price ($/troy oz)\nX,2000", 2000 / OUNCE),
        ({"grade_unit": "g/t"}, "id,price (USD/oz),priced per\nX,2000,Ounce", 2000),
        ({"grade_unit": "g/t"}, "id,priced per\nX,oz", 100 * OUNCE),
        ({"priced_per": "lb"}, "id,price (c/lb)\nX,410", 4.1),
        ({"grade_unit": "cpht"}, "id,price (USD/carat)\nX,90", 90),
    ],
)
def test_a_price_comes_in_the_unit_that_the_element_is_priced_in(imported, own, text, price):
    assert imported("elements", text, **own).project.elements[0].price == pytest.approx(price)


def test_a_conversion_is_told(imported):
    found = imported("elements", "id,grade unit\nX,g/t")
    assert found.project.units[0].grades == {"X": 20_000}
    assert "The grades of X were converted: 1 % is 10,000 g/t." in found.notes


def test_diamond_grades_are_converted(imported):
    found = imported("units", "id,X (ct/t)\nP,0.45", grade_unit="cpht")
    assert found.project.units[0].grades == {"X": 45}


def test_money_in_millions_is_not_read_as_units(imported):
    text = "key,unit,value\neconomics.capital,{},2.5"
    assert imported("settings", text.format("USD M")).project.economics.capital == 2.5e6
    for wrong in ("USD million", "EUR", "USD/t"):
        with pytest.raises(InputError):
            imported("settings", text.format(wrong))
