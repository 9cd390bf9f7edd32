"""What a row of cash flows returns: its IRR, its payback and the funding that it needs."""

import math
from typing import NamedTuple

import numpy as np

from slc_desktop.mine.arrays import Floats

# Of the largest cash flow. Less is the solver's rounding.
_NOISE = 1e-7
_TRIAL_RATES = 1500


class Measure(NamedTuple):
    """A figure or, where there is none, the reason."""

    value: float | None
    reason: str = ""


def _without_noise(cash: Floats) -> Floats:
    return np.where(np.abs(cash) > _NOISE * np.abs(cash).max(), cash, 0.0)


def internal_rate(cash: Floats, periods_per_year: int) -> Measure:
    """The one rate a year above which the investment loses and below which it gains.

    A closure cost adds a second root, far below zero, which means nothing. So the rates below
    zero are searched only for a mine that does not earn its money back.
    """
    cash = np.trim_zeros(_without_noise(cash))
    if not (cash < 0).any():
        return Measure(None, "nothing is invested")
    if not (cash > 0).any():
        return Measure(None, "no period gains")
    if cash[0] > 0:
        return Measure(None, "cash comes in first")
    gains = cash.sum() >= 0
    # Read backwards, a cash flow has its roots below zero above zero.
    roots = _growth_roots(cash) or ([] if gains else [-g for g in _growth_roots(cash[::-1])])
    if cash.sum() == 0:
        roots = [0.0, *roots]
    if len(roots) != 1:
        return Measure(None, "several rates fit" if roots else "no rate fits")
    return Measure(math.expm1(roots[0] * periods_per_year))


def _growth_roots(cash: Floats) -> list[float]:
    """Each log(1 + rate a period) above zero at which the present value changes its sign."""
    ages = np.arange(len(cash))
    # Cauchy's bound: no root lies beyond it.
    most = math.log(2 + np.abs(cash).max() / abs(cash[0]))
    trials = np.geomspace(1e-6, most, _TRIAL_RATES)
    if cash.sum():
        trials = np.append(0.0, trials)
    gains = np.exp(-np.outer(trials, ages)) @ cash > 0
    roots = []
    for place in np.flatnonzero(gains[:-1] != gains[1:]):
        low, high = trials[place : place + 2]
        for _ in range(50):
            middle = (low + high) / 2
            same = (np.exp(-middle * ages) @ cash > 0) == gains[place]
            low, high = (middle, high) if same else (low, middle)
        roots.append(float(low))
    return roots


def _owed(cash: Floats) -> Floats:
    owed = -np.cumsum(cash)
    return np.where(owed > _NOISE * np.abs(cash).max(), owed, 0.0)


def payback_years(cash: Floats, periods_per_year: int) -> Measure:
    """Until the running total is above zero for good. Cash flows evenly within a period."""
    owed = _owed(cash)
    if not owed.any():
        return Measure(None, "nothing to pay back")
    if owed[-1]:
        return Measure(None, "never paid back")
    last = int(np.flatnonzero(owed)[-1])
    return Measure((last + 1 + min(float(owed[last] / cash[last + 1]), 1)) / periods_per_year)


def peak_funding(cash: Floats) -> float:
    """The deepest that the running total goes below zero."""
    return float(_owed(cash).max())
