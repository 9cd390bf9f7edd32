import io

import openpyxl
import pypdf
import pytest

from slc_desktop.files.exports.csv_files import csv_files
from slc_desktop.files.exports.handover import Handover, hand_over
from slc_desktop.files.exports.workbook import workbook_bytes
from slc_desktop.ui.exporting import EXPORTS
from slc_desktop.ui.exporting.report import report_bytes
from tests.caves import scheduled, section
from tests.exported import CASH, current, mine, present_value


@pytest.fixture
def solved(window):
    window.document.open(mine(), hand_over(current()).result)
    return window


def test_the_report_has_every_section_and_shows_names_as_typed():
    pages = pypdf.PdfReader(io.BytesIO(report_bytes(hand_over(current())))).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for expected in (
        "=HYPERLINK(A1) <i>Åsen</i>", f"USD {present_value(CASH):,.0f}", "Layout by start period",
        "Assumptions", "Pins", "Never mine", "Already drawn", "@pile", "Penalties", "Gantt chart",
        "<b>007", "Ore mined", "Cash flow by quarter", "Q2 2032", "All rules verified", "1.24%",
    ):  # fmt: skip
        assert expected in text
    assert "STALE" not in text


@pytest.mark.parametrize(
    "export", [e for e in EXPORTS if e.id != "lp"], ids=lambda export: export.id
)
def test_each_command_writes_its_file(solved, messages, tmp_path, export):
    messages.paths.append(tmp_path / "out")
    solved.command(f"export.{export.id}").trigger()
    assert messages.shown == []
    assert (tmp_path / f"out{export.suffix}").stat().st_size > 200


def test_only_the_model_is_offered_before_a_solve(window):
    assert [e.id for e in EXPORTS if window.command(f"export.{e.id}").isEnabled()] == ["mps", "lp"]


def test_a_stale_result_is_exported_only_on_request(solved, messages, tmp_path):
    solved.document.apply("Edit", mine(discount_rate=0.2))
    messages.paths.append(path := tmp_path / "out.xml")
    solved.command("export.project").trigger()
    assert not path.exists()
    messages.answers.append("Export Anyway")
    solved.command("export.project").trigger()
    assert b"STALE" in path.read_bytes()


def test_files_beside_the_chosen_one_are_not_replaced_unasked(solved, messages, tmp_path):
    (own := tmp_path / "out-units.csv").write_bytes(b"mine")
    messages.paths.append(tmp_path / "out.csv")
    solved.command("export.csv").trigger()
    assert "out-units.csv" in messages.shown[0]
    assert own.read_bytes() == b"mine"


def test_a_failed_write_is_explained(solved, messages, tmp_path):
    messages.paths.append(tmp_path / "gone" / "out.dxf")
    solved.command("export.dxf").trigger()
    assert "folder does not exist" in messages.shown[0]


def test_every_report_lists_the_findings_of_the_cave_check(tmp_path):
    handover = Handover(scheduled(section(["a", "b"]), a=(0.5, 0.5), b=(1,)))
    pages = pypdf.PdfReader(io.BytesIO(report_bytes(handover))).pages
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_bytes(handover)))["Summary"]
    for text in (
        " ".join(" ".join(page.extract_text() for page in pages).split()),
        " ".join(str(row[0]) for row in sheet.values),
        csv_files(handover, tmp_path / "out.csv")[tmp_path / "out-summary.csv"].decode(),
    ):
        assert "1 finding (undercut)" in text
        assert "b is 100% drawn, but a above it is only 50% drawn" in text
