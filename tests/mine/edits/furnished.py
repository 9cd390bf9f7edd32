"""A small mine that uses every optional key which refers to another row."""

from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.templates.blueprint import Blueprint, build_mine


def furnished(**plan):
    """Two areas of two units, on three levels: MU1 to MU4 on L1, and so on."""
    size = {"areas": 2, "levels": 3, "units_across": 2, "periods": 4}
    data = build_mine(Blueprint(**size | plan)).model_dump()
    data["elements"] = [
        data["elements"][0] | {"price": [8000, 8100, 8200, 8300]},
        {"id": "Au", "grade_unit": "g/t", "price": 60, "selling_cost": 1, "plant_recovery": 0.7},
    ]
    for index, unit in enumerate(data["units"]):
        unit["grades"] = {"Cu": 1 + index / 10, "Au": 0.9 - index / 20}
        unit["ore_tonnes"] += 1000 * index
        unit["dilution"], unit["recovery"] = 0.1 + index / 100, 0.95 - index / 100
    data["units"][3]["cost_per_tonne"] = [30, 31, 32, 33]
    data["limits"]["development"]["operational"] = {"max": [900, 1000, None, 1200]}
    first = data["development"][0]
    return Project.model_validate(
        data
        | {
            "development_links": [
                *data["development_links"],
                {
                    "before": "operational",
                    "after": "operational",
                    "before_area": "A1",
                    "after_area": "A2",
                    "before_level": "L1",
                    "after_level": "L1",
                },
            ],
            "stockpiles": [{"id": "Low", "reclaim_grades": {"Cu": 0.5, "Au": 0.1}}],
            "targets": [{"id": "Feed", "tonnes": [None, 1, 2, 3]}],
            "frozen": {
                "periods": 2,
                "draw": {"MU1": [0, 0.5]},
                "development": [{"kind": first["kind"], "level": "L1", "fractions": [1, 0]}],
                "stockpiles": {"Low": {"sent": {"MU1": [0, 0.1]}, "reclaimed": [0, 0]}},
            },
            "scenarios": [
                {
                    "id": "Other",
                    "overrides": [
                        {"table": "units", "row": "MU1", "field": "grades.Au", "scale": 2},
                        {"table": "units", "row": "MU9", "field": "ore_tonnes", "value": 1000},
                        {"table": "elements", "row": "Cu", "field": "price", "value": [1, 2, 3, 4]},
                        {"table": "limits", "field": "development.operational.max", "scale": 2},
                        {
                            "table": "development",
                            "row": "operational A2 L2",
                            "field": "length",
                            "scale": 2,
                        },
                    ],
                }
            ],
        }
    )


def links(project):
    return {(link.before, link.after) for link in project.sequence}


def unit_of(project, name):
    return next(unit for unit in project.units if unit.id == name)


def lengths(project):
    return {str(heading.key): heading.length for heading in project.development}
