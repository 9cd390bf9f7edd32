"""No two units may take the same rock."""

import numpy as np

from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.mine.geometry.boxes import DEPTH, TOUCH, X, unit_boxes
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError


def overlapping_pairs(project: Project) -> set[tuple[str, str]]:
    boxes = unit_boxes(project)
    pairs = set()
    bands = np.unique(boxes[~np.isnan(boxes[:, 0, 0]), DEPTH, 0])
    for top in bands:
        rows = np.flatnonzero((boxes[:, DEPTH, 0] <= top) & (boxes[:, DEPTH, 1] > top + TOUCH))
        rows = rows[np.argsort(boxes[rows, X, 0], kind="stable")]
        ends = np.searchsorted(boxes[rows, X, 0], boxes[rows, X, 1] - TOUCH)
        for place in np.flatnonzero(ends > np.arange(len(rows)) + 1):
            others = rows[place + 1 : ends[place]]
            for other in others[_overlap(boxes[others], boxes[rows[place]])]:
                first, second = sorted((rows[place], other))
                pairs.add((project.units[first].id, project.units[second].id))
    return pairs


def _overlap(boxes: Floats, box: Floats) -> Mask:
    shared = np.minimum(boxes[..., 1], box[:, 1]) - np.maximum(boxes[..., 0], box[:, 0])
    return np.asarray((shared > TOUCH).all(axis=1))


def refuse_overlaps(old: Project, new: Project) -> None:
    """Overlaps that were there before are let be, so that they can be mended one at a time."""
    pairs = overlapping_pairs(new)
    if pairs and (pairs := pairs - overlapping_pairs(old)):
        first, second = min(pairs)
        raise InputError(f"{first} would overlap {second}.")
