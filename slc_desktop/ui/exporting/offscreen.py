"""Writes the report of a project file without showing a window, for `slc export`."""

import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QApplication

from slc_desktop.files.disk import write_atomically
from slc_desktop.files.exports.handover import hand_over_rings, hand_over_study
from slc_desktop.files.project_file import read_project_file
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.exporting.report import report_bytes
from slc_desktop.ui.exporting.ring_report import ring_report_bytes


def main(arguments: Sequence[str]) -> int:
    """The project, then "rings" and a step or "scenario" and its row, and the output."""
    source, *which, output = arguments
    # On Windows the offscreen platform finds no fonts, and the ordinary one needs no display.
    platform = "windows" if sys.platform == "win32" else "offscreen"
    application = QApplication(["slc-desktop", "-platform", platform])
    try:
        saved = read_project_file(Path(source))
        if which[:1] == ["rings"]:
            content = ring_report_bytes(hand_over_rings(saved, *map(int, which[1:])))
        else:
            scenario = saved.project.scenarios[int(which[1])].id if which else ""
            content = report_bytes(hand_over_study(saved, scenario))
        write_atomically(Path(output), content)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    finally:
        application.shutdown()
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
