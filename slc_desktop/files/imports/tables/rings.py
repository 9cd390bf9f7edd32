"""The drives as a table with one row for each ring, as a site keeps it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any

from slc_desktop.mine.edits.drive_units import with_units_fitted
from slc_desktop.mine.inputs.fields import Number, Spec, Value, specs
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rings import Drive
from slc_desktop.mine.placeholders import with_marked
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.overlaps import SURVEY_SLACK
from slc_desktop.mine.templates.terms import MineTerms

_OF = {key: replace(spec, by_ring=False) for key, spec in specs(Drive).items()}
# A ring's Y may be this share of the burden away from where an even burden puts it.
_UNEVEN = 0.1


class RingRow(Value):
    """What belongs to the whole drive is needed in only one of its rows."""

    drive: Annotated[str, Spec("Drive")]
    ring: Annotated[int, Spec("Ring", low=0)]
    unit: Annotated[str | None, _OF["unit"]] = None
    level: Annotated[
        str | None, Spec("Level", help="Needed only for a new unit.", refers_to="levels")
    ] = None
    x: Annotated[Number | None, _OF["x"]] = None
    width: Annotated[Number | None, _OF["width"]] = None
    y: Annotated[Number | None, _OF["y"]] = None
    step: Annotated[Number | None, _OF["step"]] = None
    tonnes: Annotated[Number, _OF["tonnes"]]
    grades: Annotated[dict[str, Number], _OF["grades"]]
    extraction: Annotated[Number | None, _OF["extraction"]] = None
    development_ore: Annotated[Number | None, _OF["development_ore"]] = None
    development_grades: Annotated[dict[str, Number], _OF["development_grades"]] = {}


def ring_rows(project: Project) -> Iterator[RingRow]:
    levels = {unit.id: unit.level for unit in project.units}
    for drive in project.drives:
        shared = {key: getattr(drive, key) for key in ("unit", "x", "width", "step")}
        extraction = drive.extraction or ()
        for n, tonnes in enumerate(drive.tonnes):
            yield RingRow(
                drive=drive.id,
                ring=n + 1,
                level=levels.get(drive.unit),
                y=round(drive.y + n * drive.step, 6) if n else drive.y,
                tonnes=tonnes,
                grades={name: own[n] for name, own in drive.grades.items() if n < len(own)},
                extraction=extraction[n] if n < len(extraction) else None,
                development_ore=None if n else drive.development_ore or None,
                development_grades={} if n else drive.development_grades,
                **shared,
            )


def drives_of(project: Project, rows: Sequence[RingRow]) -> tuple[Drive, ...]:
    grouped: dict[str, list[RingRow]] = {}
    for row in rows:
        grouped.setdefault(row.drive, []).append(row)
    known = {drive.id: drive for drive in project.drives}
    drives = (_drive(name, sorted(own, key=lambda r: r.ring)) for name, own in grouped.items())
    return tuple(known[d.id] if known.get(d.id) == d else d for d in drives)


def with_new_units(project: Project, rows: Sequence[RingRow]) -> Project:
    """A unit that the project lacks is made around its drives, if their rings name a level."""
    known, owners = {unit.id for unit in project.units}, {d.id: d.unit for d in project.drives}
    ids = {level.id for level in project.levels}
    levels: dict[str, str] = {}
    for row in rows:
        if row.level is None or (unit := owners[row.drive]) in known:
            continue
        if row.level not in ids:
            raise InputError(
                f"The drive {row.drive} is on a level '{row.level}' that the project lacks."
            )
        if levels.setdefault(unit, row.level) != row.level:
            raise InputError(f"The unit {unit} has rings on both {levels[unit]} and {row.level}.")
    if not levels:
        return project
    fitted = with_units_fitted(project, levels, MineTerms().figure("cost_per_tonne"))
    return fitted if known else with_marked(fitted, [("units", "cost_per_tonne", None)])


def _drive(name: str, rings: list[RingRow]) -> Drive:
    for number, ring in enumerate(rings, start=1):
        if ring.ring != number:
            raise InputError(
                f"The drive {name} has ring {ring.ring} where ring {number} should be. Number the "
                "rings of each drive 1, 2, 3 and so on, in the order in which they are drawn."
            )
    shared = {key: _shared(name, rings, key) for key in ("unit", "x", "width", "step")}
    if shared["unit"] is None and _shared(name, rings, "level"):
        shared["unit"] = name
    placed = [(n, ring.y) for n, ring in enumerate(rings) if ring.y is not None]
    if shared["step"] is None and len(placed) > 1:
        shared["step"] = round((placed[-1][1] - placed[0][1]) / (placed[-1][0] - placed[0][0]), 6)
    if missing := [key for key, value in shared.items() if value is None] + ["y"] * (not placed):
        raise InputError(f"The drive {name} needs a value for {', '.join(missing)}.")
    step = shared["step"]
    y = placed[0][1] - placed[0][0] * step
    for n, given in placed:
        if abs(given - y - n * step) > max(_UNEVEN * abs(step), SURVEY_SLACK):
            raise InputError(
                f"Ring {n + 1} of the drive {name} starts at Y = {given:g}, but a step of {step:g} "
                f"m puts it at {y + n * step:g}. Where the burden changes, start a new drive."
            )
    elements = dict.fromkeys(element for ring in rings for element in ring.grades)
    for ring in rings:
        if lacking := [element for element in elements if element not in ring.grades]:
            raise InputError(f"Ring {ring.ring} of the drive {name} has no {lacking[0]} grade.")
    given_any = any(ring.extraction is not None for ring in rings)
    extraction = tuple(1.0 if ring.extraction is None else ring.extraction for ring in rings)
    return Drive(
        id=name,
        y=y,
        tonnes=tuple(ring.tonnes for ring in rings),
        grades={element: tuple(ring.grades[element] for ring in rings) for element in elements},
        extraction=extraction if given_any else None,
        **shared,
        **_development(rings),
    )


def _development(rings: list[RingRow]) -> dict[str, Any]:
    """A site may give it ring by ring, so it adds up."""
    given = [(r.development_ore, r.development_grades) for r in rings if r.development_ore]
    if len(given) < 2:
        tonnes, grades = given[0] if given else (0.0, rings[0].development_grades)
    else:
        tonnes, names = sum(t for t, _ in given), {name: 0 for _, own in given for name in own}
        grades = {name: sum(t * own.get(name, 0) for t, own in given) / tonnes for name in names}
    return {"development_ore": tonnes, "development_grades": grades}


def _shared(name: str, rings: list[RingRow], key: str) -> Any:
    given = [(ring.ring, value) for ring in rings if (value := getattr(ring, key)) is not None]
    for number, value in given:
        if value != given[0][1]:
            raise InputError(
                f"The drive {name} has {key} = {given[0][1]} in ring {given[0][0]}, but {value} in "
                f"ring {number}. It must be the same in all the rings of a drive."
            )
    return given[0][1] if given else None
