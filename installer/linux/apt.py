"""Debian packages that a checkout needs: installed if we may, and else unpacked into a folder."""

import os
import shutil
import subprocess
from pathlib import Path
from xml.sax.saxutils import escape

_QUIET = ["--quiet", "--quiet", "--yes", "--no-install-recommends"]


def _succeeds(*command: str) -> bool:
    return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) == 0


def _as_root() -> list[str] | None:
    """What to put before a command. It never asks for a password."""
    if os.geteuid() == 0:
        return []
    trial = ["sudo", "--non-interactive", "true"]
    allowed = shutil.which("sudo") and not subprocess.run(trial, capture_output=True).returncode
    return trial[:2] if allowed else None


def install(packages: list[str]) -> bool:
    """Into the system. False if that is not allowed, or fails."""
    if not shutil.which("apt-get") or (as_root := _as_root()) is None:
        return False
    print(f"Installing the system packages {' '.join(packages)}", flush=True)
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", *_QUIET]
    # One source that does not answer need not matter: the installation will tell.
    _succeeds(*apt, "update")
    return _succeeds(*apt, "install", *packages)


def unpack(packages: list[str], folder: Path) -> bool:
    """With all that they depend on and the system lacks. It needs no rights."""
    if not (shutil.which("apt-get") and shutil.which("dpkg-deb")):
        return False
    print(f"Unpacking the system packages {' '.join(packages)} into {folder}", flush=True)
    work = folder / "apt"
    for part in ("lists", "archives"):
        (work / part / "partial").mkdir(parents=True, exist_ok=True)
    options = (f"Dir::State::Lists={work / 'lists'}", f"Dir::Cache={work}", "Debug::NoLocking=1")
    apt = ["apt-get", *_QUIET, *(f"--option={option}" for option in options)]
    _succeeds(*apt, "update")
    done = _succeeds(*apt, "install", "--download-only", *packages) and all(
        _succeeds("dpkg-deb", "--extract", str(package), str(folder))
        for package in (work / "archives").glob("*.deb")
    )
    shutil.rmtree(work)
    if (fonts := folder / "usr/share/fonts").is_dir():
        (folder / "fonts.conf").write_text(
            '<fontconfig><include ignore_missing="yes">/etc/fonts/fonts.conf</include>'
            f"<dir>{escape(str(fonts))}</dir>"
            f"<cachedir>{escape(str(folder / 'font-cache'))}</cachedir></fontconfig>\n",
            encoding="utf-8",
        )
    return done


def variables(folder: Path) -> dict[str, str]:
    """The environment in which a program finds what is unpacked in the folder."""
    places = {
        "LD_LIBRARY_PATH": [*folder.glob("usr/lib/*-linux-gnu"), *folder.glob("lib/*-linux-gnu")],
        "LIBGL_DRIVERS_PATH": folder.glob("usr/lib/*-linux-gnu/dri"),
        "__EGL_VENDOR_LIBRARY_DIRS": folder.glob("usr/share/glvnd/egl_vendor.d"),
        "XKB_CONFIG_ROOT": folder.glob("usr/share/X11/xkb"),
        "FONTCONFIG_FILE": folder.glob("fonts.conf"),
    }
    found = {name: os.pathsep.join(map(str, paths)) for name, paths in places.items()}
    if found["LD_LIBRARY_PATH"] and (own := os.environ.get("LD_LIBRARY_PATH")):
        found["LD_LIBRARY_PATH"] += os.pathsep + own
    return {name: value for name, value in found.items() if value}
