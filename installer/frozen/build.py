"""Runs PyInstaller."""

import os
import subprocess
import sys
from pathlib import Path

from installer.bootstrap import INSTALLER, ROOT


def freeze(work: Path) -> Path:
    """Returns the application's folder, which it makes inside `work`."""
    subprocess.run(
        [
            *(sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level=WARN"),
            *("--workpath", work / "pyinstaller", "--distpath", work),
            INSTALLER / "frozen" / "application.spec",
        ],
        cwd=ROOT,
        env={**os.environ, "PYINSTALLER_CONFIG_DIR": str(work / "cache")},
        check=True,
    )
    return work / "slc-desktop"


if __name__ == "__main__":
    freeze(Path(sys.argv[1]).absolute())
