"""Changing an element's units of measure. Its numbers follow, so the mine keeps its value."""

from collections.abc import Iterator
from typing import Any

from slc_desktop import figures
from slc_desktop.mine.edits.records import changed, map_grades, map_overrides
from slc_desktop.mine.inputs.project import GRADE_FIELDS, Project
from slc_desktop.mine.inputs.rows import GRAMS, Element, grade_factor
from slc_desktop.mine.inputs.scenario import Override

MEASURES = ("grade_unit", "priced_per")
_PRICES = ("price", "selling_cost")


def set_measures(project: Project, row: int, **measures: Any) -> Project:
    """Sets any of `MEASURES` of one element, and converts its prices, grades and limits."""
    old = project.elements[row]
    new = changed(old, **measures)
    price, grade = _factors(old, new)
    new = changed(new, **{key: _times(getattr(old, key), price) for key in _PRICES})
    if band := old.head_grade:
        new = changed(new, head_grade=changed(band, **{k: _times(v, grade) for k, v in band}))
    if grade != 1:
        project = map_grades(project, lambda grades: _regraded(grades, old.id, grade))
    update: dict[str, Any] = {}
    update["elements"] = (*project.elements[:row], new, *project.elements[row + 1 :])
    if row == 0 and (survey := project.survey):
        update["survey"] = changed(survey, cut_off=_times(survey.cut_off, grade))
    factors = {("elements", key): price for key in _PRICES}
    factors |= {("elements", f"head_grade.{side}"): grade for side in ("min", "max")}
    factors |= {
        (table, f"{key}.{old.id}"): grade for table, keys in GRADE_FIELDS.items() for key in keys
    }

    def converted(override: Override) -> list[Override]:
        value = _times(override.value, factors.get((override.table, override.field), 1))
        if override.table != "elements" or override.row == old.id:
            return [changed(override, value=value)]
        if override.row is not None or value == override.value:
            return [override]
        # One value for every element is no longer one number.
        return [
            changed(override, row=each.id, value=value if each is old else override.value)
            for each in project.elements
        ]

    return map_overrides(changed(project, **update), converted)


def conversions(old: Project, new: Project) -> Iterator[str]:
    """What `set_measures` did on the way from one project to the other, for the user."""
    earlier = {element.id: element for element in old.elements}
    for now in new.elements:
        was = earlier.get(now.id, now)
        price, grade = _factors(was, now)
        if grade != 1:
            yield (
                f"The grades of {now.id} were converted: "
                f"1 {was.grade_unit} is {figures.amount(grade)} {now.grade_unit}."
            )
        if price != 1 and any(
            getattr(now, key) == _times(getattr(was, key), price) != 0 for key in _PRICES
        ):
            units = f"from {was.metal_unit} to {now.metal_unit}"
            yield f"The prices of {now.id} were converted {units}."


def _factors(old: Element, new: Element) -> tuple[float, float]:
    """For a price, and for a grade."""
    price = GRAMS[new.metal_unit] / GRAMS[old.metal_unit]
    return price, grade_factor(old.grade_unit, new.grade_unit)


def _times(value: Any, factor: float) -> Any:
    if isinstance(value, tuple):
        return tuple(_times(item, factor) for item in value)
    if factor == 1 or type(value) not in (int, float):
        return value
    exact = value * factor
    # A price that is converted there and back is the round number that it was.
    short = float(f"{exact:.10g}")
    return short if abs(short - exact) <= 1e-14 * abs(exact) else exact


def _regraded(grades: dict[str, Any], name: str, factor: float) -> dict[str, Any]:
    return grades | {name: _times(grades[name], factor)} if name in grades else grades
