import datetime

import openpyxl
import pytest

from slc_desktop.files.imports.reading.settings import Reading, UnsettledError
from slc_desktop.files.imports.tables.importer import import_table
from slc_desktop.mine.problems import InputError
from tests.mines import case, tiny, unit

MINE = tiny([unit("007"), unit("NA"), unit("1-2"), unit("Côte")])
CLEAN = "id,ore_tonnes,Cu\n007,125000.5,1.25\nNA,98000,0.875\n1-2,1234567,2\nCôte,500,1.5\n"
EUROPEAN = "id;ore_tonnes;Cu\n007;125.000,5;1,25\nNA;98.000;0,875\n1-2;1.234.567;2\nCôte;500;1,5\n"
BODY = CLEAN.partition("\n")[2]
EXPECTED = [("007", 125000.5, 1.25), ("NA", 98000, 0.875), ("1-2", 1234567, 2), ("Côte", 500, 1.5)]


@pytest.fixture
def load(tmp_path):
    def load(content, table="units", project=MINE, mapping=None, **reading):
        path = tmp_path / "table.csv"
        if isinstance(content, openpyxl.Workbook):
            content.save(path := tmp_path / "table.xlsx")
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return import_table(project, path, table, Reading(**reading), mapping or {})

    return load


def figures(imported):
    return [(u.id, u.ore_tonnes, u.grades["Cu"]) for u in imported.project.units]


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


SAVED = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850")
    },
    "tabs and CRLF": CLEAN.replace(",", "\t").replace("\n", "\r\n"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "European": EUROPEAN,
    "declared separator": "sep=;\n" + EUROPEAN,
    "quoted thousands": CLEAN.replace("125000.5", '"125,000.5"').replace("98000", '"98,000"'),
    "labels and units": " Unit , ORE TONNES (t) ,Cu (%)\n" + BODY,
    "suffixes": "ID,ore_t,cu_pct\n" + BODY,
    "units row": "id,ore_tonnes,Cu\n,t,%\n" + BODY,
    "titles": "Units, as of May, by area\n# a comment\n,,\n" + CLEAN.replace("\nNA", "\n\n# b\nNA"),
    "total": CLEAN + "Total,1458067.5,\n",
    "total without a word": CLEAN + ",1458067.5,\n",
    "footnote": CLEAN + "\nSource: the survey office\n",
    "guarded ids": CLEAN.replace("007", '"=""007"""'),
    "percent signs": CLEAN.replace("1.25", "1.25%"),
    "kilotonnes and ppm": "id,Ore (kt),Cu (ppm)\n007,125.0005,12500\nNA,98,8750\n"
    "1-2,1234.567,20000\nCôte,0.5,15000\n",
}


