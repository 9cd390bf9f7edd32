"""The plots of the draw, the flow, the calibration and the ring schedule, as values."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, period_matrix, ratio
from slc_desktop.mine.flow.origin import RockOrigin
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.rings.table import sums
from slc_desktop.planning.draw.calibration import Calibration
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.rings.accounts import RingAccounts
from slc_desktop.schedule.rings.schedule import step_noun, step_title
from slc_desktop.schedule.rings.tables import step_columns
from slc_desktop.ui.charts.chart import Chart, Mark, Series, scaled_unit

_BLUE, _SKY, _GREEN, _AMBER, _PINK, _RED = range(6)
_GREY = 7
_BANDS, _MOST_DOTS = 12, 3000
#: For the project's own draw, and then the three strategies.
_DRAW_COLOURS = (_GREY, _AMBER, _PINK, _BLUE)


def _chart(title: str, x_label: str, labels: Sequence[str], unit: str, *series: Series) -> Chart:
    scale, unit = scaled_unit(np.concatenate([each.values for each in series]), unit)
    scaled = tuple(replace(each, values=each.values / scale) for each in series)
    return Chart(title, "Rings", x_label, unit, scaled, tuple(labels))


def draw_charts(project: Project, origins: Mapping[str, RockOrigin | None]) -> list[Chart]:
    """A line for each draw that is known, by level."""
    levels, main = [level.id for level in project.levels], project.elements[0].id
    known = [
        (name, origin, colour)
        for (name, origin), colour in zip(origins.items(), _DRAW_COLOURS, strict=False)
        if origin is not None
    ]
    extraction = (Series(name, 100 * o.extraction, "line", colour) for name, o, colour in known)
    recovery = (Series(name, 100 * o.recovery[0], "line", colour) for name, o, colour in known)
    return [
        _chart("Extraction", "Level", levels, "%", *extraction),
        _chart(f"{main} recovery", "Level", levels, "%", *recovery),
    ]


def origin_charts(
    project: Project, origin: RockOrigin, x_label: str, labels: Sequence[str]
) -> list[Chart]:
    main = project.elements[0].id
    rock = (
        Series("The ring itself", origin.own[0], "bars", _BLUE),
        Series("Levels above", origin.from_above[0], "bars", _GREEN),
        Series("Waste", origin.waste[0], "bars", _GREY),
    )
    shares = (
        Series(f"{main} recovery", 100 * origin.recovery[0], "line", _BLUE),
        Series("On its own level", 100 * origin.own_recovery[0], "line", _SKY),
        Series("Dilution", 100 * origin.dilution, "line", _RED),
    )
    return [
        _chart("Origin of the rock", x_label, labels, "t", *rock),
        _chart("Recovery and dilution", x_label, labels, "%", *shares),
    ]


def fit_charts(fit: Calibration, row: int) -> list[Chart]:
    """Of one element, which must have assays."""
    element, known = fit.project.elements[row], ~np.isnan(fit.records.assays[row])
    assays, tonnes = fit.records.assays[row, known], fit.records.tonnes[known]
    extraction, fitted = fit.extraction[known], fit.fitted[row, known]
    ends = np.linspace(0, extraction.max(), _BANDS + 1)
    bands = np.digitize(extraction, ends[1:-1])
    # Empty bands are left out, so that the lines run on.
    used, weights = np.unique(bands), sums(tonnes, bands, _BANDS)

    def means(values: Floats) -> Floats:
        return ratio(sums(values * tonnes, bands, _BANDS)[used], weights[used])

    curves = (
        Series("Before", means(fit.before[row, known]), "line", _GREY),
        Series("Fitted", means(fitted), "line", _BLUE),
        Series("Assayed", means(assays), "dots", _RED),
    )
    some, unit = slice(None, None, len(assays) // _MOST_DOTS + 1), element.grade_unit
    top = float(max(assays.max(), fitted.max()))
    middles = 100 * means(extraction)
    return [
        Chart(
            f"Mean {element.id} grade", "Rings", "Extraction of the ring (%)", unit, curves,
            times=middles, across=(0, 1.05 * float(middles.max())),
        ),
        Chart(
            f"{figures.count(len(assays[some]), 'assay')} against the fit", "Rings",
            f"Fitted grade ({unit})", f"Assay ({unit})",
            (Series("Record", assays[some], "dots", _BLUE),),
            times=fitted[some], span=(0, top), across=(0, 1.05 * top or 1),
            marks=[Mark("line", (0, top), (0, top))],
        ),
    ]  # fmt: skip


def step_charts(accounts: RingAccounts) -> list[Chart]:
    """Tonnes, grades and drives, up to the end of the last period in which there is work."""
    project, columns = accounts.project, step_columns(accounts)
    busy = np.flatnonzero(accounts.by_period(accounts.step_mined + accounts.step_feed) > 0)
    steps = (int(busy.max(initial=0)) + 1) * accounts.steps_per_period
    names = tuple(step_title(project, step) for step in range(steps))
    labels = [project.calendar.label(step // accounts.steps_per_period) for step in range(steps)]

    def chart(title: str, unit: str, *series: Series) -> Chart:
        cut = (replace(each, values=each.values[:steps]) for each in series)
        drawn = _chart(title, project.calendar.noun.capitalize(), labels, unit, *cut)
        return replace(drawn, names=names, label_every=accounts.steps_per_period)

    def values(key: str) -> list[Floats]:
        return [np.array(column.values, dtype=float) for column in columns if column.key == key]

    noun, plant = step_noun(project), project.limits.processing
    tonnes = [Series("Mined", accounts.step_mined, "bars", _BLUE)]
    if project.stockpiles:
        tonnes.append(Series("Plant feed", accounts.step_feed, "line", _AMBER))
    if plant and plant.max is not None:
        most = accounts.evenly(period_matrix([plant.max], accounts.periods, np.nan)[0])
        tonnes.append(Series("Plant capacity", most, "limit"))
    drives = [Series("Drawn", values("drives")[0], "bars", _SKY)]
    if limit := project.ring_rules.max_drives:
        drives.append(Series("Maximum", np.full(steps, float(limit)), "limit"))
    return [
        chart(f"Ore each {noun}", "t", *tonnes),
        *(
            chart(f"{e.id} head grade", e.grade_unit, Series("Diluted", grades, "line", _GREEN))
            for e, grades in zip(project.elements, values("grade"), strict=True)
        ),
        chart(f"Drives each {noun}", "Drives", *drives),
    ]


def reconciliation_charts(rings: RingAccounts, units: Accounts) -> list[Chart]:
    project = rings.project
    labels = [project.calendar.label(period) for period in range(rings.periods)]
    return [
        _chart(
            title,
            project.calendar.noun.capitalize(),
            labels,
            unit,
            Series("Ring schedule", ours, "bars", _SKY),
            Series("Unit schedule", theirs, "line", _RED),
        )
        for title, unit, ours, theirs in (
            ("Plant feed", "t", rings.feed, units.feed),
            ("Discounted cash flow", project.currency, rings.discounted, units.discounted),
        )
    ]
