"""Periods and names as they read in a sentence."""

from collections.abc import Iterable
from itertools import groupby

from slc_desktop.figures import listing
from slc_desktop.mine.inputs.project import Calendar, Project
from slc_desktop.mine.inputs.rows import HeadingKey


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def during(calendar: Calendar, periods: Iterable[int]) -> str:
    """Periods from 0, in order: "year 3", "years 1 to 6 and 9", "Q1 2031 to Q3 2031"."""
    chosen = [int(period) for period in periods]
    if len(chosen) == 1:
        return calendar.name(chosen[0])
    parts = []
    for _, run in groupby(enumerate(chosen), key=lambda pair: pair[1] - pair[0]):
        labels = [calendar.label(period) for _, period in run]
        parts += [f"{labels[0]} to {labels[-1]}"] if len(labels) > 2 else labels
    return (f"{calendar.noun}s " if calendar.start_year is None else "") + listing(parts)


def kind_name(project: Project, kind_or_fleet: str) -> str:
    return next((k.label for k in project.kinds if k.id == kind_or_fleet), kind_or_fleet)


def heading_name(project: Project, key: HeadingKey) -> str:
    return " ".join(filter(None, [kind_name(project, key.kind), key.area, key.level]))
