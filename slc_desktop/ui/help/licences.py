"""The components that SLC Desktop is built from, each with the text of its licence."""

import json
import platform
import re
import sys
import sysconfig
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from importlib import metadata
from pathlib import Path

from slc_desktop.bundled import RESOURCES

TEXTS = RESOURCES / "licences"
#: A frozen build has no package metadata, so the list is made as it is built.
FROZEN_LIST = TEXTS / "components.json"

#: All that is pinned in installer/requirements.txt, bar Qt, whose wheels carry no licence text.
DISTRIBUTIONS = (
    "annotated-types", "charset-normalizer", "colorama", "et_xmlfile", "ezdxf", "fonttools",
    "highspy", "numpy", "openpyxl", "pandas", "pydantic", "pydantic_core", "pyomo", "PyOpenGL",
    "pyparsing", "pyqtgraph", "python-dateutil", "scipy", "typing-inspection", "typing_extensions",
    "tzdata", "xlrd", "xlsxwriter",
)  # fmt: skip
_TITLES = {"highspy": "HiGHS (highspy)"}
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


@dataclass(frozen=True)
class Component:
    name: str
    version: str
    licence: str
    text: str


def components() -> list[Component]:
    if FROZEN_LIST.is_file():
        return [Component(**each) for each in json.loads(FROZEN_LIST.read_text(encoding="utf-8"))]
    found = [_qt(), _python()]
    for name in DISTRIBUTIONS:
        try:
            found.append(distribution(name))
        except metadata.PackageNotFoundError:
            # With other versions than the pinned ones, pip may not need an indirect dependency.
            continue
    return found


def as_json(listed: Iterable[Component]) -> str:
    return json.dumps([asdict(component) for component in listed])


def distribution(name: str) -> Component:
    package = metadata.distribution(name)
    files = [
        Path(str(package.locate_file(file)))
        for file in sorted(package.files or [], key=lambda file: (len(file.parts), file))
        if _LICENCE_FILE.search(file.as_posix()) and file.suffix not in (".py", ".pyc", ".pyi")
    ]
    return Component(_TITLES.get(name, name), package.version, _licence(package), joined(files))


def joined(files: Iterable[Path]) -> str:
    texts = (file.read_text("utf-8", "replace").strip("\n") for file in files if file.is_file())
    return f"\n\n{'-' * 72}\n\n".join(dict.fromkeys(texts))


def _licence(package: metadata.Distribution) -> str:
    about = package.metadata
    classified = [
        classifier.rpartition(" :: ")[2]
        for classifier in about.get_all("Classifier", [])
        if classifier.startswith("License ::")
    ]
    # The old License field holds either a name or a whole text.
    named = [text for text in about.get_all("License", []) if len(text) < 40]
    return ", ".join(about.get_all("License-Expression") or named or classified) or "See the text"


def _qt() -> Component:
    files = (TEXTS / name for name in ("Qt.txt", "LGPL-3.0.txt", "GPL-3.0.txt"))
    return Component("Qt and PySide6", metadata.version("shiboken6"), "LGPL-3.0", joined(files))


def _python() -> Component:
    folders = (sys.base_prefix, sysconfig.get_path("stdlib"))
    text = joined(Path(folder, "LICENSE.txt") for folder in folders)
    return Component("Python", platform.python_version(), "PSF-2.0", text or sys.copyright)
