import errno
import json
import os
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QLineEdit, QProgressDialog, QPushButton

from slc_desktop.bundled import SAMPLES
from slc_desktop.files.backup import backup_path
from slc_desktop.files.project_file import load_project, read_project_file, save_project
from slc_desktop.ui.common.settings import recent_files
from slc_desktop.ui.document import filing
from tests.mines import case
from tests.ui.driving import edit, press, small_result


@pytest.fixture
def path(empty_window, messages, tmp_path):
    """A file with a schedule, which the window has just saved."""
    result = small_result()
    empty_window.document.open(result.project, result)
    messages.paths.append(tmp_path / "Mína v1.2")
    press(empty_window, "Ctrl+S")
    return tmp_path / "Mína v1.2.slc"


def rewrite(path, change):
    data = json.loads(path.read_bytes())
    change(data)
    path.write_text(json.dumps(data), encoding="utf-8")


def test_the_modified_mark_follows_edits_undo_and_results(empty_window, path):
    window = empty_window
    assert window.windowTitle().startswith(path.name)
    assert not window.isWindowModified()
    edit(window, discount_rate=0.5)
    assert window.isWindowModified()
    window.document.undo_stack.undo()
    assert not window.isWindowModified()
    window.document.set_result(small_result())
    assert window.isWindowModified()


def test_a_saved_schedule_comes_back_with_its_proof(open_window, path):
    window = open_window()
    assert window.files.open(path)
    assert window.document.result.npv == 606.25
    assert window.document.result.schedule.status == "optimal"
    assert not window.document.stale
    assert not window.isWindowModified()


def test_a_stale_schedule_comes_back_stale_with_its_own_figures(empty_window, path):
    edit(empty_window, discount_rate=0.0, units=empty_window.document.project.units[:1])
    assert empty_window.files.save()
    assert empty_window.files.open(path)
    assert empty_window.document.stale
    assert empty_window.document.result.npv == 606.25


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.update(discount_rate=0.0),
        lambda data: data["schedule"]["draw"].update(U2=[0, 0, 1]),
    ],
)
def test_a_file_edited_elsewhere_keeps_a_valid_schedule_but_not_its_proof(
    empty_window, path, change
):
    rewrite(path, change)
    assert empty_window.files.open(path)
    result = empty_window.document.result
    assert result.npv != 606.25
    assert (result.schedule.status, result.schedule.npv) == ("feasible", result.npv)
    assert result.schedule.bound is result.schedule.gap is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data["schedule"]["draw"].update(U2=[0, 1, 1]), "breaks"),
        (lambda data: data["schedule"]["draw"].update(Gone=[0, 0, 1]), "Gone"),
        (lambda data: data["schedule"].update(draw="nonsense"), "draw"),
        (lambda data: data["schedule"].update(version=99), "newer"),
        (lambda data: data.update(schedule_inputs=[]), "format"),
        (lambda data: data["units"][0].update(recovery=85), "Recovery"),
    ],
)
def test_a_schedule_that_does_not_fit_never_stops_the_project_from_opening(
    empty_window, messages, path, change, cause
):
    rewrite(path, change)
    assert empty_window.files.open(path)
    assert len(empty_window.document.project.units) == 3
    assert empty_window.document.result is None
    assert cause in messages.shown[-1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b'{"format": "slc-pro', "damaged"), (b'{"format": "slc-project", "version": 9}', "newer")],
)
def test_a_bad_file_is_refused_and_leaves_everything_alone(
    window, messages, tmp_path, content, cause
):
    bad = tmp_path / "bad.slc"
    bad.write_bytes(content)
    messages.paths.append(bad)
    press(window, "Ctrl+O")
    assert cause in messages.shown[-1]
    assert bad.read_bytes() == content
    assert window.document.project is case("vein-18")
    assert window.files.path is None


@pytest.mark.parametrize(
    ("answer", "closes", "name"),
    [("Save", True, "New"), ("Don't Save", True, "Tiny"), ("Cancel", False, "Tiny")],
)
def test_closing_asks_about_unsaved_work(empty_window, messages, path, answer, closes, name):
    edit(empty_window, name="New")
    messages.answers.append(answer)
    assert empty_window.close() == closes
    assert load_project(path).name == name


def test_cancelling_the_file_dialog_cancels_the_close(window, messages):
    edit(window, name="New")
    messages.answers.append("Save")
    assert not window.close()


def test_a_new_project_is_unsaved_and_has_no_file(empty_window, path):
    assert empty_window.start_project(case("small-1"))
    assert empty_window.files.path is None
    assert empty_window.isWindowModified()
    assert not empty_window.start_project(case("small-2"))


def test_file_new_opens_the_mine_that_the_wizard_makes(empty_window):
    def create():
        buttons = QApplication.activeModalWidget().findChildren(QPushButton)
        next(button for button in buttons if "Create" in button.text()).click()

    QTimer.singleShot(0, create)
    empty_window.command("file.new").trigger()
    assert empty_window.document.project.units
    assert empty_window.workspace.isVisible()
    assert empty_window.isWindowModified()


