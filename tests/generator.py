"""Invented mines of any shape, from a seed."""

import math
import random

from slc_desktop.mine.inputs.project import Project


def generate(
    seed,
    areas=3,
    levels=4,
    across=5,
    years=12,
    periods_per_year=1,
    max_draw=0.6,
    shares=(0.5, 0.5),
    band=0.35,
    moving_prices=False,
    least_feed=0.0,
    staggered=False,
    cave=False,
    development_ore=0.0,
):
    """`years` is the life of the mine at full rate; `band` the head grade's room either way.

    A `cave` has the rules and the overheads of a new mine. With `development_ore`, each unit has a
    drive of one ring, whose drift gives that share of its ore in addition.
    """
    rng = random.Random(seed)
    lead = 4 + periods_per_year * 2
    producing = years * periods_per_year
    periods = lead + producing + 1
    phases = [rng.uniform(0, 7) for _ in range(3)]
    units, sequence = [], []
    for level in range(levels):
        for column in range(areas * across):
            trend = math.sin(column / 4 + phases[0]) + math.sin(level / 2 + column / 9 + phases[1])
            units.append(
                {
                    "id": f"U{level}-{column}",
                    "area": f"A{column // across}",
                    "level": f"L{level}",
                    "x": 20 * column + 10 * (staggered and level % 2),
                    "width": 20,
                    "length": 80,
                    "ore_tonnes": round(rng.uniform(0.7, 1.3) * 130_000),
                    "grades": {"Cu": round(1.25 * math.exp(0.16 * trend + rng.gauss(0, 0.25)), 3)},
                    "dilution": round(rng.uniform(0.1, 0.25), 2),
                    "recovery": round(rng.uniform(0.82, 0.92), 2),
                    "cost_per_tonne": 33 + 0.3 * level,
                }
            )
            before = [(level, column - 1, "horizontal")] if column % across else []
            before += [(level - 1, column, "vertical")] if level else []
            if staggered and level % 2 and (column + 1) % across:
                before.append((level - 1, column + 1, "vertical"))
            elif cave and level:
                sides = (c for c in (column - 1, column + 1) if 0 <= c < areas * across)
                before += [(level - 1, side, "vertical") for side in sides]
            sequence += [
                {"before": f"U{v}-{c}", "after": units[-1]["id"], "kind": kind}
                for v, c, kind in before
            ]
    tonnes = sum(u["ore_tonnes"] * (1 + u["dilution"]) for u in units)
    grade = sum(u["ore_tonnes"] * u["recovery"] * u["grades"]["Cu"] for u in units) / tonnes
    plant = round(tonnes / producing, -3)
    lhds = math.ceil(len(units) / producing * math.ceil(1 / max_draw) * rng.uniform(1.1, 1.4))
    drift = 100 * across
    development = []
    for level in range(levels):
        sunk = 30 + 300 * (level == 0)
        rows = [("shaft", None, sunk, 7000), ("shaft_vent", None, sunk, 900)]
        for area in (f"A{index}" for index in range(areas)):
            rows += [("manway", area, 30, 2500), ("manway_vent", area, 30, 500)]
            rows += [("orepass", area, 60, 2000), ("operational", area, drift, 3000)]
        development += [
            {
                "kind": kind,
                "area": area,
                "level": f"L{level}",
                "length": length,
                "cost_per_metre": cost,
            }
            for kind, area, length, cost in rows
        ]
    raises = 30 * levels * max(2, areas / 3) / periods_per_year
    metres = {"shaft": (300 + 30 * levels) * 0.7 / periods_per_year, "manway": raises}
    metres |= {"orepass": 2 * raises, "operational": 2.2 * drift * areas * levels / producing}
    swing = [1 + 0.2 * math.sin(t / periods_per_year * 0.9 + phases[2]) for t in range(periods)]
    steady = range(lead + 2 * periods_per_year, periods - 3 * periods_per_year)
    building = [
        12 * plant * (lead - 3 <= t < lead) + 1.5 * plant * (t >= lead) for t in range(periods)
    ]
    economics = {
        "fixed_cost": 3 * plant,
        "capital": building,
        "closure_cost": 15 * plant * periods_per_year,
    }
    return Project.model_validate(
        {
            "name": f"Invented mine {seed}",
            "calendar": {"periods": periods, "periods_per_year": periods_per_year},
            "discount_rate": rng.choice([0.07, 0.1, 0.12]),
            "elements": [
                {
                    "id": "Cu",
                    "grade_unit": "%",
                    "price": [round(9000 * s) for s in swing] if moving_prices else 9000,
                    "selling_cost": 700,
                    "plant_recovery": 0.88,
                    "head_grade": {"min": grade * (1 - band), "max": grade * (1 + band)},
                }
            ],
            "areas": [
                {"id": f"A{index}", "max_active": math.ceil(lhds * min(1, 1.8 / min(areas, 6)))}
                for index in range(areas)
            ],
            "levels": [{"id": f"L{v}", "depth": 300 + 30 * v, "height": 30} for v in range(levels)],
            "units": units,
            "development": development,
            "limits": {
                "processing": {
                    "min": [plant * least_feed * (t in steady) for t in range(periods)],
                    "max": plant,
                },
                "max_active": lhds,
                "development": {kind: {"max": round(most)} for kind, most in metres.items()},
            },
            "rules": {
                "max_draw": max_draw,
                "vertical_fraction": shares[0],
                "horizontal_fraction": shares[1],
                **({"stay_behind": True, "levels_per_year": 2} if cave else {}),
            },
            "economics": economics if cave else {},
            "sequence": sequence,
            "drives": [_drive(unit, development_ore) for unit in units if development_ore],
        }
    )


def _drive(unit, share):
    return {
        "id": f"D{unit['id']}",
        "unit": unit["id"],
        "x": unit["x"] + 10,
        "width": 20,
        "y": 0,
        "step": 80,
        "tonnes": [unit["ore_tonnes"]],
        "grades": {"Cu": [unit["grades"]["Cu"]]},
        "development_ore": share * unit["ore_tonnes"],
        "development_grades": unit["grades"],
    }


SHAPES = {
    "wide": {"seed": 1, "areas": 12, "levels": 3, "across": 8},
    "narrow": {"seed": 2, "areas": 2, "levels": 16, "across": 8},
    "shares": {
        "seed": 3,
        "areas": 4,
        "levels": 6,
        "across": 9,
        "shares": (0.9, 0.25),
        "staggered": True,
    },
    "slow-draw": {
        "seed": 4,
        "areas": 4,
        "levels": 6,
        "across": 10,
        "max_draw": 0.3,
        "shares": (0.5, 0.3),
    },
    "prices": {"seed": 5, "areas": 5, "levels": 6, "across": 8, "moving_prices": True},
    "tight-band": {"seed": 6, "areas": 4, "levels": 7, "across": 8, "band": 0.04},
    "minimums": {"seed": 7, "areas": 4, "levels": 6, "across": 10, "least_feed": 0.95},
    "quarters": {
        "seed": 8,
        "areas": 4,
        "levels": 5,
        "across": 8,
        "years": 8,
        "periods_per_year": 4,
        "max_draw": 0.35,
    },
    "large": {"seed": 9, "areas": 8, "levels": 9, "across": 14, "years": 18, "moving_prices": True},
}
