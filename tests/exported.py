"""An invented mine that uses every optional key and awkward names, with a schedule made by hand."""

from slc_desktop.files.project_file import ProjectFile
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.schedule.schedule import Schedule
from tests.mines import tiny, unit

FORMULA, MARKUP, RICH = "=1+1", "<b>007\x01", "<r>&%%c</r>"

# By quarter. Revenue is 1 a tonne for each 1% of grade. The first quarter drives 100 m at 2, and
# stockpiles 500 t of the first unit, which the last reclaims at 2% for 0.1 a tonne.
CASH = (1000 + 500 - 200, 500, 500, 1000 - 50)
# The plant gets 1,000 t, 500 t, 500 t and 500 t against a target of 600 t, at 0.5 a tonne off it.
PENALTIES = (200, 50, 50, 50)


def present_value(amounts):
    return sum(amount / 1.1 ** (quarter / 4) for quarter, amount in enumerate(amounts, start=1))


def mine(**changes):
    units = [
        unit(FORMULA, 2.0, pin="must_mine"),
        unit(MARKUP, level="L2"),
        unit("running", drawn=0.5, in_production=True),
        unit(RICH, pin="never_mine"),
    ]
    given = {
        "name": "=HYPERLINK(A1) <i>Åsen</i>",
        "calendar": {"periods": 4, "periods_per_year": 4, "start_year": 2031, "start_period": 3},
        "discount_rate": 0.1,
        "development": [
            {"kind": "drift", "area": "A", "level": "L2", "length": 100, "cost_per_metre": 2}
        ],
        "sequence": [{"before": FORMULA, "after": MARKUP, "kind": "vertical"}],
        "limits": {"processing": {"max": [1000, 900, 900, None]}},
        "stockpiles": [{"id": "@pile", "reclaim_grades": {"Cu": 2}, "rehandling_cost": 0.1}],
        "targets": [{"id": "mill", "tonnes": 600, "penalty": 0.5}],
        "survey": {"easting": 500_000, "northing": 7_000_000, "surface": 400, "azimuth": 0},
    }
    return tiny(units, **given | changes)


def schedule(**changes):
    given = {
        "draw": {FORMULA: [1, 0, 0, 0], MARKUP: [0, 0.5, 0.5, 0], "running": [0.5, 0, 0, 0]},
        "development": [{"kind": "drift", "area": "A", "level": "L2", "fractions": [1, 0, 0, 0]}],
        "stockpiles": {"@pile": {"sent": {FORMULA: [0.5, 0, 0, 0]}, "reclaimed": [0, 0, 0, 500]}},
        "npv": present_value(CASH),
        "gap": 0.01231,
        "objective_bound": 2774.2,
        "inputs": digest(mine()),
    }
    return Schedule.model_validate(given | changes)


def current():
    return ProjectFile(mine(), schedule())


def stale():
    return ProjectFile(mine(discount_rate=0.2), schedule(), mine())
