import json

import pytest

from slc_desktop import api
from slc_desktop.cli import main
from slc_desktop.files.imports.tables.importer import import_table
from slc_desktop.files.imports.workbook.transfer import import_workbook, inputs_workbook_bytes
from slc_desktop.mine.edits.records import changed
from tests.ring_blocks import lens_text, ring_mine


@pytest.fixture
def blocks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lens.csv").write_text(lens_text(), encoding="utf-8")
    return ["blocks", "lens.csv", "--grade", "cu_pct"]


def test_from_blocks_to_a_verified_ring_schedule(blocks, capsys):
    assert main([*blocks, "--rings", "--burden", "3", "--json", "-o", "p.slc"]) == 0
    lines = json.loads(capsys.readouterr().out)["reconciliation"]
    parts = [lines[key]["metal"]["Cu"] for key in ("in_units", "in_drives", "left_out")]
    assert sum(parts) == pytest.approx(lines["model"]["metal"]["Cu"])
    assert api.design_rings("lens.csv", ["cu_pct"], burden=3)[0] == api.load_project("p.slc")
    assert main(["solve", "p.slc", "-o", "s.json", "--gap", "0.3"]) == 0
    assert main(["rings", "p.slc", "s.json", "-o", "r.json", "--time-limit", "1"]) == 0
    result = api.verify_rings(api.load_project("p.slc"), api.load_ring_schedule("r.json"))
    assert result.verified
    assert result.npv > 0
    assert result.accounts.development_ore.any()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--burden", "3"], "--burden needs --rings"),
        (["--rings", "--unit-width", "30"], "--unit-width has no use with --rings"),
        (["--rings", "--layer", "A"], "--layer needs --drives"),
    ],
)
def test_a_flag_that_would_do_nothing_is_refused(blocks, flags, cause, capsys):
    assert main([*blocks, *flags, "-o", "p.slc"]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("setting", [{"burdn": 3}, {"burden": "wide"}, {"level_height": "high"}])
def test_a_script_is_told_of_a_wrong_setting(blocks, setting):
    with pytest.raises(api.InputError, match=next(iter(setting))):
        api.design_rings("lens.csv", ["cu_pct"], **setting)


def test_the_ring_table_goes_out_and_into_a_project_without_units(tmp_path):
    mine, path = ring_mine(), tmp_path / "inputs.xlsx"
    path.write_bytes(inputs_workbook_bytes(mine))
    assert import_workbook(mine, path).project == mine
    new = import_table(changed(mine, units=(), drives=(), sequence=()), path, "drives").project
    assert new.drives == mine.drives
    assert len(new.sequence) > len(new.units)
    box = {"id", "level", "x", "width", "y", "length", "ore_tonnes"}
    assert [u.model_dump(include=box) for u in new.units] == [
        u.model_dump(include=box) for u in mine.units
    ]


def test_a_sites_table_needs_no_units_and_its_development_ore_adds_up(tmp_path):
    path, mine = tmp_path / "rings.csv", ring_mine()
    rows = "Drive,Ring,Level,X,Width,Y,Tonnes,Cu,Development ore,Development grade Cu\n"
    rows += "XC1,1,L2,907.5,15,50,2500,1,100,1\nXC1,2,L2,907.5,15,47.5,2400,2,300,2\n"
    path.write_text(rows, encoding="utf-8")
    new = import_table(mine, path, "drives").project
    unit, drive = new.units[-1], new.drives[-1]
    assert (unit.id, unit.level, unit.x, unit.y, unit.length, unit.ore_tonnes) == (
        "XC1",
        "L2",
        900,
        45,
        5,
        4900,
    )
    assert (drive.development_ore, drive.development_grades) == (400, {"Cu": 1.75})
    path.write_text(rows.replace("L2", "L99"), encoding="utf-8")
    with pytest.raises(api.InputError, match="level 'L99' that the project lacks"):
        import_table(mine, path, "drives")
