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
