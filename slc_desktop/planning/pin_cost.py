"""What a change of pins costs."""

from dataclasses import replace

from slc_desktop import figures
from slc_desktop.mine.edits.pins import pins_imply
from slc_desktop.planning.scenarios.cases import difference
from slc_desktop.schedule.objective import Objective, objective_of
from slc_desktop.schedule.result import Result


def cost_text(before: Result, after: Result) -> str:
    """More pins cannot gain, and fewer cannot cost: such a difference is luck in the search."""
    found, objective = difference(before, after), objective_of(after.project)
    assert found is not None
    sign = -objective.sign
    cost, (low, high) = sign * found.change, sorted((sign * found.low, sign * found.high))
    tighter, looser = (
        pins_imply(a.project, b.project) for a, b in ((after, before), (before, after))
    )
    low, high = max(low, 0.0) if tighter else low, min(high, 0.0) if looser else high
    what = "off target" if objective.in_tonnes else f"of {objective.name}"
    amount = f"{objective.text(abs(cost))} {what}"
    if abs(cost) < 0.5:
        text = "The change of pins cost nothing."
    elif tighter and cost < 0:
        text = (
            f"No cost of the pins was found. This schedule is even better by {amount}, but only "
            "because the search went further."
        )
    elif looser and cost > 0:
        text = (
            f"No gain was found. This schedule is even worse by {amount}, but only because the "
            "search ended too soon."
        )
    else:
        text = f"The change of pins {'cost' if cost > 0 else 'gained'} {amount}."
    if not objective.is_npv:
        cash = figures.money(after.npv - before.npv, after.project.currency)
        text += f" The cash NPV changed by {cash}."
    if not found.proven:
        return f"{text} This is not proven: one of the two solves has no bound."
    if replace(found, low=low, high=high).exact:
        return text
    doubt = "This is smaller than the proven gaps. " * (found.doubtful and low <= cost <= high)
    if high <= 0:
        return f"{text} {doubt}The true gain is {_between(objective, -high, -low)}."
    if low < 0:
        ends = f"a gain of {objective.text(-low)} and a cost of {objective.text(high)}"
        return f"{text} {doubt}The truth is between {ends}."
    return f"{text} {doubt}The true cost is {_between(objective, low, high)}."


def _between(objective: Objective, low: float, high: float) -> str:
    if low == 0:
        return f"at most {objective.text(high)}"
    return f"between {objective.text(low)} and {objective.text(high)}"
