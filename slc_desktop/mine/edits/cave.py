"""Switching on the rules that make a schedule one that a cave can follow."""

from slc_desktop.mine.edits.following import follow_geometry
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.design import FRONT_STEP
from slc_desktop.mine.inputs.project import LEVELS_PER_YEAR, Project


def has_cave_rules(project: Project) -> bool:
    rules, step = project.rules, project.design.front_step
    slow = rules.levels_per_year is not None and rules.levels_per_year <= LEVELS_PER_YEAR
    return rules.stay_behind and slow and step == FRONT_STEP


def with_cave_rules(project: Project) -> Project:
    """Stay behind, two levels a year unless it is fewer, and a cone of links.

    Links that were made or removed by hand stay so. Raises `InputError` if one that leads
    upwards would close a cycle with the cone.
    """
    levels = min(project.rules.levels_per_year or LEVELS_PER_YEAR, LEVELS_PER_YEAR)
    rules = changed(project.rules, stay_behind=True, levels_per_year=levels)
    design = changed(project.design, front_step=FRONT_STEP)
    return follow_geometry(project, changed(project, rules=rules, design=design))
