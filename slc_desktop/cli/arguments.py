"""Arguments that several commands share."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path

from slc_desktop.files.disk import require_writable
from slc_desktop.mine.problems import InputError
from slc_desktop.optimize.events import DEFAULT_GAP, DEFAULT_TIME_LIMIT

AddParser = Callable[..., argparse.ArgumentParser]


def add_time_limit(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help=f"{meaning} (default: {DEFAULT_TIME_LIMIT:g})",
    )


def add_solve_limits(parser: argparse.ArgumentParser) -> None:
    add_time_limit(parser, "for a whole solve, model building included")
    parser.add_argument(
        "--gap",
        type=_fraction,
        default=DEFAULT_GAP,
        metavar="FRACTION",
        help="stop once this gap is proven (default: %(default)g)",
    )


def require_destination(output: Path, *inputs: Path) -> None:
    """Refuses at the start what would fail, or destroy an input, at the end."""
    if any(output.exists() and source.exists() and output.samefile(source) for source in inputs):
        raise InputError(f"Cannot write {output}: it is an input of this command.")
    if output.is_dir():
        raise InputError(f"Cannot write {output}: it is a folder.")
    if not output.absolute().parent.is_dir():
        raise InputError(f"Cannot write {output}: its folder does not exist.")
    require_writable(output)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _seconds(text: str) -> float:
    if not _number(text) > 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number of seconds above 0")
    return float(text)


def _fraction(text: str) -> float:
    if not 0 <= _number(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a fraction below 1: for 1% write 0.01")
    return float(text)
