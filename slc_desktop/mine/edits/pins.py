"""Pins: what the planner demands of a unit."""

from collections.abc import Callable
from math import inf

from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Unit

Pin = Callable[[Unit], Unit]


def must_mine(unit: Unit) -> Unit:
    return changed(unit, pin="must_mine")


def never_mine(unit: Unit) -> Unit:
    return changed(unit, pin="never_mine", earliest_start=None, latest_start=None)


def unpinned(unit: Unit) -> Unit:
    return changed(unit, pin=None, earliest_start=None, latest_start=None)


def starting(earliest: int | None, latest: int | None) -> Pin:
    """Periods count from 1. The new pin replaces an old one that contradicts it."""

    def pin(unit: Unit) -> Unit:
        if unit.started:
            return unit
        first, last = earliest or unit.earliest_start, latest or unit.latest_start
        if first and last and first > last:
            first, last = earliest, latest
        kept = None if unit.pin == "never_mine" else unit.pin
        return changed(unit, pin=kept, earliest_start=first, latest_start=last)

    return pin


def first_open_period(project: Project) -> int:
    return project.frozen.periods if project.frozen else 0


def with_pins_of(project: Project, earlier: Project) -> Project:
    units = tuple(
        changed(unit, pin=old.pin, earliest_start=old.earliest_start, latest_start=old.latest_start)
        for unit, old in zip(project.units, earlier.units, strict=True)
    )
    return changed(project, units=units)


def pins_imply(project: Project, other: Project) -> bool:
    """Whether every schedule that keeps the pins of the project keeps those of the other too."""
    return all(
        theirs.pin in (None, own.pin)
        and (own.pin == "never_mine" or (own.earliest_start or 1) >= (theirs.earliest_start or 1))
        and (own.latest_start or inf) <= (theirs.latest_start or inf)
        for own, theirs in zip(project.units, other.units, strict=True)
    )
