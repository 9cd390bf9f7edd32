"""The `slc` command: the same engine as the window, without Qt."""

import argparse
import io
import sys
from collections.abc import Sequence

from slc_desktop import __version__
from slc_desktop.cli import (
    blocks,
    calibrate,
    check,
    draw,
    export,
    import_table,
    scenarios,
    sensitivity,
    solve,
)
from slc_desktop.files.error_log import keep_error_log
from slc_desktop.mine.problems import InputError

# Each adds its own sub-command, whose `run` returns the exit status.
_COMMANDS = (solve, check, draw, calibrate, scenarios, sensitivity, import_table, blocks, export)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page lacks many letters that a mine's names may have.
            stream.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="slc", description="Schedule sublevel caving mines.")
    parser.add_argument("--version", action="version", version=f"SLC Desktop {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in _COMMANDS:
        command.add_command(commands.add_parser)
    options = parser.parse_args(arguments)
    keep_error_log()
    try:
        return int(options.run(options))
    except InputError as error:
        print(f"slc: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
