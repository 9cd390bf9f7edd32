"""Builds the packages of the system that it runs on. `bootstrap.py package` starts it."""

import argparse
import hashlib
import sys
import tempfile
from pathlib import Path

from installer.bootstrap import ROOT
from installer.frozen.build import freeze

if sys.platform == "win32":
    from installer.windows import packages
else:
    from installer.linux import packages


def write_checksums(files: list[Path], listing: Path) -> None:
    """In the form that `sha256sum --check` reads."""
    lines = (f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in files)
    listing.write_text("".join(lines), encoding="utf-8", newline="\n")


def main() -> None:
    argparse.ArgumentParser(prog="bootstrap.py package", description=__doc__).parse_args()
    if sys.platform not in ("win32", "linux"):
        sys.exit("SLC Desktop is packaged for Windows and Linux only.")
    packages.require_tools()
    output = ROOT / "dist"
    output.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="slc-", ignore_cleanup_errors=True) as folder:
        work = Path(folder)
        print("Freezing the application and compressing it; this takes some minutes", flush=True)
        files = packages.build(freeze(work), work, output)
    write_checksums(files, output / "SHA256SUMS")
    for file in files:
        print(f"{file.stat().st_size / 1e6:6.1f} MB  {file}")


if __name__ == "__main__":
    main()
