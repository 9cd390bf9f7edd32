"""The DXF export of a mine with drives, which needs no schedule and may hold the rings."""

from collections.abc import Callable

from slc_desktop import figures
from slc_desktop.files.exports.dxf import design_bytes, drawing_bytes, dxf_bytes
from slc_desktop.files.exports.handover import hand_over, refuse_broken
from slc_desktop.files.project_file import ProjectFile
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.ui.common.dialogs import ask
from slc_desktop.ui.workbench.workbench import Workbench

_DRIVES, _RINGS = "Without Rings", "With Rings"
_MEGABYTES_A_RING = 0.002


def drawing_work(
    workbench: Workbench, saved: ProjectFile, scenario: str
) -> Callable[[Report], bytes] | None:
    """None if the user cancels. The dates are those of the ring schedule, if that is current."""
    document, count = workbench.document, sum(len(drive.tonnes) for drive in saved.project.drives)
    by_ring = None if document.rings_stale else document.ring_result
    text = (
        f"The units, the development and the drives are always drawn. The outlines of "
        f"{figures.count(count, 'ring')} add about {max(count * _MEGABYTES_A_RING, 1):,.0f} MB."
    )
    answer = ask(workbench.window(), "Draw the rings too?", text, _DRIVES, _RINGS, "Cancel")
    if answer not in (_DRIVES, _RINGS):
        return None

    def work(report: Report) -> bytes:
        if by_ring:
            refuse_broken(by_ring.violations)
            return drawing_bytes(by_ring.accounts, "", answer == _RINGS, report)
        if saved.schedule is None and not scenario:
            return design_bytes(saved.project, answer == _RINGS, report)
        return dxf_bytes(hand_over(saved, scenario), report, answer == _RINGS)

    return work
