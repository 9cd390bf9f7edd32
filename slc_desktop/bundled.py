"""Where the samples, icons and manual are, in a checkout, a wheel or a frozen build."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def _folder(name: str) -> Path:
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


RESOURCES = _folder("resources")
SAMPLES = RESOURCES / "samples"
MANUAL = _folder("docs")
