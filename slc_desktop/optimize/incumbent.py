"""The best verified schedule of a solve, and what is proven about it."""

import logging
from math import inf

import numpy as np

from slc_desktop.mine.arrays import Floats, period_matrix
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.events import FINEST_GAP
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.objective import objective_of, score
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.schedule import Schedule, Status, relative_gap
from slc_desktop.schedule.verifier import find_violations

log = logging.getLogger(__name__)


class Incumbent:
    def __init__(self, project: Project, gap: float) -> None:
        self._project, self._asked = project, max(gap, FINEST_GAP)
        self._inputs = digest(project)
        self._best: tuple[Activity, Accounts] | None = None
        self._bounds: dict[str, float] = {}
        self._disproven: set[str] = set()
        self._objective = objective_of(project)
        wanted = period_matrix([t.tonnes for t in project.targets], project.calendar.periods)
        self._scale = float(wanted.sum()) if self._objective.in_tonnes else 0.0
        self._least_deviation = inf
        # What cannot be told from rounding, whatever the unit of money.
        delivery = Delivery(project)
        tonnes = max(self._scale, float(delivery.tonnes.mean()), 1.0)
        usual = tonnes if self._objective.in_tonnes else delivery.usual_value
        self._grain = 0.2 * FINEST_GAP * usual
        self.warnings: list[str] = []

    def _improved_by(self, accounts: Accounts) -> bool:
        """Of schedules that are equally near the targets, the one with the higher NPV is better."""
        if self._best is None:
            return True
        nearer = self._least_deviation - accounts.total_deviation
        if self._objective.in_tonnes and abs(nearer) <= self._grain:
            return accounts.npv > self._best[1].npv
        return score(accounts) > score(self._best[1])

    def offer(self, activity: Activity, doubtful: bool = False) -> bool:
        """Keeps the work if it passes the verifier and is the best so far.

        Unless it is `doubtful`, work that does not pass is a fault of the optimiser.
        """
        accounts = Accounts(self._project, activity)
        if not self._improved_by(accounts):
            return False
        if broken := find_violations(accounts):
            if not doubtful:
                log.error("The verifier rejected a schedule: %s", "; ".join(map(str, broken[:5])))
            return False
        self._best = activity, accounts
        self._least_deviation = min(self._least_deviation, accounts.total_deviation)
        self._drop_disproven()
        return True

    def prove(self, bound: float, method: str) -> None:
        self._bounds[method] = min(bound, self._bounds.get(method, inf))
        self._drop_disproven()

    def _drop_disproven(self) -> None:
        """A bound that a verified schedule disproves is a solver's fault, and is not used."""
        if (best := self._score) is None:
            return
        noise = 10 * FINEST_GAP * max(abs(best), self._scale) + 10 * self._grain
        for method, bound in self._bounds.items():
            if bound < best - noise and method not in self._disproven:
                log.error("A schedule worth %s disproves the bound %s by %s", best, bound, method)
                self._disproven.add(method)

    @property
    def activity(self) -> Activity | None:
        return self._best[0] if self._best else None

    @property
    def deviation(self) -> Floats | None:
        """Tonnes off each target in each period."""
        return np.abs(self._best[1].deviation) if self._best else None

    @property
    def _score(self) -> float | None:
        return score(self._best[1]) if self._best else None

    @property
    def _bound(self) -> float | None:
        sound = [bound for method, bound in self._bounds.items() if method not in self._disproven]
        return max(min(sound), -inf if self._score is None else self._score) if sound else None

    def _shown(self, figure: float | None) -> float | None:
        if figure is None or figure == -inf:
            return None
        return (max(-figure, 0.0) if self._objective.in_tonnes else figure) + 0.0

    @property
    def value(self) -> float | None:
        return self._shown(self._score)

    @property
    def bound(self) -> float | None:
        return self._shown(self._bound)

    @property
    def gap(self) -> float | None:
        if (
            self.value is not None
            and self.bound is not None
            and abs(self.bound - self.value) <= self._grain + 0.2 * FINEST_GAP * abs(self.value)
        ):
            return 0.0
        return relative_gap(self.value, self.bound, self._scale)

    @property
    def status(self) -> Status:
        if self._best is None:
            return "infeasible" if self._bound == -inf else "no_schedule"
        return "optimal" if self.gap is not None and self.gap <= self._asked else "feasible"

    @property
    def settled(self) -> bool:
        """The gap is also met as a share of the smaller figure, which is how some define it."""
        if self.status == "optimal":
            return (self.gap or 0.0) <= self._asked / (1 + self._asked)
        return self.status == "infeasible"

    def schedule(self, seconds: float) -> Schedule:
        targeted = not self._objective.is_npv
        activity = self._best[0] if self._best else Activity()
        return Schedule.model_construct(
            draw=activity.draw,
            development=activity.development,
            stockpiles=activity.stockpiles,
            status=self.status,
            npv=self._best[1].npv if self._best else None,
            bound=None if targeted else self.bound,
            gap=self.gap,
            seconds=round(seconds, 3),
            objective=self.value if targeted else None,
            objective_bound=self.bound if targeted else None,
            inputs=self._inputs,
            messages=tuple(self.warnings),
        )

    def result(self, seconds: float) -> Result | None:
        if self._best is None:
            return None
        return Result(self._project, self.schedule(seconds), self._best[1], ())
