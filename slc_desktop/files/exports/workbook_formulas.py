"""The live formulas of the workbook. They use the names that the summary's lines define."""

from collections.abc import Callable

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from slc_desktop.files.exports import summary
from slc_desktop.files.exports.summary import SummaryLine
from slc_desktop.files.exports.tables import Table
from slc_desktop.mine.inputs.project import Project
from slc_desktop.schedule.tables import COSTS

#: Of a row, from 1.
Formula = Callable[[int], str]

_LIFE = "(DepreciationYears*PeriodsPerYear)"


class CashFormulas:
    def __init__(self, cash: Table, project: Project) -> None:
        self._cash, self._project = cash, project
        self._middle = project.economics.discounting == "middle"

    def _all(self, row: int, *keys: str) -> list[str]:
        places = sorted(place for key in keys for place in self._cash.places(key))
        return [xl_rowcol_to_cell(row, place) for place in places]

    def _at(self, row: int, key: str) -> str:
        return self._all(row, key)[0]

    def _up_to(self, row: int, key: str) -> str:
        first = xl_rowcol_to_cell(1, self._cash.places(key)[0], row_abs=True)
        return f"{first}:{self._at(row, key)}"

    def _stays_open(self, row: int) -> str:
        return self._at(row + 1, "open") if row < len(self._cash) else "0"

    def by_column(self) -> dict[str, Formula]:
        """By the column's key. A cost that is given by period is its own input, and has none."""
        at, economics = self._at, self._project.economics
        formulas: dict[str, Formula] = {
            "royalty": self._royalty,
            "closure": lambda row: f"=ClosureCost*({at(row, 'open')}-{self._stays_open(row)})",
            "cash": self._cash_flow,
            "factor": self._factor,
            "discounted": lambda row: f"={at(row, 'cash')}*{at(row, 'factor')}",
            "cumulative": lambda row: f"=SUM({self._up_to(row, 'discounted')})",
            "invested": lambda row: "=" + "+".join(self._all(row, "capital", "access")),
            "depreciation": self._depreciation,
            "profit": lambda row: (
                f"={at(row, 'cash')}+{at(row, 'invested')}-{at(row, 'depreciation')}"
            ),
            "losses": lambda row: f"=MAX({self._losses_before(row)}-{at(row, 'profit')},0)",
            "tax": lambda row: f"=TaxRate*MAX({at(row, 'profit')}-{self._losses_before(row)},0)",
            "taxed cash": lambda row: f"={at(row, 'cash')}-{at(row, 'tax')}",
            "taxed discounted": lambda row: f"={at(row, 'taxed cash')}*{at(row, 'factor')}",
            "taxed cumulative": lambda row: f"=SUM({self._up_to(row, 'taxed discounted')})",
        }
        if not isinstance(economics.fixed_cost, tuple):
            formulas["fixed"] = lambda row: f"=FixedCost*{at(row, 'open')}"
        if not isinstance(economics.capital, tuple):
            formulas["capital"] = lambda row: f"=Capital*{at(row, 'open')}"
        return formulas

    def _royalty(self, row: int) -> str:
        revenues = enumerate(self._all(row, "revenue"))
        return "=" + "+".join(f"{cell}*{summary.royalty_name(n)}" for n, cell in revenues)

    def _cash_flow(self, row: int) -> str:
        return "=" + "-".join(["+".join(self._all(row, "revenue")), *self._all(row, *COSTS)])

    def _factor(self, row: int) -> str:
        number = self._at(row, "number")
        age = f"({number}-0.5)" if self._middle else number
        return f"=(1+DiscountRate)^(-{age}/PeriodsPerYear)"

    def _losses_before(self, row: int) -> str:
        return self._at(row - 1, "losses") if row > 1 else "OpeningLosses"

    def _depreciation(self, row: int) -> str:
        number, spent = self._at(row, "number"), self._up_to(row, "invested")
        recent = f'SUMIF({self._up_to(row, "number")},">"&({number}-{_LIFE}),{spent})'
        even = f"({recent}+IF({number}>{_LIFE},0,OpeningBookValue))/{_LIFE}"
        earlier = f"-SUM({self._up_to(row - 1, 'depreciation')})" if row > 1 else ""
        return f"=IF({self._stays_open(row)}>0,{even},OpeningBookValue+SUM({spent}){earlier})"

    def of_summary(self, line: SummaryLine) -> str | None:
        """None for a line that is a plain value."""
        npvs = {summary.NPV: "cash", summary.TAXED_NPV: "taxed cash", summary.PENALTIES: "penalty"}
        rates = {summary.IRR: "cash", summary.TAXED_IRR: "taxed cash"}
        sums = {summary.CASH: "cash", summary.TAX: "tax"}
        if (key := (npvs | rates | sums).get(line.label)) is None or isinstance(line.value, str):
            return None
        cash, (place,) = self._cash, self._cash.places(key)
        column = f"'{cash.title}'!{xl_range(1, place, len(cash), place)}"
        if line.label in sums:
            return f"=SUM({column})"
        if line.label in npvs:
            earlier = "*(1+DiscountRate)^(0.5/PeriodsPerYear)" * self._middle
            return f"=NPV((1+DiscountRate)^(1/PeriodsPerYear)-1,{column}){earlier}"
        # Where there are two roots, the guess leads Excel to the one that means something.
        guess = (1 + (line.value or 0)) ** (1 / self._project.calendar.periods_per_year) - 1
        return f'=IFERROR((1+IRR({column},{guess:.6f}))^PeriodsPerYear-1,"None")'
