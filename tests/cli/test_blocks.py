import json
from itertools import product

import openpyxl
import pytest

from slc_desktop.cli import main
from slc_desktop.files.project_file import load_project, save_project
from slc_desktop.mine.inputs.mine_grid import MineGrid
from tests.mines import shared_file

CELLS = list(product(range(6), range(4), range(3)))
# Blocks of 10 x 5 x 4 m at 2.5 t/m3 weigh 500 t.
TOTALS = {"blocks": 72, "tonnes": pytest.approx(36_000), "grades": {"cu": pytest.approx(0.75)}}


def lines(row, header="x,y,z,density,cu"):
    rows = [",".join(map(str, row(i, j, k, 0.5 + i / 10))) for i, j, k in CELLS]
    return "\n".join([header, *rows]) + "\n"


def centre(i, j, k):
    return 1005 + 10 * i, 2002.5 + 5 * j, 302 + 4 * k


def rotated(i, j, k):
    survey = MineGrid(easting=5e5, northing=7e6, surface=400, azimuth=57)
    return [round(number, 3) for number in survey.to_world(10.0 * i, 5.0 * j, 4.0 * k)]


PLAIN = lines(lambda i, j, k, cu: (*centre(i, j, k), 2.5, cu))
HEADER, _, BODY = PLAIN.partition("\n")
KINDS = {
    "plain": [PLAIN],
    "semicolons": [PLAIN.replace(",", ";").replace(".", ",")],
    "spaces": [PLAIN.replace(",", "  ")],
    "UTF-16 tabs": [PLAIN.replace(",", "\t").encode("utf-16")],
    "comments above": ["# model.csv\n#   rotation: x, y\n#   block size: 10 5 4\n" + PLAIN],
    "metadata below": [
        "centroid_x,centroid_y,centroid_z,sg,cu\nVariable descriptions:,,,Density,Copper\n"
        "Variable types:,,,float,float\nVariable defaults:,,,2.7,-99\n" + BODY
    ],
    "a line break in a cell": [
        PLAIN.replace("cu\n", "cu,rock\n").replace(",0.5\n", ',0.5,"a\nb"\n')
    ],
    "total and blank rows": [PLAIN + "\n,,,,\nTotal,,,,54\n"],
    "units in headers": ["East (m),North (m),RL (m),Density (t/m³),Cu (%)\n" + BODY],
    "rotated": [lines(lambda i, j, k, cu: (*rotated(i, j, k), 2.5, cu))],
    "indices": [lines(lambda *c: (*c[:3], 2.5, c[3]), "ix,iy,iz,sg,cu"), "--size", "10", "5", "4"],
    "indices named x": [lines(lambda *c: (*c[:3], 2.5, c[3])), "--size", "10", "5", "4"],
    "feet": [lines(lambda *c: (*(n / 0.3048 for n in centre(*c[:3])), 2.5, c[3])), "--feet"],
    "one density": [lines(lambda *c: (*centre(*c[:3]), c[3]), "x,y,z,cu"), "--density", "2.5"],
    "kg/m3": [lines(lambda *c: (*centre(*c[:3]), 2500, c[3])), "--unit", "density=kg/m3"],
    "tonnes by rock type": [lines(lambda *c: (200, 500, 300, c[3]), "ox_tons,ton,su_tons,cu")],
    "tonnes that others add up to": [
        lines(lambda *c: (200, 500, 300, c[3]), "ox_tonnes,all_tonnes,su_tonnes,cu")
    ],
    "kilotonnes": [lines(lambda *c: (1, 0.5, 7, c[3]), "tonalite,kTonnes,weight,cu")],
    "partial blocks": [lines(lambda *c: (*centre(*c[:3]), 9, 500, c[3]), "x,y,z,sg,Mass,cu")],
    "fill": [lines(lambda *c: (*centre(*c[:3]), 5, 50, c[3]), "x,y,z,sg,fill,cu")],
    "sizes": [
        lines(lambda *c: (*centre(*c[:3]), 5, 5, 4, 5, c[3]), "XC,YC,ZC,XINC,YINC,ZINC,DENSITY,CU")
    ],
}


@pytest.fixture
def blocks(tmp_path, capsys):
    def blocks(content, *flags, grade="cu"):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / "model.csv"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(["blocks", str(path), "--grade", grade, "--json", *map(str, flags)])
        out, err = capsys.readouterr()
        assert status == (0 if out else 2)
        return json.loads(out) if out else err

    return blocks


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_file_gives_the_same_totals(blocks, kind):
    assert blocks(*KINDS[kind]) == TOTALS


