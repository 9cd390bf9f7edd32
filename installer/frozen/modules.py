"""Which Python modules go into the frozen application."""

import ast
import importlib
import pkgutil
import sys
from pathlib import Path

#: Libraries reach for these, or would if they were there. SLC Desktop never does.
UNUSED = (
    "_hashlib", "_ssl", "ssl", "curses", "readline", "sqlite3", "tkinter", "pydoc_data",
    "hypothesis", "mypy", "psutil", "pygments", "pytest", "_pytest", "rich", "setuptools",
    "pkg_resources", "pyqtgraph.examples", "OpenGL.Tk", "OpenGL.GLUT", "OpenGL.GLE",
)  # fmt: skip
#: Large libraries whose parts are kept only if something that we import loads them.
_BY_PART = ("scipy", "PySide6")


def imported_by(package: Path) -> set[str]:
    """Every name that the source imports, inside functions too. Not all of them are modules."""
    names: set[str] = set()
    for file in package.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.add(node.module)
                names.update(f"{node.module}.{alias.name}" for alias in node.names)
    return names


def own_modules(package: Path) -> list[str]:
    files = (file.relative_to(package.parent).with_suffix("") for file in package.rglob("*.py"))
    names = (".".join(file.parts).removesuffix(".__init__") for file in files)
    return sorted(name for name in names if not name.endswith("__main__"))


def survey(package: Path) -> tuple[list[str], list[str]]:
    """Imports all that the application can, and returns what to add and what to leave out.

    Pyomo loads its plug-ins by name, where PyInstaller does not see them.
    """
    own = own_modules(package)
    for name in own:
        importlib.import_module(name)
    for name in sorted(imported_by(package)):
        if name.partition(".")[0] in (*_BY_PART, "pyomo"):
            _import_if_module(name)
    loaded = [name for name, module in sys.modules.items() if _is_importable(name, module)]
    hidden = own + [name for name in loaded if name.startswith(("pyomo.", "scipy."))]
    parts = (
        part.name
        for library in _BY_PART
        for part in pkgutil.iter_modules(sys.modules[library].__path__, f"{library}.")
        if ("._" not in part.name and part.ispkg) or part.name.startswith("PySide6.Qt")
    )
    unused = [name for name in parts if name not in loaded and name != "PySide6.support"]
    return hidden, [*UNUSED, *unused]


def _is_importable(name: str, module: object) -> bool:
    """Not so Pyomo's aliases of other libraries, nor the parts that an extension makes itself."""
    return getattr(getattr(module, "__spec__", None), "name", "") == name


def _import_if_module(name: str) -> None:
    try:
        importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
