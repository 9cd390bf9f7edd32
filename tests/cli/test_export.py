import highspy
import pypdf
import pytest

from slc_desktop.cli import main
from slc_desktop.files.project_file import ProjectFile, write_project_file
from slc_desktop.files.schedule_file import save_schedule
from tests.exported import RICH, current, mine, schedule, stale
from tests.mines import tiny, unit


@pytest.fixture
def export(tmp_path):
    def run(saved, name, given=None):
        write_project_file(saved, tmp_path / "mine.slc")
        arguments = ["export", str(tmp_path / "mine.slc")]
        if given:
            save_schedule(given, tmp_path / "plan.json")
            arguments.append(str(tmp_path / "plan.json"))
        return main([*arguments, "-o", str(tmp_path / name)]), tmp_path / name

    return run


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.XLSX", b"PK"), ("a.csv", b"\xef\xbb\xbfQuarter"), ("a.dxf", b"  0"), ("a.xml", b"<?xml")],
)
def test_the_extension_sets_the_format(export, name, start):
    status, path = export(ProjectFile(mine()), name, schedule())
    assert status == 0
    assert path.read_bytes().startswith(start)


def test_the_report_is_written_without_a_display(export, capsys, monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    status, path = export(stale(), "a.pdf")
    assert status == 0
    assert "STALE" in capsys.readouterr().err
    assert all("STALE" in page.extract_text() for page in pypdf.PdfReader(path).pages)


@pytest.mark.parametrize(("name", "value"), [("a.mps", -1000), ("a.lp", 1000)])
def test_another_solver_finds_the_npv_in_the_model(export, name, value):
    status, path = export(ProjectFile(tiny([unit("U", 2.0)])), name)
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(path))
    solver.run()
    assert (status, solver.getObjectiveValue()) == (0, pytest.approx(value))


@pytest.mark.parametrize(
    ("saved", "name", "status", "reason"),
    [
        (current(), "a.docx", 2, "extension must be one of"),
        (current(), "nowhere/a.csv", 2, "folder does not exist"),
        (ProjectFile(mine()), "a.csv", 1, "holds no schedule"),
        (ProjectFile(mine(), schedule(status="infeasible")), "a.csv", 1, "infeasible"),
        (
            ProjectFile(mine(), schedule(draw=schedule().draw | {RICH: [0, 0, 0, 1]})),
            "a.pdf",
            1,
            "breaks",
        ),
        (ProjectFile(mine(), schedule(draw={"other": [0, 0, 0, 1]})), "a.csv", 2, "does not fit"),
        (ProjectFile(mine(discount_rate=15)), "a.mps", 2, "discount_rate"),
    ],
)
def test_what_cannot_be_exported_writes_nothing(export, capsys, saved, name, status, reason):
    ended, path = export(saved, name)
    assert (ended, path.exists()) == (status, False)
    assert reason in capsys.readouterr().err