def test_a_workbook(blocks, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(HEADER.split(","))
    for line in BODY.split():
        book.active.append([float(cell) for cell in line.split(",")])
    book.save(tmp_path / "model.xlsx")
    assert blocks(tmp_path / "model.xlsx") == TOTALS


@pytest.mark.parametrize("code", ["-99", "-999.0", "", "NaN", "-", "-1e30", "-1"])
def test_blocks_without_a_grade_weigh_but_do_not_dilute_the_mean(blocks, code):
    totals = blocks(PLAIN.replace(",1.0\n", f",{code}\n"))
    assert totals == TOTALS | {"grades": {"cu": pytest.approx(0.7)}}


def test_stray_rows_do_not_set_the_block_size(blocks):
    totals = blocks(PLAIN + "1006,2003,303,2.5,0.75\n1017.5,2002.5,302,2.5,0.75\n")
    assert totals == TOTALS | {"blocks": 74, "tonnes": pytest.approx(37_000)}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PLAIN.replace("density", "rock"), "--density"),
        (PLAIN.replace(",cu", ",zn"), "no column 'cu'"),
        (PLAIN + "1,2,3,2.5,rich\n", "row 74, column 'cu': 'rich' is not a number"),
        (PLAIN + "1,2,3,2,5,0,7\n", "row 74 has more cells"),
        (PLAIN.replace("\n1015,2002.5,302", "\n1015,,302"), "row 14, column 'y'"),
        (PLAIN.replace(",2.5,", ",2500,"), "--unit"),
        (KINDS["indices"][0], "--size"),
        (KINDS["indices named x"][0], "--size"),
        (lines(lambda i, j, k, cu: (i**2.1, j**1.7, k**1.5, 2.5, cu)), "no regular grid"),
        ("ox_tonnes,su_tonnes,cu\n1,2,3\n", "--column"),
        ("tonnes;cu\n1,234;2\n", "--decimal"),
        (PLAIN + "#REF!,2,3,2.5,1\n", "row 74, column 'x'"),
        (BODY, "no header"),
        (HEADER, "no rows"),
    ],
)
def test_what_cannot_be_known_is_refused(blocks, content, message):
    assert message in blocks(content)


@pytest.mark.parametrize(
    ("name", "flags", "count", "tonnes", "column", "grade"),
    [
        ("marvin_xyz", [], 53_271, 3_186_618_240, "cu_pct", 0.062665),
        ("marvin_xyz", [], 53_271, 3_186_618_240, "au_ppm", 0.059255),
        ("pygslib_demo1_bmodel", [], 5_572, 463_062.5, "Au_OK", 1.251211),
        ("pygslib_demo1_bmodel", ["--column", "__in=none"], 5_572, 696_500, "Au_OK", 1.169269),
        ("estimativas_KO", [], 30_420, 30_420 * 19.98631 * 19.817653 * 9.619695, "TEOR", 0.82187),
        ("rl_scheduler_example", [], 1_092, 322_450, "Grade", 2.304712),
    ],
)
def test_public_models(blocks, name, flags, count, tonnes, column, grade):
    totals = blocks(shared_file(f"data/{name}.csv"), "--density", 1, *flags, grade=column)
    grades = {column: pytest.approx(grade, abs=1e-6)}
    assert totals == {"blocks": count, "tonnes": pytest.approx(tonnes, rel=1e-7), "grades": grades}


def test_a_project_is_made_and_then_refreshed(blocks, tmp_path):
    first, second = tmp_path / "first.slc", tmp_path / "second.slc"
    made = blocks(PLAIN, "-o", first, "--cut-off", 0.7, "--unit-width", 20, "--level-height", 12)
    assert made["reconciliation"]["in_units"] == {
        "tonnes": 24_000,
        "metal": {"Cu": pytest.approx(204)},
    }
    project = load_project(first)
    assert [unit.grades["Cu"] for unit in project.units] == [0.75, 0.95]
    assert project.survey.to_world(0, 0, 0) == (1020, 2020, 312)
    edited = project.units[0].model_copy(update={"width": 10.0, "pin": "must_mine"})
    project = project.model_copy(update={"units": (edited, project.units[1]), "name": "Mine"})
    save_project(project, first)
    blocks(PLAIN.replace(",2.5,", ",3,"), "--refresh", first, "-o", second)
    units = (
        edited.model_copy(update={"ore_tonnes": 7200, "grades": {"Cu": 0.7}}),
        project.units[1].model_copy(update={"ore_tonnes": 14400}),
    )
    assert load_project(second) == project.model_copy(update={"units": units})


def test_no_project_is_written_without_ore(blocks, tmp_path):
    assert "No block is ore" in blocks(PLAIN, "-o", tmp_path / "mine.slc", "--cut-off", 5)
    assert not (tmp_path / "mine.slc").exists()


def test_given_terms_are_used_and_the_rest_are_placeholders(blocks, tmp_path, capsys):
    path = tmp_path / "mine.slc"
    flags = ["--price", "Cu=5", "--priced-per", "Cu=lb", "--cost-per-tonne", 50]
    made = blocks(
        PLAIN, "-o", path, "--periods-per-year", 4, "--azimuth", 90, "--unit-width", 10, *flags
    )
    project = load_project(path)
    assert project.survey.cut_offs == (None, 67.64)
    assert {unit.grades["Cu"] for unit in project.units} == {0.9, 1.0}
    assert made["reconciliation"]["in_units"]["metal"] == {"Cu": pytest.approx(114)}
    assert (project.calendar.periods_per_year, project.elements[0].price) == (4, 5)
    assert main(["check", str(path)]) == 0
    assert "still placeholders: capital, fixed cost" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--price", "Zn=5"], "no element 'Zn'"),
        (["--price", "Cu=dear"], "'dear' is not a number"),
        (["--priced-per", "Cu=bag"], "not 'bag'"),
        (["--recovery", 85], "for 85% write 0.85"),
        (["--value-cut-off", 900], "the best is worth"),
    ],
)
def test_bad_terms_are_refused(blocks, tmp_path, flags, message):
    assert message in blocks(PLAIN, "-o", tmp_path / "mine.slc", *flags)
