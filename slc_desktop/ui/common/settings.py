"""Where the application keeps what it remembers between runs."""

from pathlib import Path

from PySide6.QtCore import QSettings

from slc_desktop.files.error_log import data_folder

APPLICATION = "SLC Desktop"
_MOST_RECENT = 8


def settings() -> QSettings:
    return QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    """Newest first. Not checked for existence, which can hang on a disconnected drive."""
    stored = settings().value("recent") or []
    # An INI file gives a list of one back as plain text.
    return [Path(str(path)) for path in (stored if isinstance(stored, list) else [stored])]


def set_recent_files(paths: list[Path]) -> None:
    settings().setValue("recent", [str(path) for path in dict.fromkeys(paths)][:_MOST_RECENT])
