"""Runs, tests or packages SLC Desktop on a machine that has only Python 3.11 or later.

    python installer/bootstrap.py run [PROJECT]       opens the window
    python installer/bootstrap.py test [ARGUMENTS]    runs pytest
    python installer/bootstrap.py lint                runs ruff, mypy and import-linter
    python installer/bootstrap.py package             builds this system's packages into dist/

Each first makes the virtual environment .venv from the pinned versions, or brings it up to date.
"""

# Only the standard library, and syntax old enough for an old Python to reach the version check.
import ctypes
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path
from typing import NamedTuple

INSTALLER = Path(__file__).resolve().parent
ROOT = INSTALLER.parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)
RUN_PINS = INSTALLER / "requirements.txt"
DEVELOPMENT_PINS = INSTALLER / "requirements-dev.txt"


class Library(NamedTuple):
    file: str
    debian_package: str
    needed: str


def read_list(path: Path) -> "list[str]":
    lines = (line.strip() for line in path.read_text(encoding="utf-8").splitlines())
    return [line for line in lines if line and not line.startswith("#")]


def system_libraries() -> "list[Library]":
    return [Library(*line.split()) for line in read_list(INSTALLER / "linux" / "libraries.txt")]


def _loads(library: Library) -> bool:
    try:
        ctypes.CDLL(library.file)
    except OSError:
        return False
    return True


def require_libraries(libraries: "list[Library]") -> None:
    missing = [library for library in libraries if not _loads(library)]
    if missing:
        packages = sorted({library.debian_package for library in missing})
        sys.exit(
            "Qt needs system libraries that this machine lacks:\n"
            + "".join(f"  {library.file}\n" for library in missing)
            + "On Debian or Ubuntu, install them with:\n"
            + f"  sudo apt-get install {' '.join(packages)} fonts-dejavu-core"
        )


def _check_system(command: str) -> None:
    if sys.platform != "linux" or command == "lint":
        return
    platform = os.environ.get("QT_QPA_PLATFORM", "xcb")
    needed = ("always", "screen") if command == "run" and platform == "xcb" else ("always",)
    libraries = system_libraries()
    require_libraries([each for each in libraries if command == "package" or each.needed in needed])


def _digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode("utf-8", "surrogatepass")).hexdigest()


def _holds(stamp: Path, digest: str) -> bool:
    return stamp.is_file() and stamp.read_text(encoding="ascii") == digest


def _make_environment() -> None:
    """An environment serves one Python in one place, so a moved checkout gets a new one."""
    stamp, digest = ENVIRONMENT / "made.stamp", _digest(sys.version, str(ROOT))
    if PYTHON.exists() and _holds(stamp, digest):
        return
    if Path(sys.prefix).resolve() == ENVIRONMENT.resolve():
        return
    print(f"Making the virtual environment {ENVIRONMENT}", flush=True)
    try:
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Cannot make {ENVIRONMENT}: {error}")
    stamp.write_text(digest, encoding="ascii")


def _install(source: Path, *arguments: str) -> None:
    """Calls pip only when `source` has changed, so that later starts need no network."""
    stamp = ENVIRONMENT / f"{source.name}.stamp"
    digest = _digest(source.read_text(encoding="utf-8"))
    if _holds(stamp, digest):
        return
    print(f"Installing from {source.name}; the first time takes a few minutes", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--no-deps", *arguments]) != 0:
        sys.exit(
            f"pip could not install from {source.name}: its message is above.\n"
            "This step needs a 64-bit Python, and a connection to PyPI or a mirror of it."
        )
    stamp.write_text(digest, encoding="ascii")


def _prepare(command: str) -> None:
    _check_system(command)
    _make_environment()
    for pins in [RUN_PINS] if command == "run" else [RUN_PINS, DEVELOPMENT_PINS]:
        _install(pins, "--only-binary", ":all:", "--requirement", str(pins))
    _install(ROOT / "pyproject.toml", "--editable", str(ROOT))


def _steps(command: str, arguments: "list[str]") -> "list[list[str]]":
    python = str(PYTHON)
    window = "import sys; from slc_desktop.ui.app import main; sys.exit(main())"
    return {
        "run": [[python, "-c", window, *arguments]],
        "test": [[python, "-m", "pytest", *arguments]],
        "lint": [
            [python, "-m", "ruff", "check"],
            [python, "-m", "ruff", "format", "--check"],
            [python, "-m", "mypy"],
            [str(PROGRAMS / "lint-imports")],
        ],
        "package": [[python, "-m", "installer.package", *arguments]],
    }.get(command, [])


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"SLC Desktop needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    command = arguments[0] if arguments else ""
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    steps = _steps(command, arguments[1:])
    if not steps:
        print(__doc__, file=sys.stderr)
        return 2
    _prepare(command)
    # A project's path is relative to where the user stands.
    folder = None if command == "run" else ROOT
    environment = {**os.environ, "PATH": os.pathsep.join([str(PROGRAMS), *os.get_exec_path()])}
    statuses = [subprocess.call(step, cwd=folder, env=environment) for step in steps]
    return next((status for status in statuses if status), 0)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
