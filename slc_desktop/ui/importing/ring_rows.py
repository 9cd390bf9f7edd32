"""The part of the wizard's form that says whether the mine has rings, and how they are laid out."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from slc_desktop.files.imports.cad.importer import drawn_lines
from slc_desktop.files.imports.cad.reader import Drawing, read_drawing
from slc_desktop.mine.blocks.building import BlockMine, design_mine
from slc_desktop.mine.blocks.cutting import Cutting
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.mine.blocks.ring_design import (
    GIVEN_BY_LINES,
    ONLY_FOR_UNITS,
    RingPattern,
    design_rings,
)
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.importing.controls import Choice, Form, NumberEdit, options

UNITS, RINGS, DRAWN = "units", "rings", "drawn"
_KINDS = {UNITS: "Units only", RINGS: "Drives and rings", DRAWN: "Drives from a DXF drawing…"}


class RingRows:
    """`ask_drawing` gives the path of a drawing, or None if the user cancels."""

    def __init__(
        self, form: Form, changed: Callable[[], object], ask_drawing: Callable[[], Path | None]
    ) -> None:
        self._form, self._changed, self._ask_drawing = form, changed, ask_drawing
        self._read: Callable[[], Drawing] | None = None
        self.kind = Choice("Design", _KINDS, self._chosen)
        self.layer = Choice("Layer", options("All layers", ()), changed)
        form.rows.addRow("Design", self.kind)
        form.rows.addRow("Layer", self.layer)
        self.fields: dict[str, NumberEdit] = {}
        self._layers: list[str] = []

    def add_fields(self) -> None:
        for key, spec in specs(RingPattern).items():
            self.fields[key] = field = self._form.add_number(spec, spec.unit, self._changed)
            if (usual := getattr(RingPattern(), key)) is None:
                field.setPlaceholderText("Automatic")
            else:
                field.set_value(usual)

    @property
    def wanted(self) -> bool:
        return bool(self.kind.currentData() != UNITS)

    def idle(self) -> tuple[str, ...]:
        """The settings that this kind of design has no use for."""
        if self.kind.currentData() == DRAWN:
            return (*ONLY_FOR_UNITS, *GIVEN_BY_LINES, "azimuth")
        return ONLY_FOR_UNITS if self.wanted else tuple(self.fields)

    def _chosen(self) -> None:
        if self.kind.currentData() == DRAWN:
            if path := self._ask_drawing():
                self._read, self._layers = cache(partial(read_drawing, path)), []
                self.offer_layers()
            elif self._read is None:
                self.kind.choose(RINGS)
        self._changed()

    def offer_layers(self) -> None:
        """Those of the drawing, once it has been read."""
        self.layer.offer(options("All layers", self._layers), self.layer.currentData())
        self._form.rows.setRowVisible(self.layer, self.kind.currentData() == DRAWN)

    def work(self, deposit: Deposit, cut: Cutting) -> Callable[[Report], BlockMine]:
        """It touches no widget."""
        if not self.wanted:
            return partial(design_mine, deposit, cut)
        given = {k: f.optional() for k, f in self.fields.items() if k not in self.idle()}
        pattern = RingPattern.model_validate({k: v for k, v in given.items() if v is not None})
        if empty := [k for k, v in given.items() if v is None and getattr(pattern, k) is not None]:
            raise InputError(f"{specs(RingPattern)[empty[0]].label} needs a number.")
        read, layer = self._read, self.layer.currentData()
        if self.kind.currentData() != DRAWN or read is None:
            return partial(design_rings, deposit, cut, pattern, ())

        def along_lines(report: Report) -> BlockMine:
            report(None, "Reading the drawing")
            self._layers = [name for name, own in read().layers.items() if own.centre_lines]
            lines = drawn_lines(read(), [layer] if layer else [])
            mine = design_rings(deposit, cut, pattern, lines, report)
            return BlockMine(mine.project, mine.reconciliation, (*read().notes, *mine.notes))

        return along_lines
