"""Work by period: the body of a schedule, and of the frozen start of one."""

from collections.abc import Callable
from typing import Annotated

from slc_desktop.mine.inputs.fields import Number, Spec, Value
from slc_desktop.mine.inputs.rows import HeadingKey


class HeadingActivity(Value):
    kind: str
    area: str | None = None
    level: str
    fractions: tuple[Number, ...]

    @property
    def key(self) -> HeadingKey:
        return HeadingKey(self.kind, self.area, self.level)


class StockpileActivity(Value):
    """`sent` is the part of each unit's draw that goes here; `reclaimed` is in tonnes."""

    sent: dict[str, tuple[Number, ...]] = {}
    reclaimed: tuple[Number, ...]


class Activity(Value):
    """Fractions are of the whole unit or heading. One that is not listed is left alone."""

    draw: dict[str, tuple[Number, ...]] = {}
    development: tuple[HeadingActivity, ...] = ()
    stockpiles: dict[str, StockpileActivity] = {}

    def padded(self, periods: int) -> "Activity":
        """The same work over this many periods: cut short, or idle at the end."""
        return self.mapped(lambda row: row[:periods] + (0.0,) * (periods - len(row)))

    def mapped(self, change: Callable[[tuple[float, ...]], tuple[float, ...]]) -> "Activity":
        return Activity(
            draw={unit: change(row) for unit, row in self.draw.items()},
            development=tuple(
                heading.model_copy(update={"fractions": change(heading.fractions)})
                for heading in self.development
            ),
            stockpiles={
                name: StockpileActivity(
                    sent={unit: change(row) for unit, row in pile.sent.items()},
                    reclaimed=change(pile.reclaimed),
                )
                for name, pile in self.stockpiles.items()
            },
        )


class Frozen(Activity):
    """The first periods of a schedule, which a solve must keep. Each list has `periods` items."""

    periods: Annotated[int, Spec("Frozen periods", low=1)]
