"""What Linux programs and libraries ask of the system, as binutils reads it."""

import re
import subprocess
from pathlib import Path


def _headers(*files: Path | str) -> str:
    command = ["objdump", "--private-headers", *map(str, files)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def _is_elf(file: Path) -> bool:
    with file.open("rb") as stream:
        return stream.read(4) == b"\x7fELF"


def links(*files: Path | str) -> set[str]:
    return set(re.findall(r"^\s*NEEDED\s+(\S+)", _headers(*files), re.MULTILINE))


def binaries_in(folder: Path) -> list[Path]:
    return [file for file in folder.rglob("*") if file.is_file() and _is_elf(file)]


def oldest_glibc(files: list[Path]) -> str:
    """The newest symbol version that any of the files needs."""
    versions = re.findall(r"\bGLIBC_(\d+)\.(\d+)", _headers(*files))
    return "{}.{}".format(*max((int(major), int(minor)) for major, minor in versions))
