"""Runs, tests or packages SLC Desktop on a machine that has only Python 3.11 or later.

    python installer/bootstrap.py run [PROJECT]       opens the window
    python installer/bootstrap.py test [ARGUMENTS]    runs pytest
    python installer/bootstrap.py lint                runs ruff, mypy and import-linter
    python installer/bootstrap.py package             builds this system's packages into dist/

Each first makes the virtual environment .venv from the pinned versions, or brings it up to date.
On Debian and Ubuntu it also fetches the system libraries that Qt lacks.
"""

# Only the standard library, and syntax old enough for an old Python to reach the version check.
import ctypes
import hashlib
import importlib.util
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
#: System packages that could not be installed are unpacked here.
UNPACKED = ENVIRONMENT / "system"
FONT_PACKAGE = "fonts-dejavu-core"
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


def _is_there(library: Library) -> bool:
    if any(any(UNPACKED.glob(f"{lib}/*/{library.file}")) for lib in ("usr/lib", "lib")):
        return True
    try:
        ctypes.CDLL(library.file)
    except OSError:
        return False
    return True


def require_libraries(libraries: "list[Library]") -> None:
    missing = [library for library in libraries if not _is_there(library)]
    if missing:
        packages = sorted({library.debian_package for library in missing})
        sys.exit(
            "Qt needs system libraries that this machine lacks, and they could not be fetched:\n"
            + "".join(f"  {library.file}\n" for library in missing)
            + "On Debian or Ubuntu, install them with:\n"
            + f"  sudo apt-get install {' '.join(packages)} {FONT_PACKAGE}"
        )


def _has_fonts() -> bool:
    folders = (Path("/usr/share/fonts"), UNPACKED / "usr/share/fonts")
    return any(any(folder.glob("**/*.[ot]t[fc]")) for folder in folders)


def _provide_libraries(command: str) -> None:
    """The 3D page's libraries are fetched too, but the rest works without them."""
    from installer.linux import apt

    on_screen = command == "run" and os.environ.get("QT_QPA_PLATFORM", "xcb") == "xcb"
    needed = ("always", "screen") if on_screen else ("always",)
    libraries = system_libraries()
    required = [each for each in libraries if command == "package" or each.needed in needed]
    wanted = libraries if on_screen else required
    packages = sorted({each.debian_package for each in wanted if not _is_there(each)})
    packages += [] if _has_fonts() else [FONT_PACKAGE]
    # So that a machine without a network does not wait for it at every start.
    stamp, digest = ENVIRONMENT / "libraries.stamp", _digest(*packages)
    if packages and not (_holds(stamp, digest) and all(map(_is_there, required))):
        # A package must be built from the system's own libraries.
        if not apt.install(packages) and command != "package":
            apt.unpack(packages, UNPACKED)
        stamp.write_text(digest, encoding="ascii")
    require_libraries(required)


def _provide_pip() -> None:
    """Debian's Python comes without it. Its wheel can install itself."""
    from installer.linux import apt

    apt.unpack(["python3-pip-whl"], UNPACKED)
    for folder in (UNPACKED, Path("/")):
        for wheel in folder.glob("usr/share/python-wheels/pip-*.whl"):
            pip = [str(PYTHON), str(wheel / "pip"), "install", "--quiet", "--no-index", str(wheel)]
            subprocess.check_call(pip)
            return
    sys.exit("This Python has no pip. On Debian or Ubuntu: sudo apt-get install python3-venv")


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
        has_pip = importlib.util.find_spec("ensurepip") is not None
        venv.create(ENVIRONMENT, clear=True, with_pip=has_pip, symlinks=os.name != "nt")
        if not has_pip:
            _provide_pip()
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
    _make_environment()
    if sys.platform == "linux" and command != "lint":
        _provide_libraries(command)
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
    if UNPACKED.is_dir():
        from installer.linux import apt

        environment.update(apt.variables(UNPACKED))
    statuses = [subprocess.call(step, cwd=folder, env=environment) for step in steps]
    return next((status for status in statuses if status), 0)


if __name__ == "__main__":
    sys.path[0] = str(ROOT)
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
