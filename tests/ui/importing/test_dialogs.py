import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QLineEdit

from slc_desktop import api
from slc_desktop.files.exports.dxf import design_bytes
from slc_desktop.files.imports.blocks import reader as block_reader
from slc_desktop.ui.importing.frame import ImportDialog
from tests.block_models import FAULTS
from tests.mines import case, shared_file
from tests.ring_blocks import lens_text
from tests.ui.driving import point_on

LEFT = Qt.MouseButton.LeftButton


def model_text(density):
    rows = [
        f"{5 + 10 * i},{5 + 10 * j},{5 + 10 * k},{density},{1 + i / 10 if j == 1 else 0}"
        for i in range(12)
        for j in range(3)
        for k in range(6)
    ]
    return "\n".join(["x,y,z,density,cu_pct", *rows])


class User:
    def __init__(self, qtbot, window, messages, folder):
        self.qtbot, self.window, self.messages, self.folder = qtbot, window, messages, folder

    def open(self, command, file):
        if isinstance(file, str):
            (self.folder / "file.csv").write_text(file, encoding="utf-8")
            file = self.folder / "file.csv"
        self.messages.paths.append(file)
        self.window.command(command).trigger()
        (self.dialog,) = [d for d in self.window.findChildren(ImportDialog) if d.isVisible()]
        self.wait()
        return self.dialog

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.dialog.live.busy, timeout=60_000)

    def type(self, edit, text):
        edit.selectAll()
        self.qtbot.keyClicks(edit, text)
        self.wait()

    def choose(self, choice, text):
        steps = choice.findText(text) - choice.currentIndex()
        choice.showPopup()
        for _ in range(abs(steps)):
            self.qtbot.keyClick(choice.view(), Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)
        self.qtbot.keyClick(choice.view(), Qt.Key.Key_Return)
        self.wait()

    def proceed(self, times=1):
        for _ in range(times):
            assert self.dialog.proceed.isEnabled()
            self.qtbot.mouseClick(self.dialog.proceed, LEFT)
            if self.dialog.isVisible():
                self.wait()


@pytest.fixture
def user(qtbot, window, messages, tmp_path):
    return User(qtbot, window, messages, tmp_path)


def texts(listing):
    model = listing.model()
    columns = range(model.columnCount())
    return [[model.index(r, c).data() for c in columns] for r in range(model.rowCount())]


def test_a_table_is_mapped_previewed_and_undone_in_one_step(user):
    document = user.window.document
    dialog = user.open("import.table", 'id,Reserve\nMU1,"1,234"\nMU2,500\n')
    assert not dialog.proceed.isEnabled()
    user.choose(dialog.columns.cellWidget(1, 2), "Ore")
    assert "could be 1234 or 1.234" in dialog.remarks.toPlainText()
    assert "--decimal" not in dialog.remarks.toPlainText()
    user.choose(dialog.reading.decimal, "Point: 1,234.5")
    assert texts(dialog.changes)[0] == ["Units", "MU1", "Ore", "78,760", "1,234"]
    assert document.project == case("vein-18")
    user.proceed()
    assert [unit.ore_tonnes for unit in document.project.units[:2]] == [1234, 500]
    document.undo_stack.undo()
    assert document.project == case("vein-18")


def test_the_table_is_detected_and_a_bad_row_stops_all(user):
    dialog = user.open("import.table", "kind,level,done\nshaft,L1,1\nshaft,L2,much\n")
    assert dialog.table.currentData() == "development"
    assert "file.csv, row 3, column 'done'" in dialog.remarks.toPlainText()
    assert not dialog.proceed.isEnabled()
    user.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert user.window.document.undo_stack.count() == 0


def test_the_inputs_workbook_goes_out_and_opens_in_another_window(user, open_window):
    user.messages.paths.append(path := user.folder / "inputs.xlsx")
    user.window.command("export.inputs").trigger()
    user.window = open_window()
    user.open("import.workbook", path)
    user.proceed()
    assert user.window.document.project == case("vein-18")


