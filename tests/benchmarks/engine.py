"""Three questions about the engine: python -m tests.benchmarks.engine [seeds] [workers] [pdlp]

`workers` counts work instead of time, so two cores can show what more of them would give.
"""

import math
import sys
import time
from dataclasses import replace
from statistics import mean
from unittest.mock import patch

from slc_desktop.optimize.bounds.pdhg import Pdhg
from slc_desktop.optimize.bounds.spans import with_spans
from slc_desktop.optimize.engine import solve
from slc_desktop.optimize.model import highs
from slc_desktop.optimize.model.compiler import compile_cumulative, strengthen
from slc_desktop.optimize.problem.instance import Instance
from tests.benchmarks.unseen import FIRST_SEED, LARGE, SMALL


def seeds():
    values = [solve(SMALL(FIRST_SEED), time_limit=60, seed=seed).npv for seed in range(5)]
    print("Five seeds, 60 s each:", *(f"{value / max(values) - 1:.2%}" for value in values))


def workers():
    mines, values = [SMALL(FIRST_SEED + n, cave=True) for n in range(3)], {}
    for count in (2, 4):
        with patch("slc_desktop.optimize.processes.pool.worker_count", return_value=count):
            values[count] = [solve(mine, effort=1, time_limit=math.inf).npv for mine in mines]
    gains = [four / two - 1 for two, four in zip(*values.values(), strict=True)]
    print(f"Four workers against two: {mean(gains):+.2%}, of", *(f"{g:+.2%}" for g in gains))


def pdlp():
    """Processor seconds for the relaxation of 1,000 units, to a tolerance of 0.1%."""
    instance = Instance(LARGE(FIRST_SEED))
    model = with_spans(strengthen(instance, compile_cumulative(instance)))
    began, ours = time.process_time(), Pdhg(model.program, model.limit_periods >= 0, 1e3)
    while not (ours.steps and ours.within(ours.bound(), 1e-3)):
        ours.advance(50)
    print(f"Ours: {ours.bound() * instance.money:,.0f} in {time.process_time() - began:.1f} s")
    linear = replace(model.program, integer=model.program.integer & False)
    for name in ("pdlp", "hipdlp"):
        options = {"solver": name, "pdlp_optimality_tolerance": 1e-3, "kkt_tolerance": 1e-3}
        solver = highs.load(linear, options | {"time_limit": 120.0})
        began = time.process_time()
        solver.run()
        value, status = -solver.getObjectiveValue() * instance.money, solver.getModelStatus().name
        print(f"HiGHS {name}: {value:,.0f} in {time.process_time() - began:.1f} s, {status}")


if __name__ == "__main__":
    for question in sys.argv[1:] or ("seeds", "workers", "pdlp"):
        {"seeds": seeds, "workers": workers, "pdlp": pdlp}[question]()
