import io
import json
from dataclasses import replace

import openpyxl
import pytest

from slc_desktop.cli import main
from slc_desktop.files.exports.handover import UnusableScheduleError, hand_over_study
from slc_desktop.files.exports.workbook import workbook_bytes
from slc_desktop.files.imports.workbook.transfer import import_workbook
from slc_desktop.files.opening import open_data
from slc_desktop.files.project_file import (
    from_data,
    read_project_file,
    to_bytes,
    write_project_file,
)
from slc_desktop.mine.edits.records import changed
from tests.studies import studied


def data_of(saved):
    return json.loads(to_bytes(saved))


def book_of(saved, scenario=""):
    content = workbook_bytes(hand_over_study(saved, scenario))
    return openpyxl.load_workbook(io.BytesIO(content), data_only=True)


def cells(sheet, title):
    column = next(column for column in sheet.iter_cols(values_only=True) if column[0] == title)
    return [value for value in column[1:] if value is not None]


def edited(saved):
    project = changed(saved.project, discount_rate=0.5)
    return replace(saved, project=project, schedule_inputs=saved.project)


def test_a_study_comes_back_whole_and_makes_the_file_format_2():
    saved = studied()
    assert data_of(replace(saved, sweep=None, worths=None))["version"] == 1
    assert data_of(saved)["version"] == 2
    assert from_data(data_of(saved), "test") == saved


def test_earlier_inputs_are_written_once():
    stale = edited(studied())
    assert "earlier_inputs" not in data_of(stale)["study"]
    solved_again = replace(stale, schedule=None, schedule_inputs=None)
    assert len(data_of(solved_again)["study"]["earlier_inputs"]) == 1
    for saved in (stale, solved_again):
        assert from_data(data_of(saved), "test").sweep.project.discount_rate == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda study: study["schedules"][0].update(packed="AAAA"),
        lambda study: study["sweep"].update(base=99),
        lambda study: study["sweep"].update(changes=[]),
        lambda study: study["bottlenecks"]["estimates"][0].update(gain=9e9),
        lambda study: study.update(sweep="x"),
    ],
)
def test_a_damaged_study_costs_neither_the_project_nor_its_schedule(damage):
    data = data_of(studied())
    damage(data["study"])
    opened = open_data(data, "test")
    assert opened.study_left_out
    assert opened.result.npv == 1750
    assert not (opened.worths and opened.worths.worths)


def test_a_point_whose_schedule_breaks_a_rule_shows_no_figure():
    sweep = studied().sweep
    key = ("Cu price", 0.2)
    greedy = changed(sweep.schedules[key], draw={"Rich": (1, 0, 0), "Poor": (1, 0, 0)})
    cases = replace(sweep, schedules={**sweep.schedules, key: greedy}).verified().cases
    assert [case.result and case.result.npv for case in cases.values()] == [1400, None]


def test_the_workbook_holds_the_study():
    book = book_of(studied())
    assert cells(book["Scenarios"], "NPV (USD)") == [1750, 875, 2000]
    assert cells(book["Sensitivity"], "NPV (USD)") == pytest.approx([1750, 1400, 2100])
    assert cells(book["Tornado"], "Change in NPV, input +20% (USD)") == pytest.approx([350])
    assert cells(book["Bottleneck values"], "Gain in NPV, estimated (USD)") == [25]
    stale = book_of(edited(studied()))
    for title in ("Sensitivity", "Tornado", "Bottleneck values"):
        assert all(text.startswith("STALE") for text in cells(stale[title], "Remark"))
    assert cells(stale["Scenarios"], "Status") == ["Stale"] * 3


def test_the_workbook_prints_its_results_only_and_still_imports(tmp_path):
    saved = studied(calendar={"periods": 3, "start_year": 2031})
    book = book_of(saved)
    assert cells(book["Production"], "Year") == [2031, 2032, 2033, "Total"]
    for sheet in book:
        assert (sheet.sheet_state == "hidden") == sheet.title.startswith("Input ")
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
    (path := tmp_path / "book.xlsx").write_bytes(workbook_bytes(hand_over_study(saved)))
    assert import_workbook(saved.project, path).project == saved.project


def test_a_scenario_is_exported_with_its_name_on_every_printed_sheet():
    book = book_of(studied(), "Cheap")
    assert book["Summary"]["B4"].value == 875
    assert {sheet.oddHeader.center.text for sheet in book} == {"SCENARIO: Cheap"}
    assert "Sensitivity" not in book
    with pytest.raises(UnusableScheduleError, match="inputs have changed"):
        hand_over_study(edited(studied()), "Cheap")


@pytest.mark.parametrize("name", ["a.csv", "a.dxf", "a.xml", "a.lp"])
def test_the_command_exports_a_scenario_by_name(tmp_path, name, capsys):
    write_project_file(studied(), source := tmp_path / "mine.slc")
    command = ["export", str(source), "-o", str(tmp_path / name), "--scenario"]
    assert main([*command, "Cheap"]) == 0
    assert b"SCENARIO" in (tmp_path / name).read_bytes()
    assert main([*command, "Dear"]) == 2
    assert "There are: Cheap, Wide." in capsys.readouterr().err


def test_the_command_saves_its_sweep_beside_the_scenarios(tmp_path):
    write_project_file(replace(studied(), sweep=None), source := tmp_path / "mine.slc")
    flags = ["--vary", "price", "--steps", "1", "--save", str(tmp_path / "new.slc")]
    assert main(["sensitivity", str(source), *flags]) == 0
    saved = read_project_file(tmp_path / "new.slc")
    assert saved.sweep.verified().swing(saved.sweep.verified().factors[0]) == pytest.approx(700)
    assert len(saved.scenario_schedules) == 2
