import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
from PySide6.QtCore import QLibraryInfo
from PySide6.QtGui import QImageReader

from installer import package
from installer.frozen import libraries, modules, notices
from installer.linux import packages as linux
from installer.windows import packages as windows
from installer.windows.icon import ico_bytes
from slc_desktop import __version__

on_debian = pytest.mark.skipif(
    not all(map(shutil.which, ("dpkg-deb", "objdump", "xz"))), reason="needs dpkg, binutils and xz"
)


@pytest.fixture
def application(tmp_path):
    folder = tmp_path / "work" / "slc-desktop"
    (folder / "_internal" / "deep").mkdir(parents=True)
    for name in ("LICENCES.txt", "_internal/deep/$5 year.txt"):
        (folder / name).write_text(name, encoding="utf-8")
    return folder


def test_only_what_a_kept_part_links_to_is_bundled():
    links = {
        "PySide6/QtGui.abi3.so": ["libQt6Gui.so.6"],
        "PySide6/Qt/lib/libQt6Gui.so.6": ["libfontconfig.so.1"],
        "libfontconfig.so.1": ["libexpat.so.1"],
        "libexpat.so.1": [],
        "PySide6/Qt/plugins/platforms/libqxcb.so": ["libQt6XcbQpa.so.6"],
        "PySide6/Qt/lib/libQt6XcbQpa.so.6": [],
        "PySide6/Qt/plugins/platforms/libqvnc.so": ["libQt6Network.so.6"],
        "PySide6/Qt/lib/libQt6Network.so.6": [],
    }
    found = [(name, name, "EXTENSION" if "abi3" in name else "BINARY") for name in links]
    kept = libraries.needed_binaries(found, links.get, ["libfontconfig.so.1"])
    names = {Path(entry[0]).name for entry in kept}
    assert names == {"QtGui.abi3.so", "libQt6Gui.so.6", "libqxcb.so", "libQt6XcbQpa.so.6"}
    shortcuts = [(name, "", "SYMLINK") for name in ("libQt6Gui.so.6", "libQt6Network.so.6")]
    assert libraries.needed_data(shortcuts, kept) == shortcuts[:1]


def test_what_qt_loads_by_name_for_opengl_is_bundled():
    glx = "PySide6/Qt/plugins/xcbglintegrations/libqxcb-glx-integration.so"
    found = [(name, name, "BINARY") for name in (glx, "PySide6/opengl32sw.dll")]
    assert libraries.needed_binaries(found, lambda _: [], []) == found
    listed = {each.name: each.text for each in notices.bundled_components(found)}
    assert "Brian Paul" in listed["Mesa llvmpipe"]
    assert "PyOpenGL" in listed["PyOpenGL"]


def test_the_source_imports_nothing_that_is_left_out_or_that_reaches_a_network():
    banned = (
        *modules.UNUSED,
        "socket",
        "http",
        "urllib.request",
        "webbrowser",
        "PySide6.QtNetwork",
    )
    imported = modules.imported_by(package.ROOT / "slc_desktop")
    assert "highspy" in imported
    assert not [name for name in imported for ban in banned if f"{name}.".startswith(f"{ban}.")]


@on_debian
def test_the_linux_packages_can_be_used_by_every_user(application, tmp_path):
    for program in ("slc", "slc-desktop"):
        shutil.copy("/bin/true", application / program)
    for path in (application, *application.rglob("*")):
        path.chmod(path.stat().st_mode & 0o700)
    deb, portable = linux.build(application, application.parent, tmp_path)

    control = subprocess.check_output(["dpkg-deb", "--field", deb], text=True)
    assert f"Version: {__version__}\n" in control
    assert "libc6 (>= 2." in control
    assert "libxcb-cursor0" in control
    listing = subprocess.check_output(["dpkg-deb", "--contents", deb], text=True)
    modes = {line.split()[5]: line.split()[:2] for line in listing.splitlines()}
    assert modes["./opt/slc-desktop/slc"] == ["-rwxr-xr-x", "root/root"]
    assert modes["./usr/share/applications/slc-desktop.desktop"][0] == "-rw-r--r--"
    assert "./usr/bin/slc -> /opt/slc-desktop/slc\n" in listing
    with tarfile.open(portable) as archive:
        assert archive.getmember("slc-desktop/slc").mode == 0o755

    package.write_checksums([deb, portable], tmp_path / "SHA256SUMS")
    assert subprocess.call(["sha256sum", "--check", "--strict", "SHA256SUMS"], cwd=tmp_path) == 0


@on_debian
def test_a_library_that_nothing_provides_stops_the_build():
    folder = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.LibrariesPath))
    with pytest.raises(SystemExit, match=r"libQt6Core\.so\.6"):
        linux.require_declared([folder / "libQt6Svg.so.6"])


def test_the_uninstaller_names_each_file_and_never_removes_a_full_folder(application):
    assert [
        line for line in windows.removal_script(application).splitlines() if "_int" in line
    ] == [
        'Delete "$INSTDIR\\_internal\\deep\\$$5 year.txt"',
        'RMDir "$INSTDIR\\_internal\\deep"',
        'RMDir "$INSTDIR\\_internal"',
    ]


@pytest.mark.skipif(not shutil.which("makensis"), reason="needs NSIS")
def test_the_setup_script_compiles_without_a_warning(application, tmp_path):
    (application.parent / windows.ICON).write_bytes(ico_bytes())
    setup, portable = windows.build(application, application.parent, tmp_path)
    assert setup.read_bytes().startswith(b"MZ")
    assert __version__.encode("utf-16-le") in setup.read_bytes()
    with zipfile.ZipFile(portable) as archive:
        assert archive.read("slc-desktop/LICENCES.txt") == b"LICENCES.txt"


def test_the_icon_holds_each_size(tmp_path):
    (tmp_path / windows.ICON).write_bytes(ico_bytes())
    reader, widths = QImageReader(str(tmp_path / windows.ICON)), set()
    for index in range(reader.imageCount()):
        reader.jumpToImage(index)
        picture = reader.read()
        assert picture.pixelColor(picture.rect().center()).alpha() == 255
        widths.add(picture.width())
    assert widths >= {16, 32, 48, 256}


def test_the_frozen_entry_starts_the_solver_without_qt():
    script = (
        "import sys; from installer.frozen import entry\n"
        "from slc_desktop.optimize.processes import worker\n"
        "worker.main = lambda: print('solver', 'PySide6' in sys.modules); entry.main()"
    )
    command = [sys.executable, "-c", script, "--solver-worker"]
    assert subprocess.check_output(command, cwd=package.ROOT, text=True).split() == [
        "solver",
        "False",
    ]
