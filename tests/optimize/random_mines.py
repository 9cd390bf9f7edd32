"""Tiny mines with awkward rules, for property tests."""

from hypothesis import strategies as st

from slc_desktop.mine.inputs.access import DECLINE_KINDS, DECLINE_LINKS, SHAFT_KINDS
from slc_desktop.mine.inputs.project import Project


def random_mine(rng, extras):
    def sometimes(value, chance=0.3, otherwise=None):
        return value if rng.random() < chance else otherwise

    def varying(low, high, digits=0):
        values = [round(rng.uniform(low, high), digits) for _ in range(periods)]
        return sometimes(values, 0.4, values[0])

    def late(amount):
        return [amount * (t >= periods - 2) for t in range(periods)]

    decline = extras and rng.random() < 0.6
    kinds = DECLINE_KINDS if decline else SHAFT_KINDS
    periods = rng.randint(4, 6) + 3 * (not decline)
    areas, levels = ["A", "B"][: rng.randint(1, 2)], ["L1", "L2"][: rng.randint(1, 2)]
    units = [
        {
            "id": f"U{index}",
            "area": rng.choice(areas),
            "level": rng.choice(levels),
            "x": index,
            "width": 1,
            "length": 1,
            "ore_tonnes": rng.randint(500, 1500),
            "grades": {"Cu": round(rng.uniform(0.2, 2.5), 2), "Au": round(rng.uniform(0, 1), 2)},
            "dilution": rng.choice([0, 0.2]),
            "recovery": rng.choice([1, 0.85]),
            "cost_per_tonne": varying(20, 60),
        }
        for index in range(rng.randint(2, 5))
    ]
    development = [
        {"kind": kind.id, "area": area, "level": level}
        | {"length": sometimes(0, 0.1, rng.choice([10, 30, 50]))}
        | {"cost_per_metre": sometimes(varying(1, 30), 0.2, 10)}
        for kind in kinds
        for area in (areas if kind.scope == "area" else [None])
        for level in levels
        if rng.random() < 0.75
    ]
    fleets = [kind.id for kind in kinds] + ["jumbos"] * decline
    data = {
        "calendar": {"periods": periods, "periods_per_year": rng.choice([1, 1, 4])},
        "discount_rate": rng.choice([0, 0.1, 0.25]),
        "elements": [
            {"id": "Cu", "grade_unit": "%", "price": varying(5000, 11000), "selling_cost": 500}
            | {"plant_recovery": varying(0.7, 0.95, 2)}
            | {"head_grade": sometimes({"min": rng.uniform(0.5, 1.1), "max": varying(1.2, 2, 2)})},
            {
                "id": "Au",
                "grade_unit": "g/t",
                "price": 60,
                "selling_cost": 1,
                "plant_recovery": 0.7,
            },
        ],
        "areas": [{"id": name, "max_active": sometimes(rng.randint(1, 2))} for name in areas],
        "levels": [
            {"id": name, "depth": depth, "height": 1, "max_active": sometimes(varying(0.6, 2.4))}
            for depth, name in enumerate(levels)
        ],
        "units": units,
        "development": development,
        "limits": {
            "mining": sometimes({"min": sometimes(late(200)), "max": varying(800, 2500)}),
            "processing": sometimes({"min": sometimes(late(300)), "max": varying(500, 2000)}, 0.7),
            "max_active": sometimes(rng.randint(1, 3)),
            "development": {
                name: {"min": sometimes(late(5), 0.15), "max": varying(30, 90)}
                for name in fleets
                if rng.random() < 0.35
            },
        },
        "rules": {
            "min_draw": rng.choice([0.01, 0.05, 0.25] + [0] * (not extras)),
            "max_draw": rng.choice([0.3, 0.45, 0.6, 1]),
            "vertical_fraction": rng.choice([0, 0.3, 0.5, 0.8, 1]),
            "horizontal_fraction": rng.choice([0, 0.2, 0.5, 1]),
            "head_grade_basis": rng.choice(["delivered", "in_situ"]),
        },
        "sequence": [
            {
                "before": f"U{before}",
                "after": f"U{after}",
                "kind": rng.choice(["vertical", "horizontal"]),
            }
            for after in range(len(units))
            for before in range(after)
            if rng.random() < (0.7 if before == after - 1 else 0.15)
        ],
    }
    if not extras:
        return Project.model_validate(data)
    if decline:
        data["development_kinds"] = kinds
        data["development_links"] = [
            link.model_copy(update={"lag": rng.choice([0, 0, 1, 2])}) for link in DECLINE_LINKS
        ]
    states = [
        {"pin": "must_mine"},
        {"pin": "never_mine"},
        {"earliest_start": periods - 1},
        {"latest_start": periods - 1},
        {"drawn": 0.4, "in_production": True, "started_periods_ago": 1},
        {"drawn": rng.choice([0.6, 1])},
        {"ore_type": "fine"},
    ]
    for row in units:
        row |= sometimes(rng.choice(states), 0.3, {})
    for row in development:
        row["done"] = sometimes(rng.choice([0.5, 1]), 0.1, 0)
    data["rules"] |= {"finish_started": rng.random() < 0.2, "vertical_lag": sometimes(2, 0.25, 0)}
    data["limits"]["max_starts"] = sometimes(1, 0.2)
    pile = {"reclaim_grades": {"Cu": 0.8, "Au": 0.1}, "processing_cost": 15, "rehandling_cost": 1}
    data["stockpiles"] = [
        pile
        | {"id": name, "capacity": sometimes(600, 0.5), "opening_tonnes": sometimes(300, 0.3, 0)}
        for name in "ST"
        if rng.random() < 0.25
    ]
    if rng.random() < 0.3:
        target = {"id": "T", "ore_type": sometimes("fine"), "tonnes": late(700), "penalty": 20}
        data["targets"] = [target]
        data["rules"]["objective"] = sometimes("deviation", 0.4, "npv")
    data["rules"] |= {
        "stay_behind": rng.random() < 0.5,
        "levels_per_year": sometimes(rng.choice([1, 2])),
        "development_lead": sometimes(rng.choice([1, 2]), 0.25, 0),
    }
    data["elements"][0] |= sometimes({"payable": 0.95, "royalty": 0.04}, 0.4, {})
    if rng.random() < 0.5:
        data["economics"] = {
            "fixed_cost": sometimes(varying(500, 9000), 0.7, 0),
            "capital": sometimes(varying(0, 3000), 0.5, 0),
            "closure_cost": sometimes(rng.choice([2000, 20_000]), 0.6, 0),
            "discounting": rng.choice(["end", "middle"]),
        }
    return Project.model_validate(data)


def mines(extras=False):
    return st.randoms(use_true_random=True).map(lambda rng: random_mine(rng, extras))
