"""One invented mine for every what-if, small enough to work in the head."""

from tests.mines import tiny, unit

CHEAP = {"table": "elements", "field": "price", "scale": 0.5}
WIDE = {"table": "limits", "field": "processing.max", "value": 2000}
# The ore is used up after two periods.
HUNGRY = {"table": "limits", "field": "processing.min", "value": 1000}


def two_units(scenarios=None, periods=3, **changes):
    """The plant takes one unit a period: 3,000 / 2 + 1,000 / 4 is an NPV of 1,750."""
    listed = [{"id": name, "overrides": items} for name, items in (scenarios or {}).items()]
    usual = {"limits": {"processing": {"max": 1000}}, "scenarios": listed}
    return tiny([unit("Rich", 3.0), unit("Poor", 1.0)], periods, **usual | changes)
