"""What held back a unit's start in a schedule, or why it was left."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from slc_desktop.figures import amount, count, listing, money_in_full, share
from slc_desktop.mine.delivery import Delivery, net_metre_costs, open_costs
from slc_desktop.mine.development.earliest import earliest_periods
from slc_desktop.mine.development.network import Network, build_network, limited_kinds
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import HeadingKey, Link
from slc_desktop.optimize.problem.precedence import units_above
from slc_desktop.planning import wording
from slc_desktop.planning.bottlenecks import Use, limit_use
from slc_desktop.planning.wording import capital, during
from slc_desktop.schedule.accounts import TRACE
from slc_desktop.schedule.completion import completion_periods
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.verifier import TOLERANCE

Lines = Iterator[str]


@dataclass(frozen=True)
class Story:
    summary: str
    reasons: tuple[str, ...]


def headings_needed(network: Network, keys: Iterable[HeadingKey]) -> set[HeadingKey]:
    """These headings, and all that they still wait for."""
    needed, pending = set(), list(keys)
    while pending:
        if (key := pending.pop()) not in needed:
            needed.add(key)
            pending += () if network.headings[key].done > 0 else network.waits_for[key]
    return needed


def least_metre_costs(project: Project) -> dict[HeadingKey, float]:
    """In the cheapest period, and less what the development ore earns."""
    least = net_metre_costs(project).min(axis=1).tolist()
    return {heading.key: cost for heading, cost in zip(project.development, least, strict=True)}


def development_owed(
    network: Network,
    keys: Iterable[HeadingKey],
    driven: Mapping[HeadingKey, float],
    metre_costs: Mapping[HeadingKey, float],
) -> float:
    """The least that completing these headings costs, beyond the shares `driven`.

    It is negative if their ore earns more than that.
    """
    cost = 0.0
    for key in headings_needed(network, keys):
        heading = network.headings[key]
        left = max(1 - heading.done - driven.get(key, 0.0), 0.0)
        cost += left * heading.length * metre_costs.get(key, 0.0)
    return cost


class Stories:
    """Facts of one schedule. They say what stood in the way in it, not that nothing else could."""

    def __init__(self, result: Result) -> None:
        self._result, self._accounts = result, result.accounts
        self._project = project = result.project
        self._name, self._periods = project.calendar.name, project.calendar.periods
        self._rows = {unit.id: row for row, unit in enumerate(project.units)}
        self._links: list[list[Link]] = [[] for _ in project.units]
        for link in project.sequence:
            self._links[self._rows[link.after]].append(link)
        self._network = build_network(project)
        self._complete = completion_periods(result.accounts, self._network)
        self._earliest = earliest_periods(project, self._network)
        self._drawn = result.accounts.drawn
        self._delivery = Delivery(project)
        self._values, self._grades = self._delivery.value, self._delivery.head_grades
        self._metre_costs = least_metre_costs(project)
        self._uses = limit_use(result.accounts)

    def of(self, unit_id: str) -> Story | None:
        """None for a unit that the schedule does not know."""
        if (row := self._rows.get(unit_id)) is None:
            return None
        unit, periods = self._project.units[row], np.flatnonzero(self._accounts.draw[row] > TRACE)
        if not periods.size:
            if unit.drawn >= 1:
                return Story("Drawn in full before the schedule begins.", ())
            summary = f"Left at {share(unit.drawn)}." if unit.drawn else "Left in the ground."
            return Story(summary, tuple(self._left(row)))
        total = float(self._drawn[row, -1])
        extent = "in full" if total >= 1 - TOLERANCE else f"to {share(total)}"
        reasons = [*self._held(row, int(periods[0])), *self._ended(row, int(periods[-1]))]
        return Story(
            f"Drawn {extent} in {during(self._project.calendar, periods)}.", tuple(reasons)
        )

    def _held(self, row: int, start: int) -> Lines:
        unit, frozen = self._project.units[row], self._project.frozen
        if unit.started:
            yield "It was in production before the schedule begins."
        elif frozen is not None and 0 < start <= frozen.periods:
            yield f"The plan is frozen through {self._name(frozen.periods - 1)}."
        elif start == 0:
            yield f"Nothing held it back: it starts in {self._name(0)}."
        else:
            if (unit.earliest_start or 0) > start:
                yield f"It is pinned to start no earlier than {self._name(start)}."
                return
            waits = [
                *self._access(row, start),
                *self._sequence(row, start - 1),
                *self._sinking(row, start - 1),
            ]
            if waits:
                yield from waits
            elif self._values[row, start] <= 0 or not self._pays_sooner(row, start):
                yield f"It would not be worth more in {self._name(start - 1)}."
            else:
                full = [*self._full(row, [start - 1]), *self._kept_for_later(row)]
                yield from full or [self._unforced(f"No limit was full in {self._name(start - 1)}")]

    def _pays_sooner(self, row: int, start: int) -> bool:
        worth = self._values[row] * self._accounts.discount
        draw = self._accounts.draw[row]
        # All of it moves, or its last draw, or what a period can spare above the minimum draw.
        spare = draw >= max(2 * self._project.rules.min_draw, TRACE)
        spare[np.flatnonzero(draw > TRACE)[-1]] = True
        gains = (worth[:-1] - worth[1:]) @ draw[1:], worth[start - 1] - worth[spare].min()
        return bool(max(gains) > TOLERANCE * np.abs(worth).max())

    def _kept_for_later(self, row: int) -> Lines:
        """A minimum that binds when the unit ends would be missed if the unit came sooner."""
        last = int(np.flatnonzero(self._accounts.draw[row] > TRACE)[-1])
        for use in self._uses:
            if use.limit.sign < 0 and use.limit.unit == "t" and use.binds[last]:
                yield f"Its ore is needed later, for {use.limit.name} in {self._name(last)}."

    def _unforced(self, fact: str) -> str:
        proven = self._result.schedule.gap == 0
        doubt = (
            "" if proven else " The schedule is not proven optimal: a longer solve may change it."
        )
        return f"{fact}: the optimiser found no better schedule with it drawn sooner.{doubt}"

    def _openings(self, row: int) -> tuple[HeadingKey, ...]:
        unit = self._project.units[row]
        return () if unit.started else self._network.opens[unit.area, unit.level]

    def _first_access(self, row: int) -> int:
        lead = self._project.rules.development_lead
        return max([0, *(self._earliest[key][1] + lead for key in self._openings(row))])

    def _access(self, row: int, start: int) -> Lines:
        lead = self._project.rules.development_lead
        for key in self._openings(row):
            if self._complete[key] + lead < start:
                continue
            if lead:
                wait = count(lead, self._project.calendar.noun)
                yield f"It must wait {wait} after its access is complete: the development lead."
            if self._complete[key] >= 0:
                yield from self._completion(key, int(self._complete[key]))

    def _completion(self, key: HeadingKey, start: int) -> Lines:
        name, first = wording.heading_name(self._project, key), max(self._earliest[key][1], 0)
        text = f"Its access, {name}, is completed in {self._name(start)}"
        if first >= start:
            yield f"{text}, as early as the development limits and their order allow."
        elif full := self._flat_out(key, start - 1):
            yield f"{text}. In {self._name(start - 1)} development is already at {listing(full)}."
        else:
            yield f"{text}. No schedule could complete it before {self._name(first)}."

    def _flat_out(self, key: HeadingKey, period: int) -> list[str]:
        """The full development limits that the heading, or what it waits for, comes under."""
        needed = headings_needed(self._network, [key])
        kinds = {heading.kind for heading in needed if self._complete[heading] >= period}
        return [
            use.limit.name
            for use in self._uses
            if use.limit.path[1:2] == ("development",)
            and use.limit.sign > 0
            and use.binds[period]
            and kinds & limited_kinds(self._project, str(use.limit.path[2]))
        ]

    def _sequence(self, row: int, period: int) -> Lines:
        """The links that are not yet released at the end of this period."""
        project, lag, began = self._project, self._project.rules.vertical_lag, self._accounts.began
        for link in self._links[row]:
            before, part = self._rows[link.before], project.rules.share(link)
            where = "above it" if link.kind == "vertical" else "beside it"
            if (drawn := float(self._drawn[before, period])) < part - TOLERANCE:
                state = f"is {share(drawn)} drawn" if drawn > TRACE else "has not started"
                yield (
                    f"It waits for {share(part)} of {link.before}, {where}, which {state} by the "
                    f"end of {self._name(period)}."
                )
            elif link.kind == "vertical" and lag and period < began[before] + lag:
                wait = count(lag, project.calendar.noun)
                yield f"It must start at least {wait} after {link.before}, above it."

    def _covers(self, row: int, period: int, drawn: float) -> Lines:
        """The units above that keep this one, at this share, from giving its minimum draw."""
        rules = self._project.rules
        more = min(drawn + rules.min_draw, 1)
        needed = rules.vertical_fraction + (1 - rules.vertical_fraction) * more
        for link in self._links[row] if rules.stay_behind else ():
            if link.kind == "vertical":
                above = float(self._drawn[self._rows[link.before], period])
                if rules.vertical_fraction - TOLERANCE <= above < needed - TOLERANCE:
                    yield (
                        f"It must stay behind {link.before}, above it, which is only "
                        f"{share(above)} drawn by the end of {self._name(period)}."
                    )

    def _sinking(self, row: int, period: int) -> Lines:
        """The rules of the cave that keep the unit from starting in this period."""
        project, began = self._project, self._accounts.began
        yield from self._covers(row, period, 0.0)
        if levels := project.rules.levels_per_year:
            latest = max(self._higher[row], key=began.__getitem__, default=None)
            if latest is not None and period < began[latest] + project.calendar.periods_per_year:
                yield (
                    f"The cave sinks at most {count(levels, 'level')} a year, so it starts at "
                    f"least a year after {project.units[latest].id}."
                )

    @cached_property
    def _higher(self) -> list[set[int]]:
        return units_above(self._project, self._project.rules.levels_per_year or 1)

    def _mine_ended(self, period: int) -> Lines:
        accounts = self._accounts
        if accounts.open[0] and not accounts.open[period]:
            end = int(accounts.open.sum())
            if open_costs(self._project)[end] > 0:
                yield (
                    f"The mine closes after {self._name(end - 1)}. Each further "
                    f"{self._project.calendar.noun} would have to pay its fixed cost and capital."
                )

    def _bears_on(self, use: Use, row: int, period: int) -> bool:
        """Whether drawing this unit would press on the limit."""
        project, limit = self._project, use.limit
        unit = project.units[row]
        table, place = limit.path[:2] if limit.path else ("", "")
        if table == "elements" and isinstance(place, int):
            off_grade = limit.sign * (self._grades[place, row] - limit.values[period]) > 0
            return bool(off_grade and (use.binds[period] or np.isnan(use.used[period])))
        if table in ("areas", "levels"):
            own = getattr(project, str(table))[place].id == getattr(unit, str(table)[:-1])
            return own and bool(use.binds[period])
        shared = table == "limits" and place != "development" and limit.sign > 0
        room = limit.values[period] - use.used[period]
        least = min(project.rules.min_draw, 1 - unit.drawn) * self._delivery.tonnes[row]
        cramped = limit.unit == "t" and room < least
        return shared and bool(use.binds[period] or cramped)

    def _full(self, row: int, periods: Iterable[int]) -> list[str]:
        lines, periods = [], list(periods)
        for use in self._uses:
            if not (full := [t for t in periods if self._bears_on(use, row, t)]):
                continue
            limit, when = use.limit, during(self._project.calendar, full)
            values = set(limit.values[full])
            name = limit.name + (
                f" ({amount(min(values), limit.unit)})" if len(values) == 1 else ""
            )
            if limit.path[0] == "elements":
                side = "richer" if limit.sign > 0 else "leaner"
                lines.append(
                    f"Its ore is {side} than {name}, and the blend has no room for it in {when}."
                )
            else:
                lines.append(f"{capital(name)} leaves no room for it in {when}.")
        return lines

    def _margin(self, row: int, value: float) -> str:
        tonnes = max(self._delivery.tonnes[row], TRACE)
        return f"{money_in_full(abs(value) / tonnes, self._project.currency)} a tonne"

    def _ended(self, row: int, last: int) -> Lines:
        unit, accounts = self._project.units[row], self._accounts
        value = float(self._values[row] @ accounts.draw[row] / accounts.draw[row].sum())
        if value < 0:
            after = [s.after for s in self._project.sequence if s.before == unit.id]
            released = [name for name in after if accounts.first_draw[self._rows[name]] >= 0]
            text = f"It loses {self._margin(row, value)}"
            if unit.pin == "must_mine":
                yield f"{text}, but is pinned to be mined."
            elif released:
                yield f"{text}, but opens the way to {listing(released, 4)}."
            else:
                yield f"{text}. It may be needed for a minimum, a target, a rule or the grade."
        rest = 1 - float(self._drawn[row, -1])
        if rest <= TOLERANCE:
            return
        if covers := list(self._covers(row, self._periods - 1, float(self._drawn[row, -1]))):
            yield from covers
        elif last == self._periods - 1:
            yield "The schedule ends before it is finished."
        elif rest < self._project.rules.min_draw - TOLERANCE:
            yield f"Its last {share(rest)} is less than the minimum draw."
        elif self._values[row, last + 1] > 0:
            yield f"It closes after {self._name(last)}: a unit cannot pause."
            ended = self._covers(row, last + 1, 1 - rest), self._mine_ended(last + 1)
            yield from [line for lines in ended for line in lines] or self._full(row, [last + 1])

    def _left(self, row: int) -> Lines:
        unit, last = self._project.units[row], self._periods - 1
        if unit.pin == "never_mine":
            yield "It is pinned never to be mined."
        elif unit.started and not unit.in_production:
            yield "It was closed before the schedule begins, and a closed unit stays closed."
        elif not unit.started and (unit.earliest_start or 0) > self._periods:
            yield f"Its earliest start is after {self._name(last)}, when the schedule ends."
        elif self._first_access(row) > last:
            yield f"Development cannot reach it by {self._name(last)}, when the schedule ends."
        else:
            yield from list(self._passed_over(row)) or [self._unforced("No limit prevents it")]

    def _passed_over(self, row: int) -> Lines:
        project, unit = self._project, self._project.units[row]
        first = 0 if unit.started else max(self._first_access(row), (unit.earliest_start or 1) - 1)
        best = float(self._values[row, first:].max())
        if best <= 0:
            yield f"It does not pay: it would lose at least {self._margin(row, best)}."
        if unit.started:
            yield from self._covers(row, 0, unit.drawn)
        else:
            yield from self._sequence(row, self._periods - 1)
            yield from self._sinking(row, self._periods - 1)
        if shut := [key for key in self._openings(row) if self._complete[key] == inf]:
            totals = self._accounts.advance.sum(axis=1)
            driven = {h.key: float(t) for h, t in zip(project.development, totals, strict=True)}
            owed = development_owed(self._network, shut, driven, self._metre_costs)
            cost = f"cost at least {money_in_full(owed, project.currency)} more"
            if any(drive.development_ore for drive in project.drives):
                cost += ", net of its development ore"
                cost = cost if owed > 0 else "be paid for by its development ore"
            names = listing([wording.heading_name(project, key) for key in shut])
            margin = money_in_full(best, project.currency)
            earns = f", and the unit would earn {margin}" * (best > 0)
            yield (
                f"Its access, {names}, is not completed. That would {cost}"
                f"{earns}, before discounting."
            )
        if best > 0:
            periods = [
                t
                for t in ([0] if unit.started else range(first, self._periods))
                if self._free(row, t)
            ]
            # A limit is the cause only if the limits together shut the unit out of every period.
            if all(self._full(row, [period]) for period in periods):
                yield from self._full(row, periods)
            yield from self._mine_ended(self._periods - 1)

    def _free(self, row: int, period: int) -> bool:
        """Whether nothing but the limits keeps the unit from a paying draw in this period."""
        unit, rules = self._project.units[row], self._project.rules
        if self._values[row, period] <= 0 or any(self._mine_ended(period)):
            return False
        if any(
            self._complete[key] + rules.development_lead > period for key in self._openings(row)
        ):
            return False
        if unit.started:
            return not any(self._covers(row, period, unit.drawn))
        return not (any(self._sequence(row, period)) or any(self._sinking(row, period)))