def test_a_value_that_is_still_being_typed_is_saved(empty_window, path, qtbot):
    editor = QLineEdit()
    editor.editingFinished.connect(lambda: edit(empty_window, name=editor.text()))
    empty_window.add_page("probe", "Probe", editor)
    empty_window.command("page.probe").trigger()
    qtbot.keyClicks(editor, "Typed")
    empty_window.command("file.save").trigger()
    assert load_project(path).name == "Typed"


def test_a_sample_is_never_saved_over(empty_window):
    empty_window.command("sample.vein-18").trigger()
    assert empty_window.document.project == load_project(SAMPLES / "vein-18.slc")
    assert empty_window.files.path is None


def test_the_previous_save_is_kept_and_opens_as_a_copy(empty_window, path):
    edit(empty_window, name="Second")
    assert empty_window.files.save()
    assert empty_window.files.save()
    assert empty_window.files.open(backup_path(path))
    assert empty_window.document.project.name == "Tiny"
    assert empty_window.files.path is None


def test_recent_files_reopen_from_the_menu(empty_window, open_window, path):
    assert recent_files() == [path]
    window = open_window()
    menu = window.menus.menu("File/Recent")
    menu.aboutToShow.emit()
    menu.actions()[0].trigger()
    assert window.files.path == path


def full_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    ("name", "stand_in", "cause"),
    [("fsync", full_disk, "the disk is full"), ("access", lambda *_: False, "read-only")],
)
def test_a_failed_save_keeps_the_old_file_and_the_open_work(
    empty_window, messages, path, monkeypatch, name, stand_in, cause
):
    before = path.read_bytes()
    edit(empty_window, name="New")
    monkeypatch.setattr(os, name, stand_in)
    assert not empty_window.files.save()
    assert cause in messages.shown[-1]
    assert path.read_bytes() == before
    assert not list(path.parent.glob("*.tmp"))
    assert empty_window.isWindowModified()
    assert empty_window.document.project.name == "New"


def test_a_failed_save_offers_another_place(empty_window, messages, path, tmp_path):
    messages.paths += [tmp_path / "gone" / "a.slc", tmp_path / "b.slc"]
    messages.answers.append("Save As…")
    assert empty_window.files.save_as()
    assert read_project_file(tmp_path / "b.slc").schedule.npv == 606.25


def test_somebody_elses_save_is_not_lost(empty_window, messages, path):
    save_project(case("small-1"), path)
    edit(empty_window, name="Mine")
    assert not empty_window.files.save()
    assert "someone else" in messages.shown[-1]
    assert load_project(path) == case("small-1")
    messages.answers.append("Overwrite")
    assert empty_window.files.save()
    assert load_project(path).name == "Mine"
    assert load_project(backup_path(path)) == case("small-1")


def test_adding_the_extension_does_not_replace_a_file_unasked(window, messages, tmp_path):
    (tmp_path / "a.slc").write_bytes(b"theirs")
    messages.paths.append(tmp_path / "a")
    assert not window.files.save_as()
    assert (tmp_path / "a.slc").read_bytes() == b"theirs"


@pytest.mark.parametrize("step", ["fingerprint_on_disk", "to_bytes", "write_with_backup"])
def test_an_unexpected_error_in_the_save_on_closing_keeps_the_window(
    empty_window, messages, path, monkeypatch, step
):
    def fail(*_, **__):
        raise RuntimeError("The share has gone")

    edit(empty_window, name="New")
    monkeypatch.setattr(filing, step, fail)
    messages.answers.append("Save")
    assert not empty_window.close()
    assert "The share has gone" in messages.shown[-1]
    assert empty_window.isVisible()
    assert empty_window.isWindowModified()


def test_a_save_never_touches_its_folder_on_the_windows_thread(
    empty_window, messages, path, monkeypatch
):
    threads = set()

    def watch(name):
        real = getattr(Path, name)

        def watched(file, *arguments, **options):
            if file.parent == path.parent:
                threads.add(threading.current_thread())
            return real(file, *arguments, **options)

        monkeypatch.setattr(Path, name, watched)

    for name in ("stat", "exists", "open", "replace", "resolve"):
        watch(name)
    edit(empty_window, name="New")
    messages.paths.append(path.with_name("other"))
    assert empty_window.files.save()
    assert empty_window.files.save_as()
    assert threads
    assert threading.main_thread() not in threads


@pytest.mark.parametrize(("owner", "step"), [(os, "fsync"), (Path, "replace")])
def test_a_hung_save_can_be_left_and_never_undoes_a_later_one(
    empty_window, messages, path, monkeypatch, owner, step
):
    real, back = getattr(owner, step), threading.Event()
    monkeypatch.setattr(owner, step, lambda *given: back.wait(30) and real(*given))

    def give_up():
        if isinstance(dialog := QApplication.activeModalWidget(), QProgressDialog):
            dialog.findChild(QPushButton).click()

    timer = QTimer(interval=50)
    timer.timeout.connect(give_up)
    timer.start()
    edit(empty_window, name="Hung")
    assert not empty_window.files.save()
    timer.stop()
    assert empty_window.isWindowModified()
    edit(empty_window, name="Later")
    QTimer.singleShot(100, back.set)
    assert empty_window.files.save()
    assert load_project(path).name == "Later"
    assert messages.shown == []
