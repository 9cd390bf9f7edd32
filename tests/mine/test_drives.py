import math

import pytest

from slc_desktop.files.imports.tables.importer import import_table
from slc_desktop.files.imports.workbook.transfer import import_workbook, inputs_workbook_bytes
from slc_desktop.files.project_file import load_project, save_project
from slc_desktop.mine.cells.new_rows import add_row
from slc_desktop.mine.cells.reading import Cell, fields
from slc_desktop.mine.cells.writing import with_cells
from slc_desktop.mine.checks import check_project, find_errors
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.edits import delete_rows, rename
from slc_desktop.mine.edits.measures import set_measures
from slc_desktop.mine.edits.period_length import set_period_length
from slc_desktop.mine.edits.splitting import merge_units, split_units
from slc_desktop.mine.edits.structure import insert_level
from slc_desktop.mine.edits.units import copy_units, move_units, resize_unit
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.rings import MAX_RINGS
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.scenarios.overrides import with_overrides
from slc_desktop.planning.sensitivity import factors_of
from slc_desktop.planning.solving import solve
from tests.mines import case, tiny, unit
from tests.ring_mines import edited, ragged, with_row

TINY = case("rings-tiny")


def with_drive(**changes):
    return with_row(TINY, "drives", "L1-3", **changes)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"extraction": [1, 1]}, "extraction: has 2 values, but 'tonnes' has 5 rings"),
        ({"grades": {"Cu": [1] * 6}}, "grades.Cu: has 6 values, but 'tonnes' has 5 rings"),
        ({"extraction": [1, -0.5, 1, 1, 1]}, "extraction: in ring 2, -0.5 is negative"),
        ({"extraction": [1, 1, 120, 1, 1]}, "extraction: in ring 3, 120 is above the most"),
        ({"tonnes": [1, 1, 1, math.nan, 1]}, "tonnes: in ring 4, the value is not a number"),
        ({"grades": {"Cu": [1, 1, 1, 1, 101]}}, "grades.Cu: in ring 5, 101% is above 100%"),
        ({"grades": {"Zn": [1] * 5}}, "grades.Zn: there is no element 'Zn'"),
        ({"unit": "MU99"}, "unit: there is no unit 'MU99'"),
        ({"x": 30}, "x: its rings overlap those of L1-2"),
        ({"y": math.inf}, "y: the value is too large"),
        ({"step": 0}, "step: the burden is 0 m"),
        ({"tonnes": [], "grades": {}, "extraction": None}, "tonnes: the list is empty"),
    ],
)
def test_a_bad_drive_is_refused_with_its_place_and_cause(changes, fault):
    project = with_drive(**changes)
    (problem,) = find_errors(project)
    assert str(problem).startswith(f"drives, row 3 (L1-3), {fault}")
    assert len(Delivery(project).tonnes) == 9


def test_the_limit_on_rings_and_the_flow_are_checked():
    many = TINY.drives[0].model_copy(update={"tonnes": (1.0,) * (MAX_RINGS + 1)})
    (problem,) = find_errors(TINY.model_copy(update={"drives": (many,)}))
    assert str(problem) == "drives: there are 500,001 rings, and the limit is 500,000"
    wrong = edited(TINY, flow={"waste_grades": {"Zn": 1}, "min_extraction": 3, "loss": 5})
    assert {p.field for p in find_errors(wrong)} == {"waste_grades.Zn", "min_extraction", "loss"}


def test_a_unit_whose_own_tonnes_do_not_count_gets_a_warning():
    assert check_project(TINY) == []
    (warning,) = check_project(with_row(TINY, "units", "MU2", ore_tonnes=14_000))
    assert "The rings count, and they hold 15,369 t" in str(warning)


def test_the_equations_as_printed_refuse_drives():
    with pytest.raises(InputError, match="do not cover drives and rings"):
        solve(TINY, formulation="paper")


def test_the_digest_follows_what_a_unit_schedule_depends_on():
    for other in (with_drive(y=196), with_drive(extraction=None), edited(TINY, flow={"loss": 0})):
        assert digest(other) != digest(TINY)
    assert digest(edited(TINY, ring_rules={"max_drives": 1})) == digest(TINY)


@pytest.mark.parametrize("project", [TINY, ragged(1), with_drive(extraction=None)])
def test_the_file_and_the_workbook_give_the_same_project_back(project, tmp_path):
    save_project(project, tmp_path / "mine.slc")
    assert load_project(tmp_path / "mine.slc") == project
    (tmp_path / "inputs.xlsx").write_bytes(inputs_workbook_bytes(project))
    assert import_workbook(case("vein-18"), tmp_path / "inputs.xlsx").project == project


