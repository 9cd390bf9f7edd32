"""Development as a plain network of headings and lags, whatever the access scheme."""

from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise

from slc_desktop.mine.inputs.access import DevelopmentKind, DevelopmentLink
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Heading, HeadingKey

Waits = dict[HeadingKey, dict[HeadingKey, int]]


@dataclass(frozen=True)
class Network:
    """Every heading of the scheme, each after those it waits for.

    One that the project does not list is here with length zero.
    """

    headings: dict[HeadingKey, Heading]
    waits_for: Waits
    opens: dict[tuple[str, str], tuple[HeadingKey, ...]]


def build_network(project: Project) -> Network:
    """Raises `graphlib.CycleError` if headings wait for each other."""
    waits = heading_waits(project)
    listed = {heading.key: heading for heading in project.development}
    headings = {
        key: listed.get(key)
        or Heading(kind=key.kind, area=key.area, level=key.level, length=0, cost_per_metre=0)
        for key in TopologicalSorter(waits).static_order()
    }
    opens = {
        (area.id, level.id): tuple(
            HeadingKey(kind.id, area.id if kind.scope == "area" else None, level.id)
            for kind in project.kinds
            if kind.opens_units
        )
        for area in project.areas
        for level in project.levels
    }
    return Network(headings, waits, opens)


def heading_waits(project: Project) -> Waits:
    """For each heading, those it waits for, with the lag in periods."""
    waits: Waits = {}
    for kind in project.kinds:
        for area in _areas(project, kind):
            chain = [HeadingKey(kind.id, area, level) for level in _levels(project, kind)]
            waits.update({key: {} for key in chain})
            if kind.runs != "any":
                for before, after in pairwise(chain):
                    waits[after][before] = 0
    for link in project.kind_links:
        for before, after in _linked(project, link):
            waits[after][before] = max(link.lag, waits[after].get(before, 0))
    return waits


def _areas(project: Project, kind: DevelopmentKind) -> list[str | None]:
    return [area.id for area in project.areas] if kind.scope == "area" else [None]


def _levels(project: Project, kind: DevelopmentKind) -> list[str]:
    levels = [level.id for level in project.levels]
    return levels[::-1] if kind.runs == "up" else levels


def _linked(project: Project, link: DevelopmentLink) -> Iterator[tuple[HeadingKey, HeadingKey]]:
    kinds = {kind.id: kind for kind in project.kinds}
    before, after = kinds[link.before], kinds[link.after]
    before_levels, after_levels = _levels(project, before), _levels(project, after)
    if link.join == "each_level":
        waiting = [link.after_level] if link.after_level else after_levels
        pairs = [(link.before_level or level, level) for level in waiting]
    else:
        ends = before_levels if before.runs == "any" else before_levels[-1:]
        starts = after_levels if after.runs == "any" else after_levels[:1]
        pairs = [
            (end, start)
            for end in ([link.before_level] if link.before_level else ends)
            for start in ([link.after_level] if link.after_level else starts)
        ]
    for area in [link.after_area] if link.after_area else _areas(project, after):
        sources = _areas(project, before)
        if before.scope == "area" and (link.before_area or area):
            sources = [link.before_area or area]
        for source in sources:
            for end, start in pairs:
                first, second = (
                    HeadingKey(before.id, source, end),
                    HeadingKey(after.id, area, start),
                )
                if first != second:
                    yield first, second


def limited_kinds(project: Project, limit: str) -> set[str]:
    """The kinds whose metres count against the development limit of this name."""
    return {kind.id for kind in project.kinds if limit in (kind.id, kind.fleet)}
