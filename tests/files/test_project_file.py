import errno
import json
import os
from pathlib import Path

import pytest
from hypothesis import given, settings

from slc_desktop.files import project_file
from slc_desktop.files.disk import WriteError
from slc_desktop.files.imports.workbook.transfer import import_workbook
from slc_desktop.files.project_file import load_project, read_project_file, save_project
from slc_desktop.files.schedule_file import load_schedule
from slc_desktop.files.versions import TooNewError
from slc_desktop.mine.edits.following_headings import settle_lengths
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.problems import InputError
from slc_desktop.schedule.result import verify
from tests.mines import CASES, case, case_path, element, tiny, unit
from tests.optimize.random_mines import mines

TEXT = case_path("small-3").read_text(encoding="utf-8")
VERSIONS = Path(__file__).parent / "versions"


@pytest.mark.parametrize("version", range(1, len(project_file.MIGRATIONS) + 2))
def test_a_file_of_every_released_version_opens_whole(version):
    saved = read_project_file(VERSIONS / f"project-{version}.slc")
    result = verify(saved.project, saved.schedule)
    assert result.verified
    assert result.npv == pytest.approx(saved.schedule.npv)
    assert saved.schedule.inputs == digest(saved.project)
    assert all((saved.project.stockpiles, saved.project.frozen, saved.scenario_schedules))


@pytest.mark.parametrize(
    ("change", "version"),
    [
        ({}, 1),
        ({"rules": {"stay_behind": False, "vertical_lag": 1}, "economics": {}}, 1),
        ({"rules": {"stay_behind": True}}, 2),
        ({"tax": {"rate": 0.3}}, 2),
        ({"elements": [element(royalty=0.1)]}, 2),
        ({"elements": [element(grade_unit="cpht")]}, 2),
        ({"scenarios": [{"id": "S", "overrides": [{"table": "tax", "field": "rate"}]}]}, 2),
    ],
)
def test_a_project_is_saved_in_the_oldest_format_that_holds_it(change, version):
    assert project_file.project_to_data(tiny([unit("P")], **change))["version"] == version


def test_a_file_of_version_1_is_saved_as_version_1():
    assert project_file.project_to_data(load_project(VERSIONS / "project-1.slc"))["version"] == 1


def test_a_schedule_file_of_version_1_opens_whole():
    saved = read_project_file(VERSIONS / "project-1.slc")
    schedule = load_schedule(VERSIONS / "schedule-1.json")
    assert schedule == saved.schedule
    assert verify(saved.project, schedule).npv == pytest.approx(23_991_956.30)


def test_an_inputs_workbook_of_version_1_imports_whole():
    imported = import_workbook(case("small-1"), VERSIONS / "inputs-1.xlsx").project
    saved = read_project_file(VERSIONS / "project-1.slc").project
    # A length that is not the layout's is kept, and from then on counts as overridden.
    assert [h.length for h in imported.development] == [h.length for h in saved.development]
    assert imported == settle_lengths(saved, saved)[0]


@pytest.mark.parametrize("path", sorted(CASES.glob("*.json")), ids=lambda path: path.stem)
def test_a_reference_case_is_saved_with_the_same_content_a_row_a_line(path, tmp_path):
    save_project(case(path.stem), tmp_path / "copy.json")
    text = (tmp_path / "copy.json").read_text(encoding="utf-8")
    given = path.read_text(encoding="utf-8").replace(', "development_lead": 0', "")
    assert json.loads(text) == json.loads(given)
    assert sum('"ore_tonnes"' in line for line in text.splitlines()) == len(case(path.stem).units)


@settings(max_examples=30)
@given(mines(extras=True))
def test_any_project_comes_back_the_same(project):
    text = project_file.to_bytes(project_file.ProjectFile(project))
    again = project_file.from_data(json.loads(text), "test").project
    assert again == project
    assert digest(again) == digest(project)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_by_a_windows_editor_opens(encoding, tmp_path):
    path = tmp_path / "mine.json"
    path.write_bytes(TEXT.replace("Small", "Små").replace("\n", "\r\n").encode(encoding))
    assert load_project(path) == case("small-3").model_copy(update={"name": "Små mine 3"})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (TEXT[:900], r"damaged or is not JSON: .* \(line \d+, column \d+\)"),
        ("[1]", "no format key"),
        ("[" * 40 + "]" * 40, "nested more than 32"),
        ("[" * 100_000, "nested more than 32"),
        (TEXT.replace("slc-project", "slc-schedule"), "its format is 'slc-schedule'"),
        (TEXT.replace('"x": 0,', '"x": 0, "x": 1,'), "'x' is given twice in the row MU1"),
        (TEXT.replace('"periods": 11', '"periods": 1e9'), "outside the limits"),
        (TEXT.replace('"max_active": 4', '"max_activ": 4'), "limits, max_activ: .* 'max_active'"),
        (TEXT.replace("6570", '"x"'), r"row 1 \(Cu\), price: item 2 must be a number, not 'x'"),
        (TEXT.replace('"delivered"', "true"), "rules, head_grade_basis: must be 'delivered' or"),
    ],
    ids=lambda value: value[:20],
)
def test_a_damaged_file_gets_its_place_and_cause(text, message, tmp_path):
    path = tmp_path / "mine.json"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        load_project(path)
    assert path.read_text(encoding="utf-8") == text


def test_wrong_types_and_wrong_values_are_reported_together():
    data = json.loads(TEXT)
    data["units"][0]["width"] = "wide"
    del data["units"][1]["dilution"]
    data["units"][2]["recovery"] = 85
    with pytest.raises(InputError) as raised:
        project_file.from_data(data, "test")
    places = [(problem.row, problem.field) for problem in raised.value.problems]
    assert places == [(0, "width"), (1, "dilution"), (2, "recovery")]


def test_a_newer_file_is_told_from_a_damaged_one():
    with pytest.raises(TooNewError, match="newer SLC Desktop"):
        project_file.from_data(json.loads(TEXT) | {"version": 99, "novelty": 1}, "test")


def test_a_failed_save_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "mine.json"
    path.write_text(TEXT, encoding="utf-8")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(WriteError, match="the disk is full"):
        save_project(case("vein-18"), path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text(encoding="utf-8") == TEXT
