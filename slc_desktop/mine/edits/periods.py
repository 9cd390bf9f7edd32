"""Changing the number of periods."""

from typing import Any

from slc_desktop.mine.edits.records import V, changed
from slc_desktop.mine.inputs.activity import Frozen
from slc_desktop.mine.inputs.fields import Value, specs
from slc_desktop.mine.inputs.project import MAX_PERIODS, TABLES, Project, row_name
from slc_desktop.mine.inputs.scenario import Override
from slc_desktop.mine.problems import InputError

_Place = tuple[str, str | None, str]
_List = tuple[float | None, ...]


def set_periods(project: Project, periods: int) -> Project:
    """New periods repeat the last value. What a shorter horizon cuts off is kept for later."""
    if not 1 <= periods <= MAX_PERIODS:
        raise InputError(f"The number of periods must be from 1 to {MAX_PERIODS:,}.")
    lists = _Lists(project, periods)
    update: dict[str, Any] = {
        table: tuple(lists.record(row, table, row_name(row)) for row in getattr(project, table))
        for table, record in TABLES.items()
        if table not in ("sequence", "drives")
    }
    for section in ("limits", "economics"):
        update[section] = lists.record(getattr(project, section), section, None)
    update["scenarios"] = tuple(
        changed(s, overrides=tuple(lists.override(s.id, item) for item in s.overrides))
        for s in project.scenarios
    )
    return changed(
        project,
        calendar=changed(project.calendar, periods=periods),
        frozen=_frozen_within(project.frozen, periods),
        design=changed(project.design, later_periods=tuple(lists.cut)),
        **update,
    )


def _frozen_within(frozen: Frozen | None, periods: int) -> Frozen | None:
    if frozen is None or frozen.periods < periods:
        return frozen
    return Frozen(periods=periods - 1, **dict(frozen.padded(periods - 1))) if periods > 1 else None


class _Lists:
    """Fits lists to the horizon, and collects in `cut` those that lose values by it."""

    def __init__(self, project: Project, periods: int) -> None:
        self._periods = periods
        self._earlier = {(o.table, o.row, o.field): o.value for o in project.design.later_periods}
        self.cut: list[Override] = []

    def record(self, record: V, table: str, row: str | None, prefix: str = "") -> V:
        update: dict[str, Any] = {}
        for key, spec in specs(type(record)).items():
            value, field = getattr(record, key), prefix + key
            if isinstance(value, tuple) and spec.by_period:
                update[key] = self._fitted(value, (table, row, field))
            elif isinstance(value, Value):
                update[key] = self.record(value, table, row, f"{field}.")
            elif isinstance(value, dict) and table == "limits":
                update[key] = {
                    name: band and self.record(band, table, row, f"{field}.{name}.")
                    for name, band in value.items()
                }
        return changed(record, **update)

    def override(self, scenario: str, override: Override) -> Override:
        if not isinstance(override.value, tuple):
            return override
        field = ".".join(filter(None, (override.table, override.row, override.field)))
        return changed(override, value=self._fitted(override.value, ("scenarios", scenario, field)))

    def _fitted(self, values: _List, place: _Place) -> _List:
        if not values:
            return values
        earlier = self._earlier.get(place)
        if isinstance(earlier, tuple):
            values += earlier[len(values) :]
        kept = values[: self._periods]
        if any(value != kept[-1] for value in values[self._periods :]):
            self.cut.append(Override(table=place[0], row=place[1], field=place[2], value=values))
        return kept + kept[-1:] * (self._periods - len(kept))
