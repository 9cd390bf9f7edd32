"""Invented mines with drives and rings."""

import numpy as np

from slc_desktop.mine.inputs.project import Project
from tests.mines import element, tiny, unit


def edited(project, **changes):
    """A section is changed only in the keys that are given."""
    data = project.model_dump()
    merged = {k: data[k] | v if isinstance(v, dict) and data[k] else v for k, v in changes.items()}
    return Project.model_validate(data | merged)


def with_row(project, table, name, **changes):
    rows = [row.model_dump() for row in getattr(project, table)]
    return edited(project, **{table: [r | changes if r["id"] == name else r for r in rows]})


def drive(name, owner, x=5, rings=2, **changes):
    """Rings of 1,000 t at 1%."""
    return {
        "id": name, "unit": owner, "x": x, "width": 10, "y": 0, "step": 2,
        "tonnes": [1000] * rings, "grades": {"Cu": [1] * rings}, **changes,
    }  # fmt: skip


def levels(count):
    return [{"id": f"L{n + 1}", "depth": 100 + 25 * n, "height": 25} for n in range(count)]


def column(count):
    """One ring on each level, each right under the last."""
    return tiny(
        [unit(f"U{n}", level=f"L{n + 1}") for n in range(count)],
        levels=levels(count),
        drives=[drive(f"D{n}", f"U{n}", rings=1) for n in range(count)],
    )


def ragged(seed):
    """Drives of any width, burden and direction, with gaps, empty rings and empty levels."""
    random = np.random.default_rng(seed)
    units, drives = [], []
    for level in range(4):
        x = random.uniform(-5, 5)
        for place in range(0 if level == 2 and seed % 5 == 0 else random.integers(1, 4)):
            width, rings = random.uniform(8, 16), int(random.integers(1, 7))
            step = random.uniform(1.5, 4) * random.choice([-1, 1])
            if place % 2 == 0:
                units.append(unit(f"U{level}{place}", level=f"L{level + 1}", dilution=0.3))
            own = {
                "width": width,
                "y": random.uniform(-3, 3) - step * rings / 2,
                "step": step,
                "tonnes": (
                    random.uniform(500, 3000, rings) * (random.random(rings) > 0.1)
                ).tolist(),
                "grades": {name: random.uniform(0, 3, rings).tolist() for name in ("Cu", "Au")},
                "extraction": random.uniform(0.05, 3, rings).tolist(),
            }
            drives.append(drive(f"D{level}{place}", units[-1]["id"], x + width / 2, **own))
            x += width + random.choice([0, 3])
    return tiny(
        [*units, unit("plain", dilution=0.2, recovery=0.9)],
        elements=[element(), element(id="Au", grade_unit="g/t")],
        levels=levels(4),
        drives=[drives[row] for row in random.permutation(len(drives))],
        flow={
            "dilution_entry": random.uniform(0.1, 0.9),
            "waste_share": random.uniform(0, 0.5),
            "loss": random.uniform(0, 0.3),
            "waste_grades": {"Cu": 0.2},
            "blast_cost": 0.1,
        },
    )


def generated(seed, deep=4, across=8, rings=16, areas=2, group=1, shift=4.0, years=6, **changes):
    """A dipping, patchy orebody with a decline. Areas retreat in opposite directions.

    A unit has `group` drives, and each level lies `shift` metres further across strike.
    """
    random = np.random.default_rng(seed)
    waves, units, drives, headings = random.uniform(0, 6, 3), {}, [], []
    for level, place in np.ndindex(deep, across):
        x, area = 15 * place + 7.5 * (1 + level % 2), place * areas // across
        count = round(rings * (0.6 + 0.4 * np.sin(np.pi * (place + 0.5) / across)))
        patch = 1.5 + 0.35 * np.sin(x / 40 + waves[0]) + 0.3 * np.sin(level / 1.5 + waves[1])
        across_strike = 0.35 + np.sin(np.pi * (np.arange(count) + 0.5) / count)
        grades = patch * across_strike * random.lognormal(0, 0.15, count)
        step, name = 2.5 * (-1) ** area, f"U{level + 1}-{area}-{place // group}"
        own = {
            "width": 15,
            "y": shift * level - step * count / 2,
            "step": step,
            "tonnes": random.uniform(2200, 2700, count).round().tolist(),
            "grades": {"Cu": grades.round(3).tolist()},
        }
        drives.append(drive(f"D{level + 1}-{place + 1}", name, x, **own))
        where = {"area": f"A{area}", "level": f"L{level + 1}", "x": x - 7.5, "width": 0}
        row = units.setdefault(name, unit(name, **where, ore_tonnes=0, cost_per_tonne=28))
        row["width"] += 15
    links = [
        {"before": upper["id"], "after": lower["id"], "kind": "vertical"}
        for upper in units.values()
        for lower in units.values()
        if int(lower["level"][1:]) == int(upper["level"][1:]) + 1
        and upper["x"] < lower["x"] + lower["width"]
        and lower["x"] < upper["x"] + upper["width"]
    ]
    metres = 2.5 * rings * across / areas
    for level in levels(deep):
        cost = {"level": level["id"], "cost_per_metre": 4000}
        headings.append({"kind": "decline", "length": 175, **cost})
        headings += [
            {"kind": "drift", "area": f"A{n}", "length": metres, **cost} for n in range(areas)
        ]
    plant = round(sum(sum(row["tonnes"]) for row in drives) / years, -3)
    project = {
        "name": f"Invented ring mine {seed}",
        "calendar": {"periods": round(1.4 * years) + 1},
        "discount_rate": 0.1,
        "elements": [element(price=8500, selling_cost=700, plant_recovery=0.88)],
        "areas": [{"id": f"A{n}"} for n in range(areas)],
        "levels": levels(deep),
        "units": list(units.values()),
        "development_kinds": [
            {"id": "decline", "scope": "mine"},
            {"id": "drift", "opens_units": True, "runs": "any"},
        ],
        "development_links": [{"before": "decline", "after": "drift", "join": "each_level"}],
        "development": headings,
        "limits": {
            "processing": {"max": plant},
            "development": {"drift": {"max": 2 * metres * areas * deep / years}},
        },
        "rules": {"vertical_fraction": 1},
        "sequence": links,
        "drives": drives,
        "flow": {"blast_cost": 4, "waste_grades": {"Cu": 0.05}},
        "ring_rules": {
            "drive_rate": 400,
            "max_drives": int(1.8 * plant / (365 * 400)) + 2,
            "stand_off": 15,
            "max_lead": 10,
        },
    }
    return edited(Project.model_validate(project), **changes)
