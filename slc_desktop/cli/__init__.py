"""The `slc` command: the same engine as the window, without Qt."""

import argparse
import io
import sys
from collections.abc import Sequence

from slc_desktop import __version__
from slc_desktop.cli.interrupts import INTERRUPTED, stop_on_interrupt


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        return _run(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED


def _run(arguments: Sequence[str] | None) -> int:
    # A library may swallow an interrupt that is raised while it is imported, so none is raised.
    with stop_on_interrupt() as stop:
        from slc_desktop.cli.commands import COMMANDS
        from slc_desktop.files.error_log import keep_error_log
        from slc_desktop.mine.problems import InputError
    if stop.is_set():
        return INTERRUPTED
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page lacks many letters that a mine's names may have.
            stream.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="slc", description="Schedule sublevel caving mines.")
    parser.add_argument("--version", action="version", version=f"SLC Desktop {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS:
        command.add_command(commands.add_parser)
    options = parser.parse_args(arguments)
    keep_error_log()
    try:
        return int(options.run(options))
    except InputError as error:
        print(f"slc: {error}", file=sys.stderr)
        return 2
