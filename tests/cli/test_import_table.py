from slc_desktop.cli import main
from slc_desktop.files.imports.workbook.transfer import inputs_workbook_bytes
from slc_desktop.files.project_file import ProjectFile, read_project_file, write_project_file
from slc_desktop.schedule.schedule import Schedule
from tests.mines import case, tiny, unit

MINE = tiny([unit("a")])
SCHEDULE = Schedule(status="feasible", npv=500, seconds=1, draw={"a": (1, 0, 0)})


def run(folder, content, *flags, table="units"):
    write_project_file(ProjectFile(MINE, SCHEDULE, None, {"S": SCHEDULE}), folder / "old.slc")
    (folder / "table").write_bytes(content)
    paths = [str(folder / name) for name in ("old.slc", "table", "new.slc")]
    return main(["import", *paths[:2], "--table", table, "-o", paths[2], *flags])


def test_the_saved_schedules_stay_with_the_inputs_they_were_solved_for(tmp_path, capsys):
    assert run(tmp_path, b"id;Reserve\na;1,234\n", "--decimal=point", "--column=Reserve=ore") == 0
    new = tiny([unit("a", ore_tonnes=1234)])
    assert read_project_file(tmp_path / "new.slc") == ProjectFile(
        new, SCHEDULE, MINE, {"S": SCHEDULE}
    )
    assert capsys.readouterr().out == "Units: 1 changed.\n"


def test_an_error_gives_status_2_and_no_file(tmp_path, capsys):
    assert run(tmp_path, b"id;ore_tonnes\na;1,234\n") == 2
    assert "--decimal" in capsys.readouterr().err
    assert not (tmp_path / "new.slc").exists()


def test_a_whole_workbook(tmp_path):
    assert run(tmp_path, inputs_workbook_bytes(case("small-1")), table="all") == 0
    assert read_project_file(tmp_path / "new.slc").project == case("small-1")
