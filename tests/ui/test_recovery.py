import subprocess
import sys

import psutil
import pytest

from slc_desktop.files.autosave import autosave_path, autosaves, read_autosave
from slc_desktop.files.project_file import load_project, save_project
from tests.mines import case
from tests.processes import survivors
from tests.ui.driving import edit

EDITOR = """
import sys
from pathlib import Path
from slc_desktop.ui import app
from tests.ui.driving import edit, small_result

application = app.create_application()
window = app.MainWindow()
window.files.open(Path(sys.argv[1]))
window.document.set_result(small_result())
edit(window, name="Unsaved")
application.exec()
"""


def kept(home):
    return [path for _, path in autosaves(home / "autosave")]


def test_work_survives_a_killed_process_and_is_left_alone_while_it_lives(
    empty_window, messages, qtbot, home, tmp_path
):
    path = tmp_path / "mine.slc"
    save_project(case("small-1"), path)
    with subprocess.Popen([sys.executable, "-c", EDITOR, str(path)]) as editor:
        try:
            qtbot.waitUntil(lambda: bool(kept(home)), timeout=60_000)
            assert not empty_window.recovery.offer()
            assert messages.shown == []
        finally:
            # On Windows the Python of a virtual environment is a child of its launcher.
            family = psutil.Process(editor.pid).children(recursive=True)
            editor.kill()
    assert not survivors(family)
    assert not empty_window.recovery.offer()
    assert str(path) in messages.shown[0]
    messages.answers.append("Recover")
    assert empty_window.recovery.offer()
    assert empty_window.document.project.name == "Unsaved"
    assert empty_window.document.result.npv == 606.25
    assert empty_window.isWindowModified()
    assert kept(home) == [empty_window.recovery.path]
    assert empty_window.files.save()
    assert load_project(path).name == "Unsaved"
    qtbot.waitUntil(lambda: not kept(home))


def test_each_window_has_its_own_autosave_and_removes_it_on_closing(open_window, messages, home):
    windows = [open_window(), open_window()]
    for window, name in zip(windows, "AB", strict=True):
        window.document.open(case("small-1"))
        edit(window, name=name)
        assert window.recovery.autosave().result()
    assert not windows[0].recovery.offer()
    assert messages.shown == []
    messages.answers.append("Don't Save")
    windows[0].close()
    assert [read_autosave(path).data["name"] for path in kept(home)] == ["B"]


@pytest.mark.parametrize("content", [b"", b"[]", b'{"origin": {}, "work": {"format": 1}}'])
def test_a_damaged_autosave_is_reported(empty_window, messages, home, content):
    (home / "autosave").mkdir()
    autosave_path(home / "autosave", "gone").write_bytes(content)
    messages.answers += ["Recover", "Discard"] if b"work" in content else ["Discard"]
    assert not empty_window.recovery.offer()
    assert "cannot be read" in messages.shown[-1]
    assert not kept(home)


def test_an_autosave_that_fails_says_so(window, qtbot, home):
    (home / "autosave").write_bytes(b"")
    edit(window, name="New")
    assert not window.recovery.autosave().result()
    qtbot.waitUntil(lambda: "Autosave failed" in window.statusBar().currentMessage())
