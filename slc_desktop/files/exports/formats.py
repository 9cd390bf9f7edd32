"""The exports of a schedule that need no Qt, by extension. Each library loads on first use."""

from pathlib import Path

from slc_desktop.files.exports.handover import Handover, hand_over, hand_over_study, printable
from slc_desktop.files.project_file import ProjectFile
from slc_desktop.mine.blocks.progress import Report, unwatched

SCHEDULE_FORMATS = (".xlsx", ".csv", ".pdf", ".dxf", ".xml")
#: Those that also show the scenarios, the sensitivity and the bottleneck values.
STUDY_FORMATS = (".xlsx", ".csv", ".pdf")
MODEL_FORMATS = (".mps", ".lp")


def handover_for(saved: ProjectFile, suffix: str, scenario: str = "") -> Handover:
    """A study takes time to verify, so only a format that shows it gets it."""
    return (hand_over_study if suffix.lower() in STUDY_FORMATS else hand_over)(saved, scenario)


def marked_model(content: bytes, suffix: str, scenario: str) -> bytes:
    """The model of a scenario says so in a comment."""
    if not (scenario and content):
        return content
    comment = "*" if suffix == ".mps" else "\\"
    return f"{comment} SCENARIO: {printable(scenario)[:60]}\n".encode("ascii", "replace") + content


def schedule_files(
    handover: Handover, path: Path, report: Report = unwatched, rings: bool = False
) -> dict[Path, bytes]:
    """The content of each file. Only CSV makes more than one. `rings` is for DXF."""
    match path.suffix.lower():
        case ".xlsx":
            from slc_desktop.files.exports.workbook import workbook_bytes

            return {path: workbook_bytes(handover)}
        case ".csv":
            from slc_desktop.files.exports.csv_files import csv_files

            return csv_files(handover, path)
        case ".dxf":
            from slc_desktop.files.exports.dxf import dxf_bytes

            return {path: dxf_bytes(handover, report, rings)}
        case ".xml":
            from slc_desktop.files.exports.project_xml import project_xml_bytes

            return {path: project_xml_bytes(handover)}
    raise ValueError(f"no writer for {path.suffix}")
