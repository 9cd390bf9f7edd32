"""Which shared libraries and data files stay in the frozen application."""

import re
from collections.abc import Callable, Iterable
from pathlib import PurePath

#: A line of PyInstaller's table of contents: place in the folder, source, and kind.
Entry = tuple[str, str, str]

_QT_PLUGINS = re.compile(
    r"(lib)?q(xcb|windows|offscreen|svg|svgicon|ico|jpeg|modernwindowsstyle|xdgdesktopportal)"
    r"|libqxcb-(glx|egl)-integration|lib(compose|ibus)platforminputcontextplugin"
)
#: Qt loads it by name on Windows if no driver offers OpenGL 2, as over remote desktop.
SOFTWARE_OPENGL = "opengl32sw.dll"
_UNUSED_DATA = re.compile(r"^PySide6/(Qt/)?translations/|^pyqtgraph/(examples|icons/peegee)/")


def _name(entry: Entry) -> str:
    return PurePath(entry[0]).name.lower()


def _is_root(entry: Entry) -> bool:
    place = PurePath(entry[0])
    if "plugins" in place.parts and place.parts[0] == "PySide6":
        return bool(_QT_PLUGINS.fullmatch(place.stem))
    loaded_by_name = ("libpython", "python3", SOFTWARE_OPENGL)
    return entry[2] == "EXTENSION" or _name(entry).startswith(loaded_by_name)


def needed_binaries(
    binaries: list[Entry], links: Callable[[str], Iterable[str]], from_system: Iterable[str]
) -> list[Entry]:
    """Python, its extensions, the Qt plug-ins that we use, and all that these link to.

    A library in `from_system` is left to the user's system, as is all that only it needs:
    a copy of ours would not fit that system's fonts, display and drivers.
    """
    files = [entry for entry in binaries if entry[2] != "SYMLINK"]
    system = {name.lower() for name in from_system}
    waiting = [entry for entry in files if _is_root(entry)]
    kept = set(waiting)
    while waiting:
        wanted = {PurePath(name).name.lower() for name in links(waiting.pop()[1])} - system
        found = [entry for entry in files if _name(entry) in wanted and entry not in kept]
        kept.update(found)
        waiting += found
    return sorted(kept)


def needed_data(data: list[Entry], binaries: list[Entry]) -> list[Entry]:
    names = {_name(entry) for entry in binaries}
    return [
        entry
        for entry in data
        if not _UNUSED_DATA.search(PurePath(entry[0]).as_posix())
        and (entry[2] != "SYMLINK" or _name(entry) in names)
    ]