@pytest.mark.parametrize("name", SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(load, name):
    assert figures(load(SAVED[name])) == EXPECTED


@pytest.mark.parametrize(
    ("name", "page"), [("Łąka", "cp1250"), ("Залежь", "cp1251"), ("鉱体", "cp932")]
)
def test_the_projects_names_tell_code_pages_apart(load, name, page):
    imported = load(f"id,ore_tonnes\n{name},5\n".encode(page), project=tiny([unit(name)]))
    assert figures(imported) == [(name, 5, 1)]
    assert page in imported.notes[0]


def test_rows_are_matched_by_id_and_missing_columns_are_kept(load):
    imported = load("Cu,id,remark\n3,NA,rich\n")
    assert imported.project == tiny([unit("007"), unit("NA", 3), unit("1-2"), unit("Côte")])
    assert [(c.row, c.old, c.new) for c in imported.changes] == [("NA", 1, 3)]
    assert "'remark'" in imported.notes[0]


def test_a_new_id_is_added_and_linked_to_its_neighbour(load):
    mine = tiny([unit("Côte")], areas=[{"id": "A", "retreat": "left_to_right"}])
    header = "id,area,level,x,width,length,ore_tonnes,Cu,dilution,recovery,cost_per_tonne\n"
    project = load(header + "Total,a,L1,10,10,10,7,1,10%,0.9,3\n", project=mine).project
    assert (project.units[-1].id, project.units[-1].area) == ("Total", "A")
    assert project.units[-1].dilution == 0.1
    assert [(link.before, link.after) for link in project.sequence] == [("Côte", "Total")]


@pytest.mark.parametrize(
    ("text", "flag", "settled", "tonnes", "recovery"),
    [
        ('id,ore_tonnes\nNA,"1,234"\n', "--decimal", {"decimal": "."}, 1234, 1),
        ("id;ore_tonnes\nNA;1,234\n", "--decimal", {"decimal": ","}, 1.234, 1),
        ("id\tore_tonnes\nNA\t125.000\n", "--decimal", {"decimal": ","}, 125000, 1),
        ("id,Ore (MT)\nNA,2\n", "--unit", {"units": {"Ore (MT)": "Mt"}}, 2e6, 1),
        ("id,Recovery %\nNA,0.9\n", "--unit", {"units": {"Recovery %": "fraction"}}, 1000, 0.9),
        ("id,ore,tonnes\nNA,1,2\n", "--column", {"mapping": {"ore": "none"}}, 2, 1),
        ("code,ore\nNA,5\n", "--column", {"mapping": {"code": "id"}}, 5, 1),
    ],
)
def test_an_ambiguity_names_the_flag_that_settles_it(load, text, flag, settled, tonnes, recovery):
    with pytest.raises(UnsettledError, match=flag):
        load(text)
    row = load(text, **settled).project.units[1]
    assert (row.ore_tonnes, row.recovery) == (tonnes, recovery)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,Ore\n007,1\n\nNA,lots\n", r"table\.csv, row 4, column 'Ore': 'lots' is not a number"),
        ("id,Ore\nNA,-5\n", "row 2, column 'Ore': -5 is negative"),
        ("id,Ore\nNA,NaN\n", "row 2, column 'Ore'"),
        ("id,dilution\nNA,15\n", "row 2, column 'dilution'.*write 0.15"),
        ("id,area\nNA,Z\n", "row 2, column 'area': there is no area 'Z'"),
        ("id,Ore\nNA,1\nNA,2\n", "row 3: 'NA' is also in row 2"),
        ("id,Ore\n7,1\n", "row 2: '7' is new to the project.*area, level"),
        ("id,Ore\nNA,1,234\n", "row 2 has 3 cells for 2 columns"),
        ("id,Ore,Cu\nNA,1\n", "row 2 has 2 cells"),
        ('id,Ore,note\nNA,1,"open\n007,2,\n', "row 2: a quotation mark"),
        ("id,Ore (ft)\nNA,1\n", "cannot be converted"),
        ("id,cost_per_tonne (EUR/t)\nNA,1\n", "project is in USD"),
        ("id,cost_per_tonne [4]\nNA,1\n", "3 periods"),
        ("id,Ore\n", "no rows"),
        ("", "is empty"),
        ("id,Ore\nCôte,1\nCôté".encode() + b"\xff,2\n", "row 3"),
        (b"\xd0\xcf\x11\xe0 old", r"Save it as \.xlsx"),
        (b"PK\x03\x04 cut short", "damaged"),
        (bytes(range(256)), "not"),
    ],
)
def test_an_error_names_its_place(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_an_empty_cell_keeps_a_needed_value_and_clears_an_optional_one(load):
    mine = tiny([unit("a", pin="must_mine")])
    imported = load("id,Ore,pin\na,,\n", project=mine)
    assert imported.project == tiny([unit("a")])
    assert "row 2, column 'Ore' is empty" in imported.notes[0]


def test_excel_formats_keep_their_meaning(load):
    book = workbook(["Title"], [], ["id", "Cu (%)", "Dilution (%)"], [7, 0.012, 0.15])
    for cell, shown in zip(book.active[4], ("000", "0.0%", "0%"), strict=True):
        cell.number_format = shown
    book.create_sheet("Read me", 0).append(["Nothing here"])
    row = load(book).project.units[0]
    assert (row.id, row.grades["Cu"], row.dilution) == ("007", 1.2, 0.15)


@pytest.mark.parametrize(
    ("row", "message"),
    [([datetime.date(2030, 1, 2), 5], "as a date"), (["NA", "=1+1"], "no saved result")],
)
def test_cells_that_excel_spoils_are_refused(load, row, message):
    with pytest.raises(InputError, match=f"sheet 'Sheet', row 2.*{message}"):
        load(workbook(["id", "Ore"], row))


def test_two_likely_sheets_are_asked_about(load):
    book = workbook(["id", "Ore"], ["NA", 1])
    book.copy_worksheet(book.active)["B2"] = 2
    with pytest.raises(UnsettledError, match="--sheet"):
        load(book)
    assert load(book, sheet="sheet copy").project.units[1].ore_tonnes == 2


def test_the_state_of_a_running_mine(load):
    imported = load("id,Already drawn (%),In production\n007,40,yes\nNA,25,\n")
    assert [(u.drawn, u.in_production) for u in imported.project.units[:2]] == [
        (0.4, True),
        (0.25, False),
    ]
    assert "so they stay closed: NA" in imported.notes[0]
    text = "kind,area,level,done\nShaft,,L1,100%\nManway raise,A2,L3,0.5\n"
    headings = load(text, "development", case("vein-18")).project.development
    assert {str(h.key): h.done for h in headings if h.done} == {"shaft L1": 1, "manway A2 L3": 0.5}


def test_values_by_period(load):
    text = "id,price [2] ($/kg),selling_cost,head_grade.max year 3\nCu,0.3,1;2;3,2\n"
    element = load(text, "elements").project.elements[0]
    assert element.price == (100, 300, 100)
    assert element.selling_cost == (1, 2, 3)
    assert element.head_grade.max == (None, None, 2)


def test_limits_by_calendar_year_and_settings_by_key(load):
    mine = tiny([unit("a")], calendar={"periods": 3, "start_year": 2030})
    text = "Year,Mining max (kt),drift max\nall,9,\n2031,5,100\n"
    limits = load(text, "limits", mine).project.limits
    assert limits.mining.max == (9000, 5000, 9000)
    assert limits.development["drift"].max == (None, 100, None)
    project = load("Setting,Value\nDiscount rate,8%\nrules.max_draw,0.5\n", "settings").project
    assert (project.discount_rate, project.rules.max_draw) == (0.08, 0.5)


def test_a_new_level_takes_its_place_by_depth(load):
    levels = load("id,depth (ft),height\nL0,100,10\n", "levels").project.levels
    assert [(level.id, level.depth) for level in levels[:2]] == [("L0", 30.48), ("L1", 100)]


def test_a_link_that_closes_a_cycle_is_refused(load):
    with pytest.raises(InputError, match=r"row \d.*cycle"):
        load("before,after,kind\n007,NA,Vertical\nNA,007,horizontal\n", "sequence")
