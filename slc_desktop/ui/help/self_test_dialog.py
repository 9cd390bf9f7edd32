"""Runs the self-test in another process, which cannot touch the open project or the settings."""

import sys
import tempfile

from PySide6.QtCore import QProcess, QProcessEnvironment, Qt
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QPlainTextEdit,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from slc_desktop.ui.common.dialogs import plain_label, set_role

#: The self-test prints "Steps: 12", and then a line for each step that begins with its verdict.
STEP_COUNT, PASSED, FAILED = "Steps: ", "ok      ", "FAILED  "
_RUNNING = "The test works on the sample, in a window behind this one. Your project is not touched."


class SelfTestDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Self-test")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.verdict = plain_label(_RUNNING, wrap=True)
        self.progress = QProgressBar(value=0, textVisible=False)
        self.log = QPlainTextEdit(readOnly=True)
        self.log.setAccessibleName("Steps")
        self.log.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox()
        self.copy_button = buttons.addButton(
            "Copy the Report", QDialogButtonBox.ButtonRole.ActionRole
        )
        self.copy_button.setAutoDefault(False)
        self.copy_button.clicked.connect(self._copy)
        self.close_button = buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.verdict, self.progress, self.log, buttons):
            layout.addWidget(widget)
        self.resize(820, 400)

        self._output = b""
        # A cancelled test cannot clear up after itself, so its temporary files go in here.
        self._folder = tempfile.TemporaryDirectory(prefix="slc-", ignore_cleanup_errors=True)
        self.process = QProcess(self)
        self._start()

    def _start(self) -> None:
        environment = QProcessEnvironment.systemEnvironment()
        environment.insert("TMPDIR", self._folder.name)
        self.process.setProcessEnvironment(environment)
        self.process.setProcessChannelMode(QProcess.ProcessChannelMode.MergedChannels)
        self.process.readyReadStandardOutput.connect(self._read)
        self.process.finished.connect(self._finish)
        self.process.errorOccurred.connect(self._fail)
        module = [] if getattr(sys, "frozen", False) else ["-m", "slc_desktop.ui.app"]
        self.process.start(sys.executable, [*module, "--self-test"])

    def _read(self) -> None:
        self._output += self.process.readAllStandardOutput().data()
        lines = self._output.decode("utf-8", "replace").splitlines()
        self.log.setPlainText("\n".join(lines))
        for line in lines:
            if line.startswith(STEP_COUNT) and (count := line.removeprefix(STEP_COUNT)).isdigit():
                self.progress.setMaximum(int(count))
        self.progress.setValue(sum(line.startswith(PASSED) for line in lines))

    def _finish(self, code: int, status: QProcess.ExitStatus) -> None:
        self._conclude(code == 0 and status == QProcess.ExitStatus.NormalExit)

    def _fail(self) -> None:
        self.log.appendPlainText(self.process.errorString())
        self._conclude(False)

    def _conclude(self, passed: bool) -> None:
        self.verdict.setText(
            "The self-test passed: this installation works."
            if passed
            else "The self-test failed. Install SLC Desktop again; if it still fails, "
            "give this report to whoever supports it."
        )
        set_role(self.verdict, "good" if passed else "error")
        self.close_button.setText("Close")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.log.toPlainText())

    def done(self, result: int) -> None:
        self.process.kill()
        self.process.waitForFinished()
        self._folder.cleanup()
        super().done(result)