def test_a_block_model_becomes_a_mine_and_a_newer_one_refreshes_it(user):
    wizard = user.open("import.blocks", model_text(3).replace("density", "rock"))
    assert "neither tonnes nor density" in wizard.page.remarks.toPlainText()
    user.type(wizard.page.form.density, "2,5")
    assert "216 blocks  ·  540,000 t" in wizard.page.summary.text().replace("\u00a0", " ")
    user.proceed()
    user.type(wizard.page.fields["dilution"], "7")
    user.proceed()
    page = wizard.page
    user.choose(page.basis, "Grade of Cu")
    user.qtbot.mouseClick(page.chart, LEFT, pos=point_on(page.chart, 1.2, 0))
    assert page.fields["cut_off"].value() == 1.2
    user.qtbot.mouseClick(page.chart, LEFT, pos=QPoint(1, 50))
    assert page.fields["cut_off"].value() == 0
    user.type(page.fields["unit_width"], "0")
    assert "Unit width" in page.remarks.toPlainText()
    assert not wizard.proceed.isEnabled()
    user.type(page.fields["unit_width"], "30")
    user.type(page.fields["level_height"], "30")
    assert page.summary.text().startswith("8 units")
    assert texts(page.reconciliation)[1] == ["In the units", "180,000", "1.550", "2,790"]
    user.proceed(2)
    document = user.window.document
    made = document.project
    assert {(unit.ore_tonnes, unit.dilution) for unit in made.units} == {(22_500, 0.07)}

    user.open("import.refresh", model_text(3))
    user.proceed(2)
    assert {(unit.ore_tonnes, unit.dilution) for unit in document.project.units} == {(27_000, 0.07)}
    document.undo_stack.undo()
    assert document.project == made


def test_reading_is_off_the_windows_thread_and_can_be_cancelled(user, monkeypatch):
    threads, ended, read = [], threading.Event(), block_reader.read_columns

    def endless(file, headers, report):
        if ended.is_set():
            return read(file, headers, report)
        threads.append(threading.current_thread())
        try:
            while not ended.wait(0.01):
                report(0.5, "Reading")
        finally:
            ended.set()

    monkeypatch.setattr(block_reader, "read_columns", endless)
    monkeypatch.setattr(User, "wait", lambda _: QApplication.processEvents())
    wizard = user.open("import.blocks", model_text(3))
    user.qtbot.waitUntil(lambda: bool(threads) and wizard.live.isVisible(), timeout=20_000)
    user.qtbot.mouseClick(wizard.live.button, LEFT)
    assert ended.wait(20)
    assert threads[0] is not threading.main_thread()
    assert not wizard.proceed.isEnabled()
    user.qtbot.mouseClick(wizard.live.button, LEFT)
    user.qtbot.waitUntil(wizard.proceed.isEnabled, timeout=20_000)
    user.qtbot.mouseClick(wizard.cancel, LEFT)


def test_marvin_goes_from_file_to_a_verified_schedule_and_a_report(user):
    wizard = user.open("import.blocks", shared_file("data/marvin_xyz.csv"))
    assert "53,271 blocks  ·  3,186,618,240 t" in wizard.page.summary.text().replace("\u00a0", " ")
    user.proceed(4)
    window, document = user.window, user.window.document
    window.solver_panel.time_limit.setValue(120)
    with user.qtbot.waitSignal(window.solver.finished, timeout=150_000):
        window.solve()
        user.qtbot.waitUntil(
            lambda: bool(document.result and document.result.npv > 0), timeout=120_000
        )
        window.solver.stop()
    assert document.result.verified
    assert document.result.project == document.project
    user.messages.paths.append(report := user.folder / "marvin.pdf")
    window.command("export.pdf").trigger()
    assert report.read_bytes().startswith(b"%PDF")


def totals_shown(wizard):
    return wizard.page.summary.text().replace("\u00a0", " ")


def test_the_wizard_warns_of_a_guess_and_takes_the_choice(user):
    wizard = user.open("import.blocks", FAULTS / "search-volume.csv")
    volume = wizard.columns.form.roles["volume"]
    assert wizard.page.remarks.toPlainText().startswith("Warning: 'VOL' is not used")
    assert "--column" not in wizard.page.remarks.toPlainText()
    assert ("33,600 t" in totals_shown(wizard), volume.currentData()) == (True, None)
    user.choose(volume, "VOL")
    assert "118 t" in totals_shown(wizard)
    assert "Warning" not in wizard.page.remarks.toPlainText()


