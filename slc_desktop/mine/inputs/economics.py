"""The costs of the mine as a whole, and its tax."""

from typing import Annotated, Literal

from slc_desktop.mine.inputs.fields import ByPeriod, Number, Spec, Value


class Economics(Value):
    """The mine is open from the first period to the last with any draw, reclaim or development."""

    fixed_cost: Annotated[
        ByPeriod,
        Spec(
            "Fixed cost",
            "{currency}",
            "Overheads, paid in each period in which the mine is open.",
            by_period=True,
        ),
    ] = 0.0
    capital: Annotated[
        ByPeriod,
        Spec(
            "Capital",
            "{currency}",
            "Plant and sustaining capital, paid in each period in which the mine is open.",
            by_period=True,
        ),
    ] = 0.0
    closure_cost: Annotated[
        Number, Spec("Closure cost", "{currency}", "Paid in the last period of the mine.")
    ] = 0.0
    discounting: Annotated[
        Literal["end", "middle"],
        Spec("Discounting", help="Cash is discounted from the end of its period, or the middle."),
    ] = "end"


class Tax(Value):
    """Worked out on the finished schedule. The optimiser does not see it."""

    rate: Annotated[Number, Spec("Tax rate", help="On taxable income.", fraction=True)] = 0.0
    depreciation_years: Annotated[
        int,
        Spec(
            "Depreciation",
            "years",
            "Capital and capital development are written off evenly over this time.",
            low=1,
            high=100,
        ),
    ] = 10
    opening_losses: Annotated[
        Number, Spec("Losses brought forward", "{currency}", "Tax losses before the first period.")
    ] = 0.0
    opening_book_value: Annotated[
        Number,
        Spec(
            "Book value brought forward",
            "{currency}",
            "Capital that was spent before the first period and is not yet written off.",
        ),
    ] = 0.0
