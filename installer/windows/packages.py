"""Wraps the frozen Windows application. This part also runs on Linux, with its own makensis."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path, PureWindowsPath

from slc_desktop import __version__

_STEM = f"slc-desktop-{__version__}-windows-x64"
#: Left beside the application's folder as it is frozen.
ICON = "slc-desktop.ico"
FILE_VERSION = (*map(int, re.findall(r"\d+", __version__)[:3]), 0)


def require_tools() -> str:
    """Returns the path of makensis, which NSIS's own setup does not put on the PATH."""
    homes = [os.environ.get(name) for name in ("PROGRAMFILES(X86)", "PROGRAMFILES")]
    folders = [*os.get_exec_path(), *(str(Path(home, "NSIS")) for home in homes if home)]
    return shutil.which("makensis", path=os.pathsep.join(folders)) or sys.exit(
        "The setup program is made with NSIS 3, which is not installed: winget install NSIS.NSIS"
    )


def build(application: Path, work: Path, output: Path) -> list[Path]:
    return [_setup(application, work, output), _portable(application, output)]


def removal_script(application: Path) -> str:
    """Names each file, so that a project saved among them survives the uninstaller."""
    lines = []
    # In reverse order a folder comes after all that it holds.
    for path in sorted(application.rglob("*"), reverse=True):
        place = str(PureWindowsPath(path.relative_to(application))).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{place}"\n')
    return "".join(lines)


def _setup(application: Path, work: Path, output: Path) -> Path:
    setup, removal = output / f"{_STEM}-setup.exe", work / "removal.nsh"
    removal.write_text(removal_script(application), encoding="utf-8")
    size = sum(file.stat().st_size for file in application.rglob("*") if file.is_file())
    defined = {
        "VERSION": __version__,
        "FILE_VERSION": ".".join(map(str, FILE_VERSION)),
        "APPLICATION": application / "*",
        "KILOBYTES": size // 1024,
        "ICON": work / ICON,
        "REMOVAL": removal,
        "OUTPUT": setup,
    }
    subprocess.run(
        [
            *(require_tools(), "-V2", "-WX", "-INPUTCHARSET", "UTF8"),
            *(f"-D{name}={value}" for name, value in defined.items()),
            Path(__file__).with_name("setup.nsi"),
        ],
        check=True,
    )
    return setup


def _portable(application: Path, output: Path) -> Path:
    path = output / f"{_STEM}-portable.zip"
    with zipfile.ZipFile(
        path, "w", zipfile.ZIP_DEFLATED, compresslevel=9, strict_timestamps=False
    ) as archive:
        for file in sorted(application.rglob("*")):
            archive.write(file, file.relative_to(application.parent))
    return path


if __name__ == "__main__":
    _application, _output = (Path(argument).absolute() for argument in sys.argv[1:])
    build(_application, _application.parent, _output)
