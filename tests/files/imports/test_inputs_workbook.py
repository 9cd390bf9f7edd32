import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slc_desktop.files.imports.tables.catalogue import ROW_TABLES
from slc_desktop.files.imports.tables.importer import import_table
from slc_desktop.files.imports.workbook.transfer import import_workbook, inputs_workbook_bytes
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.edits import follow_geometry
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.problems import InputError
from tests.mine.edits.furnished import furnished, lengths
from tests.mines import case, element, tiny, unit

OTHER = tiny([unit("other")])


def every_key():
    heading = {"kind": "ramp.1", "level": "L1"}
    return tiny(
        [
            unit(
                "007", 0.1 + 0.2, cost_per_tonne=[1, 2, 3], y=-4, ore_type="=1+1", pin="must_mine"
            ),
            unit("Total", earliest_start=1, latest_start=3, grades={"Cu": 1, "y": 2}, ore_type=""),
            unit("#1", drawn=0.25, in_production=True, started_periods_ago=2, dilution=1 / 3),
            unit(" NA ", ore_type="none"),
        ],
        name="<b>Mine</b>",
        notes="Two\r\nlines _x000D_",
        currency="SEK",
        calendar={"periods": 3, "periods_per_year": 4, "start_year": 2030, "start_period": 2},
        elements=[
            element(price=[100, 100, 100], head_grade={"max": [None, 2, None]}),
            element(id="y", grade_unit="g/t", head_grade={}, priced_per="oz", payable=0.965),
            element(id="Gem", grade_unit="cpht", priced_per="ct", royalty=0.1),
        ],
        economics={
            "fixed_cost": 1e6,
            "capital": [5e7, 0, 0.5],
            "closure_cost": 3,
            "discounting": "middle",
        },
        tax={"rate": 0.3, "depreciation_years": 7, "opening_losses": 9, "opening_book_value": 8},
        areas=[{"id": "A", "retreat": "none", "max_active": [None] * 3}, {"id": "B"}],
        development_kinds=[
            {"id": "drift", "opens_units": True, "runs": "any", "fleet": "jumbos"},
            {"id": "ramp.1", "name": "Ramp", "scope": "mine", "shape": "ramp"},
        ],
        development_links=[{"before": "ramp.1", "after": "drift", "lag": 1, "after_area": "A"}],
        development=[{**heading, "length": 5, "cost_per_metre": 1e-7, "done": 0.5}],
        limits={
            "mining": {"min": 0, "max": [5, None, 7]},
            "max_starts": 2,
            "development": {"jumbos": {"max": 9}, "ramp.1": {"min": [0, 1, 0]}, "drift": None},
        },
        rules={
            "finish_started": True,
            "vertical_lag": 1,
            "objective": "deviation",
            "stay_behind": True,
            "levels_per_year": 2,
            "development_lead": 1,
        },
        sequence=[{"before": "007", "after": " NA ", "kind": "vertical", "by_hand": True}],
        stockpiles=[{"id": "S", "reclaim_grades": {"Cu": 0.5}, "opening_grades": {"y": 1}}],
        targets=[{"id": "T", "tonnes": [None, 5, 5]}, {"id": "U", "tonnes": None}],
        frozen={
            "periods": 2,
            "draw": {"007": [0, 0.5]},
            "development": [{**heading, "fractions": [0.5, 0]}],
            "stockpiles": {"S": {"sent": {"007": [0, 0.1]}, "reclaimed": [0, 0]}},
        },
        scenarios=[
            {"id": "Bare"},
            {
                "id": "High",
                "overrides": [
                    {"table": "elements", "field": "price", "scale": 1.1},
                    {"table": "tax", "field": "rate", "value": 0.4},
                    *(
                        {"table": "units", "field": "pin", "row": "007", "value": value}
                        for value in (1, True, "5", "never_mine", [1, None, 3], [1], "a;b")
                    ),
                ],
            },
        ],
        design={
            "dip": 70,
            "front_step": 1,
            "removed_links": [{"before": "007", "after": "#1", "kind": "vertical"}],
        },
        survey={"easting": 7803.359892267784, "azimuth": 33, "cut_off": 0.4},
    )


def exported(project, folder):
    path = folder / "inputs.xlsx"
    path.write_bytes(inputs_workbook_bytes(project))
    return path


@pytest.mark.parametrize("name", ["every key", "vein-18", "small-3"])
def test_the_workbook_imports_back_to_the_same_project(tmp_path, name):
    project = every_key() if name == "every key" else case(name)
    require_valid(project)
    path = exported(project, tmp_path)
    assert import_workbook(OTHER, path).project == project
    assert import_workbook(project, path).changes == ()


@settings(max_examples=15)
@given(st.text(min_size=1).filter(str.strip), st.floats(0, 1e15))
def test_any_text_and_any_number_come_back(tmp_path_factory, text, number):
    project = tiny(
        [unit(text, ore_tonnes=number, ore_type=text, grades={text: 1})],
        name=text,
        elements=[element(id=text)],
    )
    path = exported(project, tmp_path_factory.mktemp("book"))
    assert import_workbook(OTHER, path).project == project


@pytest.mark.parametrize("table", ["settings", *list(ROW_TABLES)[:4], "development", "sequence"])
def test_each_sheet_imports_alone_and_changes_nothing(tmp_path, table):
    project = case("small-3")
    assert import_table(project, exported(project, tmp_path), table).project == project


def test_edits_in_excel_come_in_and_text_is_no_formula(tmp_path):
    path = exported(every_key(), tmp_path)
    book = openpyxl.load_workbook(path)
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"]
    book["Units"]["G2"] = 4321
    book["Units"].delete_rows(3)
    book.save(path)
    imported = import_workbook(every_key(), path)
    assert imported.project.units[0].ore_tonnes == 4321
    assert [change.row for change in imported.changes if change.what == "removed"] == ["Total"]
    book["Units"]["G2"] = -1
    book.save(path)
    with pytest.raises(InputError, match=r"sheet 'Units', row 2, column 'Ore \(t\)'"):
        import_workbook(every_key(), path)


def test_a_lost_sheet_is_not_an_empty_table(tmp_path):
    book = openpyxl.load_workbook(path := exported(case("vein-18"), tmp_path))
    del book["Sequence"]
    book.save(path)
    with pytest.raises(InputError, match="no Sequence sheet"):
        import_workbook(OTHER, path)


def narrower(project):
    return changed(project, units=(changed(project.units[0], length=5.0), *project.units[1:]))


@pytest.mark.parametrize("opened", [furnished(), OTHER])
def test_a_length_changed_in_the_workbook_outlives_the_next_edit(tmp_path, opened):
    project, path = furnished(), tmp_path / "inputs.xlsx"
    first, *rest = project.development
    assert first.follows_geometry
    edited = changed(project, development=(changed(first, length=777.0), *rest))
    path.write_bytes(inputs_workbook_bytes(edited))
    imported = import_workbook(opened, path)
    assert f"overridden: {first.key}." in " ".join(imported.notes)
    later = follow_geometry(imported.project, narrower(imported.project))
    assert later.development[0].length == 777
    assert all(heading.follows_geometry for heading in later.development[1:])


def test_lengths_follow_a_unit_changed_in_the_workbook_at_once(tmp_path):
    project, path = furnished(), tmp_path / "inputs.xlsx"
    path.write_bytes(inputs_workbook_bytes(narrower(project)))
    expected = lengths(follow_geometry(project, narrower(project)))
    assert lengths(import_workbook(project, path).project) == expected != lengths(project)
