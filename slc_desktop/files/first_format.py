"""What a project file of format 1 can hold. A project within this is still saved as format 1."""

from collections.abc import Iterator
from typing import Any

# The keys of each section and table. Later formats add keys only here, not inside these values.
_KEYS = {
    "project": "name notes currency calendar discount_rate elements areas levels units "
    "development_kinds development_links development limits rules sequence "
    "stockpiles targets frozen scenarios design survey",
    "calendar": "periods periods_per_year start_year start_period",
    "elements": "id grade_unit price selling_cost plant_recovery head_grade",
    "areas": "id max_active retreat",
    "levels": "id depth height max_active",
    "units": "id area level x width length ore_tonnes grades dilution recovery "
    "cost_per_tonne y ore_type pin earliest_start latest_start drawn "
    "in_production started_periods_ago",
    "development_kinds": "id name scope runs opens_units fleet shape",
    "development_links": "before after lag join before_area before_level after_area after_level",
    "development": "kind area level length cost_per_metre done done_periods_ago follows_geometry",
    "limits": "mining processing max_active max_starts development",
    "rules": "min_draw max_draw vertical_fraction horizontal_fraction head_grade_basis "
    "finish_started vertical_lag objective",
    "sequence": "before after kind by_hand",
    "stockpiles": "id reclaim_grades processing_cost rehandling_cost capacity "
    "opening_tonnes opening_grades",
    "targets": "id ore_type tonnes penalty",
    "frozen": "draw development stockpiles periods",
    "scenarios": "id overrides",
    "design": "dip drift_spacing ramp_gradient links_across_areas removed_links later_periods",
    "survey": "easting northing surface azimuth cut_off",
}
_GRADE_UNITS = ("%", "g/t")


def fits_first_format(body: dict[str, Any]) -> bool:
    """`body` is a project's keys, without those at their defaults."""
    scenarios = (o for scenario in body.get("scenarios", ()) for o in scenario.get("overrides", ()))
    overrides = (*scenarios, *body.get("design", {}).get("later_periods", ()))
    named = ((override["table"], override["field"].partition(".")[0]) for override in overrides)
    return all(
        key in _KEYS.get(table, "").split() for table, key in {*_keys_of(body), *named}
    ) and all(element["grade_unit"] in _GRADE_UNITS for element in body["elements"])


def _keys_of(body: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for table, value in body.items():
        yield "project", table
        for record in value if isinstance(value, list | tuple) else [value]:
            if isinstance(record, dict):
                yield from ((table, key) for key in record)
