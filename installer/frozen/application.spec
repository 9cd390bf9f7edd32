# PyInstaller's recipe. `installer.frozen.build` runs it from the root of the checkout.
import sys
from importlib.util import find_spec
from pathlib import Path

from installer.bootstrap import ROOT, system_libraries
from installer.frozen import libraries, modules, notices
from slc_desktop.ui.help import licences

if sys.platform == "win32":
    from PyInstaller.depend.bindepend import get_imports

    from installer.windows.icon import ico_bytes
    from installer.windows.packages import ICON
    from installer.windows.version_resource import version_resource

    icon = Path(DISTPATH, ICON)
    icon.write_bytes(ico_bytes())

    def links(file):
        return [name for name, _ in get_imports(file)]

    def details(name):
        return {"icon": str(icon), "version": version_resource(name)}

else:
    from installer.linux.elf import links

    def details(name):
        return {}


hidden, unused = modules.survey(ROOT / "slc_desktop")
# PyInstaller misses this folder on Windows, and the solver's process then fails to load HiGHS.
highs_libraries = Path(find_spec("highspy").origin).parent.with_name("highspy.libs")

analysis = Analysis(
    [str(ROOT / "installer/frozen/entry.py")],
    pathex=[str(ROOT)],
    binaries=[(str(file), "highspy.libs") for file in highs_libraries.glob("*.dll")],
    datas=[(str(ROOT / name), f"slc_desktop/{name}") for name in ("resources", "docs")],
    hiddenimports=hidden,
    excludes=unused,
    # Each of the two programs carries its own archive of modules. The large libraries that the
    # window does not need at its start lie beside them, once.
    module_collection_mode=dict.fromkeys(
        "ezdxf fontTools OpenGL openpyxl pandas pyomo scipy xlrd xlsxwriter".split(), "pyc"
    ),
)
binaries = libraries.needed_binaries(
    analysis.binaries, links, [library.file for library in system_libraries()]
)
if sys.platform == "win32" and not any(e[0].endswith(libraries.SOFTWARE_OPENGL) for e in binaries):
    sys.exit(f"PySide6 has no {libraries.SOFTWARE_OPENGL}, which the 3D page needs.")
links_to_libraries = [entry for entry in analysis.binaries if entry[2] == "SYMLINK"]
data = libraries.needed_data(analysis.datas + links_to_libraries, binaries)

components = notices.bundled_components(binaries)
listing = Path(workpath, licences.FROZEN_LIST.name)
listing.write_text(licences.as_json(components), encoding="utf-8")
data.append((f"slc_desktop/resources/licences/{listing.name}", str(listing), "DATA"))

archive = PYZ(analysis.pure)
programs = [
    EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        upx=False,
        **details(name),
    )
    for name, console in (("slc-desktop", False), ("slc", True))
]
folder = COLLECT(*programs, binaries, data, name="slc-desktop", upx=False)
Path(folder.name, "LICENCES.txt").write_text(notices.as_text(components), encoding="utf-8")
