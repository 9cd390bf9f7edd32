import csv

import openpyxl
import pypdf
import pytest
from PySide6.QtGui import QGuiApplication

from slc_desktop.cli import main
from slc_desktop.mine.checks import check_project
from slc_desktop.mine.edits.records import changed
from slc_desktop.ui.exporting.sheet_dialog import SheetDialog
from slc_desktop.ui.importing.table_dialog import TableDialog
from tests.ui.driving import edit
from tests.ui.rings.conftest import TINY
from tests.ui.tables.conftest import Planner

FIRST = TINY.drives[0]
TONNES, EXTRACTION = 3, 6


@pytest.fixture
def planner(ringed):
    planner = Planner(ringed)
    planner.open("Drives")
    yield planner
    QGuiApplication.clipboard().clear()


@pytest.mark.parametrize("many_cells", [0, 5000], ids=["in the background", "at once"])
def test_rings_are_typed_and_pasted_and_their_unit_follows(planner, monkeypatch, many_cells):
    monkeypatch.setattr("slc_desktop.ui.tables.model._MANY_CELLS", many_cells)
    grid = planner.page.rings.grid
    assert grid.cells.rowCount() == 48
    planner.click(0, "id")
    assert grid.cells.rowCount() == len(FIRST.tonnes)
    planner.click_in(grid, 1, EXTRACTION)
    assert planner.document.selection.ring == (FIRST.id, 1)
    planner.type("110%")
    assert planner.project.drives[0].extraction[:3] == (
        FIRST.extraction[0],
        1.1,
        FIRST.extraction[2],
    )
    assert grid.cells.text_at(1, EXTRACTION + 1) == f"{1.1 * FIRST.tonnes[1]:,.0f}"
    planner.type("-1")
    assert grid.bubble.isVisible()
    planner.press("Esc")
    planner.click_in(grid, 0, TONNES)
    planner.paste("1000\t2\n3000\t1")
    drive = planner.project.drives[0]
    assert (drive.tonnes[:2], drive.grades["Cu"][:2]) == ((1000, 3000), (2, 1))
    assert planner.project.units[0].ore_tonnes == sum(drive.tonnes)
    assert check_project(planner.project) == check_project(TINY)
    for _ in range(2):
        planner.document.undo_stack.undo()
    assert planner.project is TINY


def test_a_drive_is_set_scaled_and_lengthened_as_a_whole(planner):
    model, column = planner.page.rows.model, planner.column("extraction")
    planner.click(0, "extraction")
    planner.type("0.8")
    assert set(planner.project.drives[0].extraction) == {0.8}
    planner.click(0, "rings")
    planner.type("6")
    assert planner.project.drives[0].tonnes == (*FIRST.tonnes, 0)
    model.scale([(0, column)], 50)
    assert planner.project.drives[0].extraction == (*[1.2] * 5, 1.5)
    planner.click(0, "x")
    planner.type("20")
    assert "overlap" in planner.refusal


def test_the_properties_edit_the_selected_ring(planner):
    planner.window.workspace.show_dock("properties")
    planner.document.select(drives=[FIRST.id], ring=(FIRST.id, 2))
    planner.click_setting("grades.Au", planner.properties.grid)
    planner.type("7")
    assert planner.project.drives[0].grades["Au"][2] == 7
    assert planner.properties.title.text() == f"{FIRST.id}, ring 3"


def test_a_value_that_the_rings_replace_says_so(planner):
    planner.open("Units")
    planner.click(0, "dilution")
    planner.type("20%")
    assert "do not count" in planner.window.statusBar().currentMessage()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_ring_table_goes_out_and_comes_in(ringed, qtbot, messages, tmp_path, suffix):
    messages.paths += [tmp_path / f"mine{suffix}"] * 2
    ringed.command("export.ring_table").trigger()
    edit(ringed, drives=())
    assert not ringed.command("export.ring_table").isVisible()
    ringed.command("import.rings").trigger()
    dialog = ringed.findChild(TableDialog)
    qtbot.waitUntil(dialog.proceed.isEnabled)
    dialog.proceed.click()
    assert ringed.document.project.drives == TINY.drives


def text_of(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def test_the_ring_schedule_is_exported_with_the_chosen_month(
    scheduled, messages, tmp_path, monkeypatch
):
    monkeypatch.setattr(SheetDialog, "exec", lambda _: True)
    accounts = scheduled.document.ring_result.accounts
    scheduled.document.set_step(49)
    for kind in ("excel", "pdf"):
        messages.paths.append(tmp_path / "rings")
        scheduled.command(f"export.rings_{kind}").trigger()
    assert not messages.shown
    book = openpyxl.load_workbook(tmp_path / "rings.xlsx", data_only=True)
    assert {"Reconciliation", "Flow by period", "Flow balance"} < set(book.sheetnames)
    assert list(book["Draw sheet"].values)[-1][5] == pytest.approx(accounts.step_mined[49])
    pages = text_of(tmp_path / "rings.pdf")
    assert all("uncalibrated" in page for page in pages)
    assert "No bound is proven" in pages[0]
    assert "Draw sheet for month 2 of year 5" in pages[-1]
    assert f"{accounts.step_mined[49]:,.0f}" in pages[-1]
    edit(scheduled, discount_rate=0.3)
    messages.answers.append("Export Anyway")
    messages.paths.append(tmp_path / "rings")
    scheduled.command("export.rings_csv").trigger()
    with (tmp_path / "rings-draw-sheet.csv").open(encoding="utf-8-sig") as file:
        assert {(row["Flow"], row["Warning"][:5]) for row in csv.DictReader(file)} == {
            ("uncalibrated", "STALE")
        }


def test_the_command_exports_what_the_window_saved(scheduled, messages, tmp_path):
    edit(scheduled, flow=changed(TINY.flow, calibrated=True))
    messages.paths.append(path := tmp_path / "mine.slc")
    assert scheduled.files.save()
    command = ["export", str(path), "--rings", "-o", str(tmp_path / "r.pdf"), "--step"]
    assert main([*command, "9999"]) == 2
    assert main([*command, "51"]) == 0
    pages = text_of(tmp_path / "r.pdf")
    assert all("flow model is calibrated" in page for page in pages)
    assert "Reconciliation" in "".join(pages)
    assert "month 3 of year 5" in pages[-1]
