import json
import subprocess
import sys

import pytest

from slc_desktop.cli import main
from tests.mines import CASES, case_path

PROJECT = str(case_path("small-3"))


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    path = tmp_path_factory.mktemp("solved") / "schedule.json"
    assert main(["solve", PROJECT, "-o", str(path), "--time-limit", "600"]) == 0
    return path


def test_the_schedule_file_has_the_fixed_keys(solved):
    data = json.loads(solved.read_text(encoding="utf-8"))
    assert (data["format"], data["version"], data["status"]) == ("slc-schedule", 1, "optimal")
    assert data["bound"] >= data["npv"] == pytest.approx(15_330_241, rel=1e-4)
    assert data["seconds"] > 0
    assert [len(row) for row in data["draw"].values()] == [11] * 8
    assert list(data["development"][0]) == ["kind", "level", "fractions"]
    assert list(data["development"][2]) == ["kind", "area", "level", "fractions"]


def test_check_recomputes_the_npv_and_lists_what_is_broken(solved, tmp_path, capsys):
    assert main(["check", PROJECT, str(solved)]) == 0
    assert "NPV: 15,3" in capsys.readouterr().out
    data = json.loads(solved.read_text(encoding="utf-8"))
    data["draw"]["MU8"] = [1] + [0] * 10
    broken = tmp_path / "broken.json"
    broken.write_text(json.dumps(data), encoding="utf-8")
    assert main(["check", PROJECT, str(broken)]) == 1
    printed = capsys.readouterr()
    assert "access: in year 1, MU8 starts before operational A2 L2 is complete" in printed.out
    assert "vertical sequence" in printed.out
    assert "states another NPV" in printed.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "absent.json"], "does not exist"),
        (["check", PROJECT, PROJECT], "not an 'slc-schedule' file"),
        (["solve", PROJECT, "-o", PROJECT], "it is an input"),
        (["solve", PROJECT, "-o", "absent/out.json"], "its folder does not exist"),
        (["solve", PROJECT, "-o", "out.json", "--gap", "5"], "for 1% write 0.01"),
        (["solve", PROJECT, "-o", "out.json", "--time-limit", "nan"], "seconds above 0"),
    ],
)
def test_bad_input_ends_with_status_two_and_no_traceback(arguments, message):
    command = [sys.executable, "-m", "slc_desktop.cli", *arguments]
    done = subprocess.run(
        command, cwd=CASES.parents[1], capture_output=True, text=True, check=False
    )
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_findings_are_printed_and_leave_the_exit_status_alone(tmp_path, capsys):
    project = str(CASES.parent / "faults" / "projects" / "undercut.json")
    schedule = str(tmp_path / "schedule.json")
    for arguments in (["solve", project, "-o", schedule], ["check", project, schedule]):
        assert main(arguments) == 0
        printed = capsys.readouterr().out
        assert "All rules verified.\nCave check: 2 findings" in printed
        assert "4 levels start in year 1, from U1 down to U4" in printed
