"""The licences of all that a frozen build holds, for About and for LICENCES.txt."""

import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from installer.frozen.libraries import SOFTWARE_OPENGL, Entry
from slc_desktop import __version__
from slc_desktop.ui.help import licences
from slc_desktop.ui.help.licences import Component


def bundled_components(binaries: list[Entry]) -> list[Component]:
    launcher = replace(
        licences.distribution("pyinstaller"),
        name="PyInstaller (launcher)",
        licence="GPL-2.0-or-later with the bootloader exception",
    )
    found = [*licences.components(), licences.distribution("packaging"), launcher]
    sources = [Path(source) for _, source, _ in binaries]
    for source in sources:
        if source.name.startswith("libicuuc."):
            text = licences.joined([licences.TEXTS / "ICU.txt"])
            found.append(Component("ICU", source.suffix[1:], "Unicode", text))
        elif source.name.lower() == SOFTWARE_OPENGL:
            text = licences.joined([licences.TEXTS / "Mesa.txt"])
            found.append(Component("Mesa llvmpipe", "of Qt", "MIT and others", text))
    if sys.platform == "linux":
        foreign = [each for each in sources if str(each).startswith(("/lib", "/usr/lib"))]
        found += dict.fromkeys(_system_component(source) for source in foreign)
    return found


def _system_component(library: Path) -> Component:
    """A library that Python itself links to, copied from the machine that builds."""
    owner = _dpkg("--search", f"*/{library.resolve().name}").partition(": ")[0]
    package = owner.partition(":")[0]
    text = licences.joined([Path("/usr/share/doc", package, "copyright")])
    if not text:
        sys.exit(f"Cannot find the licence of {library}. Build on Debian or Ubuntu.")
    version = _dpkg("--show", "--showformat=${Version}", owner)
    return Component(package, version, "See the text", text)


def _dpkg(*arguments: str) -> str:
    if not shutil.which("dpkg-query"):
        return ""
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True).stdout


def as_text(components: list[Component]) -> str:
    titles = [f"{each.name} {each.version}: {each.licence}" for each in components]
    rule = "=" * 80
    sections = [
        f"{rule}\n{title}\n{rule}\n\n{component.text}\n"
        for title, component in zip(titles, components, strict=True)
    ]
    return "\n".join(
        [f"SLC Desktop {__version__} holds these components:\n", *titles, "", *sections]
    )
