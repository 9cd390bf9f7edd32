import csv
import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest

from slc_desktop.files.exports.csv_files import csv_files
from slc_desktop.files.exports.handover import hand_over
from slc_desktop.files.exports.workbook import workbook_bytes
from slc_desktop.files.imports.workbook.transfer import import_workbook
from slc_desktop.files.project_file import ProjectFile
from tests.exported import CASH, FORMULA, PENALTIES, RICH, current, mine, present_value, stale
from tests.mines import element
from tests.taxed import taxed_result


@pytest.fixture(scope="module")
def data():
    return workbook_bytes(hand_over(current()))


@pytest.fixture(scope="module")
def book(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def columns(sheet):
    return {title: list(values[:-2]) for title, *values in sheet.iter_cols(values_only=True)}


def newton_irr(cash, rate):
    for _ in range(20):
        terms = [c / (1 + rate) ** t for t, c in enumerate(cash)]
        rate += (1 + rate) * sum(terms) / sum(t * term for t, term in enumerate(terms))
    return rate


FUNCTIONS = {
    "SUM": sum,
    "MAX": max,
    "IF": lambda test, yes, no: yes if test else no,
    "IFERROR": lambda value, _: value,
    "IRR": newton_irr,
    "SUMIF": lambda keys, low, cells: sum(c for k, c in zip(keys, cells, strict=True) if k > low),
}


def evaluate(book, sheet, address):
    """Works a cell out from its formula, never from the value stored beside it."""
    value = book[sheet][address].value
    if not str(value).startswith("="):
        return value

    def reference(match):
        place = match[1] or sheet
        if match[3]:
            return repr(
                [
                    evaluate(book, place, c.coordinate)
                    for (c,) in book[place][f"{match[2]}:{match[3]}"]
                ]
            )
        return f"({evaluate(book, place, match[2])!r})"

    names = {}
    for name, defined in book.defined_names.items():
        ((place, cell),) = defined.destinations
        names[name] = evaluate(book, place, cell.replace("$", ""))
    names["NPV"] = lambda rate, cash: sum(c / (1 + rate) ** t for t, c in enumerate(cash, start=1))
    formula = value[1:].replace("$", "").replace('">"&', "")
    text = re.sub(r"(?:'([^']+)'!)?([A-Z]+\d+)(?::([A-Z]+\d+))?", reference, formula)
    return eval(text.replace("^", "**"), names | FUNCTIONS)


def figure(book, label):
    row = next(cell.row for cell in book["Summary"]["A"] if cell.value == label)
    assert book["Summary"].cell(row, 2).data_type == "f"
    return evaluate(book, "Summary", f"B{row}")


def test_the_formulas_give_our_npv_for_quarters(book):
    assert figure(book, "NPV") == pytest.approx(present_value(CASH), rel=1e-12)
    assert figure(book, "Penalties, discounted, not in the NPV") == pytest.approx(
        present_value(PENALTIES)
    )
    last = next(cell for cell in book["Cash flow"][1] if cell.value.startswith("Cumulative"))
    assert evaluate(book, "Cash flow", f"{last.column_letter}5") == pytest.approx(
        present_value(CASH)
    )


def taxed_book(stored=False, **changes):
    result = taxed_result(**changes)
    data = workbook_bytes(hand_over(ProjectFile(result.project, result.schedule)))
    return openpyxl.load_workbook(io.BytesIO(data), data_only=stored)


@pytest.mark.parametrize(("per_year", "discounting"), [(1, "end"), (2, "middle")])
def test_new_blue_figures_give_what_a_new_export_gives(per_year, discounting):
    calendar = {"periods": 5, "periods_per_year": per_year}
    costs = {"fixed_cost": 200, "capital": 90, "closure_cost": 400, "discounting": discounting}
    book = taxed_book(calendar=calendar, economics=costs)
    typed = {
        "DiscountRate": 0.2, "FixedCost": 150, "Capital": 300, "ClosureCost": 700, "Royalty_1": 0.1,
        "TaxRate": 0.4, "DepreciationYears": 1, "OpeningLosses": 250, "OpeningBookValue": 80,
    }  # fmt: skip
    for name, value in typed.items():
        ((sheet, cell),) = book.defined_names[name].destinations
        book[sheet][cell.replace("$", "")] = value
    fresh = taxed_book(
        stored=True,
        calendar=calendar,
        discount_rate=0.2,
        economics=costs | {"fixed_cost": 150, "capital": 300, "closure_cost": 700},
        elements=[element(royalty=0.1)],
        tax={"rate": 0.4, "depreciation_years": 1, "opening_losses": 250, "opening_book_value": 80},
    )
    for row in fresh["Cash flow"]["B2:T6"]:
        found = [evaluate(book, "Cash flow", cell.coordinate) for cell in row]
        assert found == pytest.approx([cell.value for cell in row], abs=1e-9)
    expected = {row[0]: row[1] for row in fresh["Summary"].values}
    for label in ("NPV", "NPV after tax", "IRR before tax", "IRR after tax", "Tax, undiscounted"):
        assert figure(book, label) == pytest.approx(expected[label])


def test_a_project_without_the_costs_of_the_whole_mine_has_no_columns_for_them(book):
    assert [title.removesuffix(" (USD)") for title in columns(book["Cash flow"])] == [
        "Quarter", "Period number", "Net revenue, Cu", "Mining and processing", "Rehandling",
        "Development", "Cash flow", "Discount factor", "Discounted cash flow", "Cumulative NPV",
        "Penalty, not cash",
    ]  # fmt: skip
    lines = {row[0]: row[1] for row in book["Summary"].values}
    assert lines["IRR before tax"] == "None: nothing is invested"
    assert any("closure cost and royalty are zero" in str(label) for label in lines)


def test_stored_values_serve_readers_that_do_not_calculate(data):
    stored = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    assert columns(stored["Cash flow"])["Cash flow (USD)"] == list(CASH)
    assert stored["Summary"]["B4"].value == pytest.approx(present_value(CASH))


def test_periods_stockpiles_targets_pins_and_the_running_mine_are_carried(book):
    production, units = columns(book["Production"]), columns(book["Units by period"])
    assert production["Quarter"] == ["Q3 2031", "Q4 2031", "Q1 2032", "Q2 2032"]
    assert production["@pile closing stock (t)"] == [500, 500, 500, 0]
    assert production["Off target mill (t)"] == [400, -100, -100, -100]
    assert units["Pin"] == ["must mine", None, None, "never mine"]
    assert units["Already drawn"] == [0, 0, 0.5, 0]
    assert units["Q3 2031 (t)"] == [1000, None, 500, None]
    assert columns(book["Development by period"])["Q3 2031 (m)"] == [100]
    assert columns(book["Stockpiled by period"])["Q3 2031 (t)"] == [500]
    assert book["Production"].freeze_panes == "B2"


def test_names_stay_text(book):
    assert columns(book["Units by period"])["Unit"] == [FORMULA, "<b>007␁", "running", RICH]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    typed = [cell for cell in cells if cell.value in (FORMULA, mine().name)]
    assert len(typed) > 3
    assert {cell.data_type for cell in typed} == {"s"}


def test_the_charts_are_excels_own(data):
    names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    assert sum(name.startswith("xl/charts/chart") for name in names) == 5


def test_the_inputs_import_back(data, tmp_path):
    (tmp_path / "out.xlsx").write_bytes(data)
    assert import_workbook(mine(name="Other"), tmp_path / "out.xlsx").project == mine()


def test_a_stale_workbook_says_so():
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(hand_over(stale()))))
    assert book["Summary"]["A2"].value.startswith("STALE")


def test_csv_files_hold_the_same_tables_and_no_formula(tmp_path):
    files = {p.name: data for p, data in csv_files(hand_over(stale()), tmp_path / "a.csv").items()}
    periods = pd.read_csv(io.BytesIO(files["a.csv"]))
    assert tuple(periods["Cash flow (USD)"]) == CASH
    assert periods["Cumulative NPV (USD)"].iloc[-1] == pytest.approx(present_value(CASH))
    assert periods["Warning"].str.startswith("STALE").all()
    assert pd.read_csv(io.BytesIO(files["a-units.csv"]))["Unit"][0] == "'=1+1"
    assert {"a-summary.csv", "a-development.csv", "a-input-units.csv"} < set(files)
    for data in files.values():
        cells = [c for row in csv.reader(io.StringIO(data.decode("utf-8-sig"))) for c in row]
        assert not [cell for cell in cells if re.match(r"[=+@]|-[^\d]", cell)]
