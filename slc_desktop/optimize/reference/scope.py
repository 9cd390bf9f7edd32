"""What the equations as printed cannot express."""

from slc_desktop.mine.inputs.access import SHAFT_KINDS, SHAFT_LINKS
from slc_desktop.mine.inputs.economics import Economics
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.inputs.project import PAPER_RULES, Project, Rules
from slc_desktop.mine.problems import InputError


def require_paper_scope(project: Project) -> None:
    units, rules = project.units, project.rules
    beyond = {
        "another access scheme": (project.kinds, project.kind_links) != (SHAFT_KINDS, SHAFT_LINKS),
        "stockpiles": project.stockpiles,
        "the economics of the whole mine": project.economics != Economics(),
        "payable metal and royalties": any(e.payable < 1 or e.royalty for e in project.elements),
        "drives and rings": project.drives,
        "targets": project.targets,
        "frozen periods": project.frozen,
        "pins": any(unit.pin or unit.earliest_start or unit.latest_start for unit in units),
        "work already done": any(u.started for u in units)
        or any(h.done for h in project.development),
        "a limit on new starts": project.limits.max_starts is not None,
    }
    for key in rules.model_dump(exclude_defaults=True, exclude=PAPER_RULES | {"objective"}):
        beyond[f"the rule '{specs(Rules)[key].label.lower()}'"] = True
    if used := [name for name, present in beyond.items() if present]:
        raise InputError(
            f"The paper's equations do not cover {', '.join(used)}. Use the default formulation."
        )
