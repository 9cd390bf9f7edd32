"""The reference cases, and tiny invented mines that can be worked by hand."""

from functools import cache
from pathlib import Path

import pytest

from slc_desktop.files.project_file import load_project
from slc_desktop.mine.inputs.project import Project

CASES = Path(__file__).parent / "cases"
SHARED = Path(__file__).parents[2] / "shared"


def shared_file(name):
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"shared/{name} is not beside the project")
    return path


def case_path(name):
    own = CASES / f"{name}.json"
    return own if own.exists() else shared_file(f"cases/{name}.json")


@cache
def case(name):
    return load_project(case_path(name))


def unit(name, grade=1.0, **changes):
    """1,000 t that earn 1,000 for each 1% of grade, at no cost."""
    return {
        "id": name, "area": "A", "level": "L1", "x": 0, "width": 10, "length": 10,
        "ore_tonnes": 1000, "grades": {"Cu": grade}, "dilution": 0, "recovery": 1,
        "cost_per_tonne": 0, **changes,
    }  # fmt: skip


def element(**changes):
    return {
        "id": "Cu", "grade_unit": "%", "price": 100, "selling_cost": 0, "plant_recovery": 1,
        **changes,
    }  # fmt: skip


def tiny(units, periods=3, **changes):
    """A mine whose ore is open from the start, where money halves each period."""
    return Project.model_validate(
        {
            "name": "Tiny",
            "calendar": {"periods": periods},
            "discount_rate": 1.0,
            "elements": [element()],
            "areas": [{"id": "A"}, {"id": "B"}],
            "levels": [
                {"id": "L1", "depth": 100, "height": 10},
                {"id": "L2", "depth": 110, "height": 10},
            ],
            "units": [{**row, "x": 10 * index} for index, row in enumerate(units)],
            "development_kinds": [{"id": "drift", "opens_units": True, "runs": "any"}],
            **changes,
        }
    )
