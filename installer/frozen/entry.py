"""Where both frozen programs, `slc-desktop` and `slc`, start."""

import multiprocessing
import os
import sys
from pathlib import Path


def _restore_library_path() -> None:
    """Another program that we start, such as a PDF viewer, must not load our copy of Qt."""
    original = os.environ.pop("LD_LIBRARY_PATH_ORIG", None)
    if original is None:
        os.environ.pop("LD_LIBRARY_PATH", None)
    else:
        os.environ["LD_LIBRARY_PATH"] = original
    # Our own child processes then have to set it up for themselves.
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"


def main() -> int:
    multiprocessing.freeze_support()
    if sys.platform == "linux":
        _restore_library_path()
    # Each branch imports only its own part: the solver and `slc` must not load Qt.
    if sys.argv[1:2] == ["--solver-worker"]:
        from slc_desktop.optimize.processes import worker

        worker.main()
        return 0
    if Path(sys.executable).stem.lower() == "slc":
        from slc_desktop import cli

        return cli.main()
    if sys.argv[1:2] == ["--write-report"]:
        from slc_desktop.ui.exporting import offscreen

        return offscreen.main(sys.argv[2:])
    from slc_desktop.ui import app

    return app.main()


if __name__ == "__main__":
    sys.exit(main())
