"""Installs, uses, upgrades and removes the Windows packages in a folder, as the current user.

    python installer/windows/check_setup.py dist

It replaces an installed SLC Desktop, so run it on a machine or under an account made for it.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import winreg
import zipfile
from pathlib import Path

UNINSTALL_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\SLCDesktop"
SHORTCUT = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/SLC Desktop.lnk")
EXIT_IN_USE = 3


def check(holds: object, claim: str) -> None:
    print(f"{'ok' if holds else 'FAILED':7}{claim}", flush=True)
    if not holds:
        sys.exit(1)


def registered(key: str, name: str = "") -> str | None:
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except FileNotFoundError:
        return None


def run(folder: Path, *command: str | Path) -> int:
    """With no Python on the path."""
    environment = {**os.environ, "PATH": str(Path(os.environ["SYSTEMROOT"], "System32"))}
    output = subprocess.run(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=900,
    )
    print((output.stdout + output.stderr).decode("ascii", "backslashreplace"), end="")
    return output.returncode


def check_install(setup: Path, home: Path, project: Path) -> None:
    # NSIS wants /D= last and without quotes, even when the folder has spaces.
    check(subprocess.call(f'"{setup}" /S /D={home}') == 0, "the setup installs silently")
    check(registered(UNINSTALL_KEY, "InstallLocation") == str(home), "it is listed under Apps")
    check(SHORTCUT.is_file(), "it is in the Start menu")
    file_type = registered(r"Software\Classes\.slc")
    command = registered(rf"Software\Classes\{file_type}\shell\open\command")
    check(command == f'"{home / "slc-desktop.exe"}" "%1"', "a double click on .slc starts it")
    check(run(project.parent, home / "slc-desktop.exe", "--self-test") == 0, "the self-test passes")
    shutil.copyfile(home / "_internal/slc_desktop/resources/samples/vein-18.slc", project)
    solve = ("solve", project.name, "-o", "schedule.json", "--time-limit", "60", "--gap", "0.2")
    check(run(project.parent, home / "slc.exe", *solve) == 0, "slc solves the sample")


def check_upgrade(setup: Path, home: Path, project: Path) -> None:
    window = subprocess.Popen([home / "slc-desktop.exe", project])
    try:
        time.sleep(10)
        check(window.poll() is None, "the window stays open with a project")
        check(subprocess.call([setup, "/S"]) == EXIT_IN_USE, "the setup leaves a running one alone")
    finally:
        window.kill()
        window.wait()
    (home / "slc.exe").write_bytes(b"an earlier version")
    check(subprocess.call([setup, "/S"]) == 0, "the setup upgrades silently")
    check(run(project.parent, home / "slc.exe", "check", project) == 0, "it did so in place")


def check_removal(home: Path, strays: list[Path]) -> None:
    subprocess.check_call([home / "uninstall.exe", "/S"])
    # The uninstaller hands over to a copy of itself and returns. It removes this key last.
    deadline = time.monotonic() + 120
    while registered(UNINSTALL_KEY, "DisplayName") and time.monotonic() < deadline:
        time.sleep(0.5)
    check(not registered(UNINSTALL_KEY, "DisplayName"), "the uninstaller takes it off the list")
    check(not SHORTCUT.exists() and not registered(r"Software\Classes\.slc"), "and off the menus")
    left = {file for file in home.rglob("*") if file.is_file()}
    check(left == set(strays), "it leaves the projects saved among its files, and nothing else")


def main(packages: Path) -> None:
    [setup], [portable] = packages.glob("*-setup.exe"), packages.glob("*-portable.zip")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary).resolve() / "Planificación de año"
        folder.mkdir()
        os.environ["SLC_DESKTOP_HOME"] = str(folder / "settings")
        home, project = folder / "SLC Desktop", folder / "Mina Ñandú.slc"
        check_install(setup, home, project)
        strays = [home / "mine.slc", home / "_internal/slc_desktop/resources/samples/mine.slc"]
        for stray in strays:
            shutil.copyfile(project, stray)
        check_upgrade(setup, home, project)
        check_removal(home, strays)
        with zipfile.ZipFile(portable) as archive:
            archive.extractall(folder)
        # slc draws a PDF through Qt's Windows plug-in, which does not start under wine 8.
        report = "report.xlsx" if "WINEPREFIX" in os.environ else "report.pdf"
        export = ("export", project, "schedule.json", "-o", report)
        check(run(folder, folder / "slc-desktop/slc.exe", *export) == 0, f"the zip writes {report}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