def imported(tmp_path, text, project=None):
    (tmp_path / "rings.csv").write_text(text, encoding="utf-8")
    return import_table(project or tiny([unit("U")]), tmp_path / "rings.csv", "drives").project


HEAD = "Drive,Ring no,Unit,X,Width,Y,Tonnes (kt),Cu (%)\nD,2,U,5,10,8,3,1\n"


def test_a_ring_table_of_a_site_comes_in_and_can_be_updated(tmp_path):
    project = imported(tmp_path, HEAD + "D,1,U,5,10,10,1,5\n")
    (drive,) = project.drives
    assert (drive.y, drive.step, drive.tonnes, drive.grades) == (10, -2, (1e3, 3e3), {"Cu": (5, 1)})
    assert (project.units[0].ore_tonnes, project.units[0].grades) == (4000, {"Cu": 2})
    updated = imported(tmp_path, "drive,ring,extraction\nD,2,1.2\n", project)
    assert updated.drives == (drive.model_copy(update={"extraction": (1, 1.2)}),)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("D,3,U,5,10,6,1,1\n", "rings.csv: The drive D has ring 2 where ring 1 should be"),
        ("D,1,U,6,10,10,1,1\n", "x = 6.0 in ring 1, but 5.0 in ring 2"),
        ("D,1,U,5,10,10,1,1\nD,3,U,5,10,1,1,1\n", "Ring 2 of the drive D starts at Y = 8"),
        ("D,1,U,5,10,10,-1,1\n", r"row 3, column 'Tonnes \(kt\)': -1000 is negative"),
        ("D,1,U,5,10,10,1,\n", "Ring 1 of the drive D has no Cu grade"),
    ],
)
def test_a_bad_ring_table_is_refused(tmp_path, rows, fault):
    with pytest.raises(InputError, match=fault):
        imported(tmp_path, HEAD + rows)


def test_names_and_units_of_measure_are_followed():
    value = Delivery(TINY).value
    renamed = rename(rename(TINY, "units", 0, "Top"), "elements", 0, "Copper")
    for project in (renamed, set_measures(TINY, 0, grade_unit="g/t", priced_per="t")):
        assert find_errors(project) == []
        assert Delivery(project).value == pytest.approx(value)
    assert [d.id for d in delete_rows(TINY, "levels", [0, 1]).drives] == ["L3-1", "L3-2", "L3-3"]
    assert find_errors(delete_rows(TINY, "elements", [0])) == []
    assert set_period_length(TINY, 4).project.ring_rules.steps_per_period == 3
    assert find_errors(add_row(TINY, "drives")) == []


def test_drives_move_merge_and_split_with_their_units():
    moved = move_units(TINY, ["MU3"], 20, across=-5).drives[2]
    assert (moved.x, moved.y) == (57.5, 190)
    merged = merge_units(TINY, ["MU1", "MU2"])
    assert Delivery(merged).content.sum() == pytest.approx(Delivery(TINY).content.sum())
    split = split_units(merged, ["MU1"])
    assert [d.unit for d in split.drives[:2]] == ["MU1", "MU10"]
    assert [u.ore_tonnes for u in split.units[:2]] == [12_784, 15_369]
    for edit, reason in (
        (lambda: split_units(TINY, ["MU1"]), "through the rings of the drive L1-1"),
        (lambda: resize_unit(TINY, "MU3", (30, 60)), "MU3 cannot be resized"),
        (lambda: copy_units(TINY, ["MU3"], 50), "MU3 cannot be copied"),
        (lambda: insert_level(TINY, "L3", True), "cannot be copied to a new level"),
    ):
        with pytest.raises(InputError, match=reason):
            edit()


def test_typing_a_fitted_parameter_ends_the_calibration():
    cells = {f.key: Cell("flow", None, f) for f in fields(TINY, "flow")}
    fitted = with_cells(TINY, [(cells["calibrated"], True)])
    assert with_cells(fitted, [(cells["waste_grades.Cu"], 0.2)]).flow.calibrated
    assert not with_cells(fitted, [(cells["loss"], 0.2)]).flow.calibrated


def test_a_what_if_on_grades_or_costs_reaches_the_rings():
    barren = edited(TINY, flow={"waste_grades": {}})
    base, factors = Delivery(barren), {factor.name: factor for factor in factors_of(barren)}
    richer = Delivery(with_overrides(barren, factors["Cu grade"].overrides(0.1)))
    assert richer.content == pytest.approx(base.content * [[1.1], [1]])
    dearer = Delivery(with_overrides(barren, factors["Operating cost"].overrides(0.1)))
    assert dearer.cost == pytest.approx(base.cost * 1.1)
    with pytest.raises(InputError, match="MU1 has drives, so this follows from the flow"):
        with_overrides(TINY, [Override(table="units", field="dilution", value=0.2)])
