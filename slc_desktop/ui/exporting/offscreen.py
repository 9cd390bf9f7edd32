"""Writes the report of a project file without showing a window, for `slc export`."""

import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QApplication

from slc_desktop.files.disk import write_atomically
from slc_desktop.files.exports.handover import hand_over
from slc_desktop.files.project_file import read_project_file
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.exporting.report import report_bytes


def main(arguments: Sequence[str]) -> int:
    source, output = map(Path, arguments)
    # On Windows the offscreen platform finds no fonts, and the ordinary one needs no display.
    platform = "windows" if sys.platform == "win32" else "offscreen"
    application = QApplication(["slc-desktop", "-platform", platform])
    try:
        write_atomically(output, report_bytes(hand_over(read_project_file(source))))
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    finally:
        application.shutdown()
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
