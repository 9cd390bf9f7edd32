import subprocess
import sys

import psutil
import pytest
from PySide6.QtCore import QProcess, Qt
from PySide6.QtGui import QGuiApplication

from installer.bootstrap import ROOT
from slc_desktop.ui.help.self_test_dialog import SelfTestDialog
from slc_desktop.ui.self_test.steps import STEPS


def test_it_passes_from_the_menu_and_touches_neither_project_nor_settings(qtbot, window, home):
    def stored():
        return {file: file.read_bytes() for file in home.rglob("*.ini")}

    project, settings = window.document.project, stored()
    window.command("help.self_test").trigger()
    dialog = window.findChild(SelfTestDialog)
    with qtbot.waitSignal(dialog.process.finished, timeout=300_000):
        pass
    assert "passed" in dialog.verdict.text(), dialog.log.toPlainText()
    assert dialog.progress.value() == dialog.progress.maximum() == len(STEPS)
    assert (window.document.project, window.document.result) == (project, None)
    assert stored() == settings
    qtbot.mouseClick(dialog.copy_button, Qt.MouseButton.LeftButton)
    assert "Write the PDF report" in QGuiApplication.clipboard().text()
    qtbot.mouseClick(dialog.close_button, Qt.MouseButton.LeftButton)


def test_cancel_leaves_no_process(qtbot, empty_window):
    dialog = SelfTestDialog(empty_window)
    dialog.open()
    qtbot.waitUntil(lambda: dialog.progress.value() > 0, timeout=120_000)
    child = psutil.Process(dialog.process.processId())
    qtbot.waitUntil(lambda: bool(child.children()), timeout=120_000)
    family = [child, *child.children(recursive=True)]
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)

    def alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    qtbot.waitUntil(lambda: not any(map(alive, family)), timeout=60_000)


def test_a_program_that_cannot_start_is_a_failure(qtbot, empty_window, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    dialog = SelfTestDialog(empty_window)
    qtbot.waitUntil(lambda: "failed" in dialog.verdict.text())
    assert dialog.process.error() == QProcess.ProcessError.FailedToStart
    dialog.reject()


@pytest.mark.parametrize(
    ("damage", "told"),
    [
        ("steps._SAMPLE = steps.SAMPLES / 'gone.slc'", "gone.slc cannot be opened"),
        ("steps.MainWindow.paintEvent = lambda *_: 1 / 0", "ZeroDivisionError"),
    ],
)
def test_a_damaged_installation_fails_and_does_not_wait_for_a_click(damage, told):
    script = f"from slc_desktop.ui.self_test import runner, steps; {damage}; exit(runner.main())"
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, encoding="utf-8", timeout=120
    )
    assert run.returncode == 1
    assert "FAILED  Open the window" in run.stdout
    assert told in run.stdout
