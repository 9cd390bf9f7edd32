import csv

import pytest

from slc_desktop.cli import main
from slc_desktop.files.project_file import read_project_file, save_project
from slc_desktop.planning.scenarios.cases import review
from tests.two_units import CHEAP, HUNGRY, WIDE, two_units


@pytest.fixture
def run(tmp_path):
    def run(project, command, *flags):
        save_project(project, tmp_path / "mine.slc")
        table = tmp_path / "table.csv"
        status = main([command, str(tmp_path / "mine.slc"), "-o", str(table), *flags])
        lines = table.read_text("utf-8-sig").splitlines() if table.exists() else []
        return status, list(csv.DictReader(lines))

    return run


def npvs(rows):
    return [row["NPV (USD)"] and round(float(row["NPV (USD)"]), 2) for row in rows]


def test_scenarios_are_solved_and_compared(run, capsys, tmp_path):
    project = two_units({"=Low": [CHEAP], "Wide": [WIDE]})
    status, rows = run(project, "scenarios", "--save", str(tmp_path / "solved.slc"))
    saved = read_project_file(tmp_path / "solved.slc").scenario_schedules
    assert review(project, project.scenarios[1].overrides, saved["Wide"]).state == "optimal"
    assert (status, npvs(rows)) == (0, [1750, 875, 2000])
    assert [row["Scenario"] for row in rows] == ["Base", "'=Low", "Wide"]
    assert capsys.readouterr().out.splitlines()[2].split()[:4] == ["=Low", "Optimal", "875", "-875"]


def test_scenarios_vary_the_costs_of_the_whole_mine_and_the_tax(run, capsys):
    changes = {
        "Taxed": [{"table": "tax", "field": "rate", "value": 0.2}],
        # The second period no longer pays: (3,000 - 1,200) / 2.
        "Overheads": [{"table": "economics", "field": "fixed_cost", "value": 1200}],
        "Middle": [{"table": "economics", "field": "discounting", "value": "middle"}],
        "Royalty": [{"table": "elements", "field": "royalty", "value": 0.1}],
    }
    status, rows = run(two_units(changes), "scenarios")
    assert (status, npvs(rows)) == (0, [1750, 1750, 900, 2474.87, 1575])
    assert float(rows[1]["From base after tax (USD)"]) == pytest.approx(-350)
    assert "the middle of each year" in rows[3]["What is counted"]
    assert "Base: The NPV is before tax" in capsys.readouterr().out


def test_a_misfit_or_an_infeasible_scenario_does_not_stop_the_others(run, capsys):
    project = two_units({"Odd": [CHEAP | {"row": "Au"}], "Hungry": [HUNGRY]})
    status, rows = run(project, "scenarios")
    assert (status, [row["Status"] for row in rows]) == (2, ["Optimal", "Invalid", "Infeasible"])
    assert "scenario 'Odd': Price of Au -50%: there is no 'Au'" in capsys.readouterr().err
    status, rows = run(project, "scenarios", "--scenario", "Hungry")
    assert (status, npvs(rows)) == (1, [1750, ""])
    assert "minimum" in rows[1]["Remark"]


def test_a_sweep_optimises_again_at_each_point(run):
    flags = ["--vary", "processing-capacity", "--vary", "price", "--range", "0.5", "--steps", "1"]
    status, rows = run(two_units(), "sensitivity", *flags)
    assert [(row["Input"], row["Change (%)"]) for row in rows[1:3]] == [
        ("Cu price", "-50"), ("Cu price", "50"),
    ]  # fmt: skip
    # At 500 t: 1,500/2 + 1,500/4 + 500/8. At 1,500 t: 3,500/2 + 500/4.
    assert (status, npvs(rows)) == (0, [1750, 875, 2625, 1187.5, 1875])


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("scenarios --scenario Other", "no scenario 'Other'. There are: Low"),
        ("sensitivity --range 20", "for 20% write 0.2"),
        ("sensitivity --steps 0", "steps from 1"),
        ("sensitivity --vary mining-capacity", "sets no mining capacity"),
        ("sensitivity -o table.xlsx", "must be .csv"),
    ],
)
def test_bad_usage_solves_nothing(run, capsys, arguments, reason):
    assert run(two_units({"Low": [CHEAP]}), *arguments.split()) == (2, [])
    assert reason in capsys.readouterr().err
