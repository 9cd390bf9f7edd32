"""Wraps the frozen Linux application."""

import hashlib
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

from installer.bootstrap import system_libraries
from installer.linux import elf
from slc_desktop import __version__
from slc_desktop.bundled import RESOURCES

_HERE = Path(__file__).parent
_HOME = "opt/slc-desktop"
_TOOLS = {"objdump": "binutils", "dpkg-deb": "dpkg", "tar": "tar", "xz": "xz-utils"}
_GLIBC = re.compile(r"(ld-linux.*|lib(c|m|mvec|dl|rt|util|pthread))\.so\.\d")
_CONTROL = """\
Package: slc-desktop
Version: {version}
Architecture: {architecture}
Maintainer: SLC Desktop
Installed-Size: {kilobytes}
Depends: libc6 (>= {glibc}), {libraries}, fonts-dejavu-core
Section: science
Priority: optional
Description: life-of-mine scheduling of sublevel caving mines
 Finds the development and production schedule with the highest net present
 value, verifies it, and proves how far from the optimum it can be. It holds
 the window, the slc command, the solver, samples and the manual, and works
 without a network.
"""


def require_tools() -> None:
    missing = [package for tool, package in _TOOLS.items() if not shutil.which(tool)]
    if missing:
        sys.exit(f"Packaging needs more tools: sudo apt-get install {' '.join(missing)}")


def build(application: Path, work: Path, output: Path) -> list[Path]:
    binaries = elf.binaries_in(application)
    require_declared(binaries)
    glibc = elf.oldest_glibc(binaries)
    print(f"This build needs glibc {glibc} or later.", flush=True)
    # Python's own files only: stripping has been known to break the libraries of wheels.
    python = ("_internal/libpython*", "_internal/python3*/lib-dynload/*")
    if own := [file for file in binaries if any(map(file.match, python))]:
        subprocess.run(["strip", "--strip-debug", *own], check=True)
    _open_to_all(application)
    return [_deb(application, work / "deb", output, glibc), _portable(application, output)]


def require_declared(binaries: list[Path]) -> None:
    """A library that is neither bundled nor a dependency would be missed only on a user's PC."""
    known = {file.name for file in binaries} | {library.file for library in system_libraries()}
    unknown = sorted(name for name in elf.links(*binaries) - known if not _GLIBC.fullmatch(name))
    if unknown:
        sys.exit(f"Neither bundled nor in installer/linux/libraries.txt: {', '.join(unknown)}")


def _open_to_all(folder: Path) -> None:
    """The builder's umask must not decide who can run the installed program."""
    for path in (folder, *folder.rglob("*")):
        if not path.is_symlink():
            path.chmod(0o755 if path.stat().st_mode & 0o100 else 0o644)


def _lay_out(application: Path, root: Path) -> None:
    shutil.copytree(application, root / _HOME, symlinks=True)
    shared = {
        "applications/slc-desktop.desktop": _HERE / "slc-desktop.desktop",
        "mime/packages/slc-desktop.xml": _HERE / "slc-desktop.xml",
        "icons/hicolor/scalable/apps/slc-desktop.svg": RESOURCES / "icons" / "app.svg",
        "doc/slc-desktop/copyright": application / "LICENCES.txt",
    }
    for place, source in shared.items():
        target = root / "usr/share" / place
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    (root / "usr/bin").mkdir()
    for program in ("slc-desktop", "slc"):
        (root / "usr/bin" / program).symlink_to(f"/{_HOME}/{program}")


def _deb(application: Path, root: Path, output: Path, glibc: str) -> Path:
    _lay_out(application, root)
    files = sorted(path for path in root.rglob("*") if path.is_file() and not path.is_symlink())
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    control = _CONTROL.format(
        version=__version__,
        architecture=architecture,
        kilobytes=sum(file.stat().st_size for file in files) // 1024,
        glibc=glibc,
        libraries=", ".join(sorted({library.debian_package for library in system_libraries()})),
    )
    sums = "".join(
        f"{hashlib.md5(file.read_bytes()).hexdigest()}  {file.relative_to(root)}\n"
        for file in files
    )
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN/control").write_text(control, encoding="utf-8")
    (root / "DEBIAN/md5sums").write_text(sums, encoding="utf-8")
    _open_to_all(root)
    deb = output / f"slc-desktop_{__version__}_{architecture}.deb"
    subprocess.run(["dpkg-deb", "--root-owner-group", "-Zxz", "--build", root, deb], check=True)
    return deb


def _portable(application: Path, output: Path) -> Path:
    archive = output / f"slc-desktop-{__version__}-linux-{platform.machine()}.tar.xz"
    subprocess.run(
        [
            *("tar", "--create", "--use-compress-program=xz -T0", "--file", archive),
            *("--owner=0", "--group=0", "--sort=name", "-C", application.parent, application.name),
        ],
        check=True,
    )
    return archive
