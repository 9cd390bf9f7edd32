"""The time of the cave check at 5,000 units: `python -m tests.benchmarks.cave_check`."""

from time import process_time

import numpy as np

from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.cave_check import check_cave
from tests.generator import generate


def main():
    for per_year in (1, 12):
        mine = generate(1, areas=10, levels=25, across=20, years=25, periods_per_year=per_year)
        periods, rng = mine.calendar.periods, np.random.default_rng(1)
        draw = {
            unit.id: tuple(np.roll([0.25] * 4 + [0] * (periods - 4), rng.integers(periods - 4)))
            for unit in mine.units
        }
        for name in ("first schedule", "next schedule"):
            accounts, start = Accounts(mine, Activity(draw=draw)), process_time()
            count = len(check_cave(accounts))
            taken = 1000 * (process_time() - start)
            print(f"{periods} periods, {name}: {taken:.0f} ms, {count} findings")


if __name__ == "__main__":
    main()
