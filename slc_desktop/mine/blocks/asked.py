"""The settings of a design, where a command or a script gives only some of them."""

from collections.abc import Mapping
from typing import Any

from slc_desktop.mine.blocks.cutting import Cutting, starting_cut_offs, suggested_cut
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.mine.blocks.ring_design import suggested_ring_cut
from slc_desktop.mine.inputs.mine_grid import CutOff
from slc_desktop.mine.templates.terms import MineTerms


def cut_as_asked(
    deposit: Deposit, terms: MineTerms, given: Mapping[str, Any], rings: bool
) -> Cutting:
    """`given` holds keys of `Cutting`. Without a cut-off, ore is what breaks even."""
    cut_off = CutOff(given.get("cut_off"), given.get("value_cut_off"))
    if cut_off == CutOff():
        cut_off = CutOff(value=starting_cut_offs(deposit, terms).value)
    if rings:
        cut = suggested_ring_cut(deposit, cut_off, given.get("level_height"))
    else:
        cut = suggested_cut(deposit, cut_off)
    cut = cut.model_copy(update=given)
    if "surface" not in given:
        return cut.model_copy(update={"surface": max(cut.surface, cut.top)})
    return cut if "top" in given else cut.model_copy(update={"top": min(cut.surface, cut.top)})