def test_the_wizard_offers_to_add_up_repeated_rows(user):
    wizard = user.open("import.blocks", FAULTS / "repeated-blocks.csv")
    assert "33,600 t" in totals_shown(wizard)
    user.choose(wizard.columns.form.repeats, "Add them up")
    assert "44,700 t" in totals_shown(wizard)


def test_a_grade_is_shown_with_the_tonnes_that_have_it(user):
    wizard = user.open("import.blocks", model_text(3).replace(",0\n", ",-99\n")[:-1])
    assert "648,000 t" in totals_shown(wizard)
    assert "1.55 % Cu in the 216,000 t that have a grade" in totals_shown(wizard)


def test_enter_in_a_field_stays_on_the_page(user):
    wizard = user.open("import.blocks", model_text(3))
    for page in wizard.pages:
        field = next(edit for edit in page.findChildren(QLineEdit) if edit.isEnabled())
        field.setFocus()
        user.qtbot.keyClick(field, Qt.Key.Key_Return)
        user.qtbot.keyClick(field, Qt.Key.Key_Enter)
        user.wait()
        assert wizard.isVisible()
        assert wizard.page is page
        user.proceed(page is not wizard.pages[-1])


def test_the_wizard_designs_rings_and_a_newer_model_refreshes_them(user):
    wizard = user.open("import.blocks", lens_text())
    user.proceed(2)
    page = wizard.page
    assert not page.rings.fields["burden"].isVisible()
    user.choose(page.rings.kind, "Drives and rings")
    assert page.rings.fields["burden"].isVisible()
    assert not page.fields["unit_width"].isVisible()
    user.type(page.rings.fields["drive_width"], "20")
    assert "less than the drive spacing" in page.remarks.toPlainText()
    assert not wizard.proceed.isEnabled()
    user.type(page.rings.fields["drive_width"], "5")
    assert " rings  ·  " in page.summary.text()
    user.proceed(2)
    project = user.window.document.project
    assert project.drives
    assert project.design.drive_width == 5
    assert project.ring_rules.stand_off
    user.open("import.refresh", lens_text().replace(",2.8,", ",3.5,"))
    user.proceed(2)
    heavier = user.window.document.project.drives[0]
    assert sum(heavier.tonnes) == pytest.approx(1.25 * sum(project.drives[0].tonnes))


def test_drives_go_out_to_cad_and_come_back_in_both_ways(user):
    document, path = user.window.document, user.folder / "mine.dxf"
    (user.folder / "lens.csv").write_text(lens_text(), encoding="utf-8")
    mine, _ = api.design_rings(user.folder / "lens.csv", ["cu_pct"])
    document.open(mine)
    user.messages.paths.append(path)
    user.messages.answers.append("With Rings")
    user.window.command("export.dxf").trigger()
    document.open(plain := mine.model_copy(update={"drives": ()}))
    user.open("import.drives", path)
    user.proceed()
    assert [d.y for d in document.project.drives] == [d.y for d in mine.drives]
    user.window.command("edit.undo").trigger()
    assert document.project == plain
    wizard = user.open("import.blocks", user.folder / "lens.csv")
    user.proceed(2)
    user.messages.paths.append(path)
    wizard.page.rings.kind.choose("drawn")
    wizard.page.rings.kind.activated.emit(0)
    user.wait()
    assert wizard.page.outcome.drives == mine.drives
    user.choose(wizard.page.rings.layer, "L2 Drives")
    assert len(wizard.page.outcome.levels) == 1


def test_references_come_in_by_layer_and_can_be_removed(user):
    document, path = user.window.document, user.folder / "site.dxf"
    path.write_bytes(b"AC1027")
    dialog = user.open("import.references", path)
    assert "DWG" in dialog.remarks.toPlainText()
    assert not dialog.proceed.isEnabled()
    dialog.reject()
    path.write_bytes(design_bytes(case("rings-tiny")))
    dialog = user.open("import.references", path)
    dialog.layers.item(0).setCheckState(Qt.CheckState.Unchecked)
    user.wait()
    user.proceed()
    assert len(document.project.references) == 6
    dialog = user.open("import.remove_references", path)
    dialog.names.item(0).setCheckState(Qt.CheckState.Checked)
    user.proceed()
    assert len(document.project.references) == 5
    user.window.command("edit.undo").trigger()
    assert len(document.project.references) == 6
