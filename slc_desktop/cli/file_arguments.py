"""The flags that settle what a file leaves open, for `slc import` and `slc blocks`."""

import argparse
import sys
from collections.abc import Iterable

from slc_desktop.files.imports.reading.settings import Reading
from slc_desktop.files.numbers import Mark

_MARKS: dict[str, Mark] = {"point": ".", "comma": ","}


def pair(text: str) -> tuple[str, str]:
    name, sign, value = text.rpartition("=")
    if not (sign and name.strip() and value.strip()):
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def add_file_arguments(parser: argparse.ArgumentParser, column_help: str) -> None:
    group = parser.add_argument_group("if the file can be read in more than one way")
    for flag, form, text in (
        ("--column", "HEADER=KEY", column_help),
        ("--unit", "HEADER=UNIT", "the unit of a column, such as kt, ft, ppm, %% or fraction"),
    ):
        group.add_argument(flag, type=pair, action="append", default=[], metavar=form, help=text)
    group.add_argument("--decimal", choices=_MARKS, help="the decimal mark")
    group.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp1250")
    group.add_argument("--sheet", metavar="NAME", help="of a workbook")


def reading_of(options: argparse.Namespace) -> Reading:
    mark = _MARKS.get(options.decimal)
    return Reading(options.sheet, options.encoding, mark, dict(options.unit))


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
