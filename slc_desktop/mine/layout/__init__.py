"""What follows from the mine's geometry: boxes, links, headings and starting limits."""

from slc_desktop.mine.layout.geometry import unit_boxes
from slc_desktop.mine.layout.starting import lay_out, with_starting_limits

__all__ = ["lay_out", "unit_boxes", "with_starting_limits"]
