"""The columns that were read, and all that is noted or doubted on the way to a model."""

import numpy as np

from slc_desktop import figures
from slc_desktop.files.imports.blocks.block_file import BlockFile, Loaded
from slc_desktop.files.imports.blocks.columns import BlockColumns
from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.mine.blocks.model import Doubt
from slc_desktop.mine.problems import InputError


def blocks_in(marked: Mask) -> str:
    return figures.count(int(marked.sum()), "block")


class BlockValues:
    def __init__(self, file: BlockFile, columns: BlockColumns, loaded: Loaded) -> None:
        self.file, self.columns, self.name = file, columns, file.path.name
        self.raw = {
            name: loaded.columns[name] for name in (*columns.roles.values(), *columns.grades)
        }
        self.rows = loaded.rows
        self.air = np.zeros(len(self.rows), dtype=bool) if loaded.air is None else loaded.air
        self.notes = [*file.notes, *loaded.notes]
        self.doubts = [*file.doubts, *loaded.doubts]

    def keep(self, kept: Mask) -> None:
        self.raw = {name: values[kept] for name, values in self.raw.items()}
        self.rows, self.air = self.rows[kept], self.air[kept]

    def warn(self, cause: str, flag: str = "") -> None:
        self.doubts.append(Doubt(cause, flag))

    def first_row(self, marked: Mask) -> str:
        return f"row {self.rows[marked.argmax()]:,}"

    def refuse(self, column: str, wrong: Mask, reason: str) -> None:
        if wrong.any():
            raise InputError(f"{self.file.place(self.rows[wrong.argmax()], column)}: {reason}.")

    def without_codes(self, column: str) -> Floats:
        """Codes for no value are -1 or less and repeat; estimates below zero are neither."""
        values = self.raw[column]
        low, counts = np.unique(values[values <= -1], return_counts=True)
        repeated = low[(counts > 2) & (low % 1 == 0)].tolist()
        nines = [v for v in low[:200] if set(f"{-v:.10g}".partition(".")[0]) == {"9"} and v < -9.5]
        scattered = len(np.unique(values[values < 0])) > 5
        codes = np.isin(values, nines + repeated if scattered else low) | (np.abs(values) >= 1e20)
        codes |= values == self.columns.missing
        if codes.any():
            shown = ", ".join(f"{code:g}" for code in np.unique(values[codes])[:4])
            self.notes.append(f"'{column}': {shown} is read as a missing value.")
        return np.where(codes, np.nan, values)

    def amounts(self, column: str) -> Floats:
        values = self.without_codes(column)
        self.refuse(column, values < 0, "the value is negative")
        return values

    def grades(self, column: str) -> Floats:
        grades = self.without_codes(column)
        if lacking := int(np.isnan(grades).sum()):
            self.notes.append(
                f"Blocks without '{column}' count as waste in the units. Blocks affected: "
                f"{lacking:,}."
            )
        if negative := int((grades < 0).sum()):
            self.notes.append(
                f"A negative '{column}' counts as 0 in the units. Blocks affected: {negative:,}."
            )
        return grades
