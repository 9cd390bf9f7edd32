"""An invented mine with every cost and a tax, and a schedule made by hand. See docs/money.md."""

from slc_desktop.mine.inputs.digest import digest
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule
from tests.mines import element, tiny, unit

# Year 1 drives a decline for 300 and a drift for 100, and builds a plant for 600. Years 2 to 4 each
# sell 20 t of copper for 2,000, and pay a royalty of 100 and 500 to mine. Each open year costs 200,
# and closing costs 400.
CASH = (-1200, 1200, 1200, 800, 0)
# 900 is written off over 5 years, so 180 a year, and the last 360 on closing. The profits are
# -480, 1,020, 1,020 and 440, and the tax takes a quarter.
TAX = (0, 135, 255, 110, 0)


def taxed_mine(**changes):
    heading = {"level": "L1", "cost_per_metre": 10}
    given = {
        "discount_rate": 0.1,
        "elements": [element(royalty=0.05)],
        "development_kinds": [
            {"id": "decline", "scope": "mine"},
            {"id": "drift", "opens_units": True, "runs": "any"},
        ],
        "development": [
            {"kind": "decline", "length": 30, **heading},
            {"kind": "drift", "area": "A", "length": 10, **heading},
        ],
        "economics": {"fixed_cost": 200, "capital": [600, 0, 0, 0, 50], "closure_cost": 400},
        "tax": {"rate": 0.25, "depreciation_years": 5},
    }
    grades = {row["id"]: 2 for row in (given | changes)["elements"]}
    ore = unit("U", ore_tonnes=3000, cost_per_tonne=0.5, grades=grades)
    return tiny([ore], 5, **given | changes)


def taxed_result(**changes):
    project, first = taxed_mine(**changes), (1, 0, 0, 0, 0)
    work = {
        "draw": {"U": (0, 1 / 3, 1 / 3, 1 / 3, 0)},
        "development": [{**h.key._asdict(), "fractions": first} for h in project.development],
    }
    npv = verify(project, Schedule(**work)).npv
    result = verify(project, Schedule(**work, npv=npv, inputs=digest(project)))
    assert result.verified, result.violations
    return result
