"""Centre lines from a drawing as drives: those that the model can take, and why not the others."""

from collections import Counter
from collections.abc import Sequence
from math import atan2, degrees, hypot
from typing import NamedTuple

import numpy as np

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.inputs.rings import MAX_DRIVES, MAX_RINGS_A_DRIVE, Drive
from slc_desktop.mine.inputs.rows import Level
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.overlaps import SURVEY_SLACK

# Metres: that a line may stray to either side, and that it may lie above or below its floor.
_ASIDE, _OFF_FLOOR = 0.5, 5.0
_STEEPEST = 0.1
# Shares of the usual spacing. Drives that are closer overlap, and further ones leave a pillar.
_CLOSEST, _FURTHEST = 0.5, 1.5


class DrawnLine(NamedTuple):
    """`points` are easting, northing and elevation. The rest is known if we drew the line."""

    place: str
    points: Floats
    name: str = ""
    unit: str = ""
    width: float | None = None
    step: float | None = None


class LaidDrives(NamedTuple):
    """The drives have no rock yet. Their id and unit are empty unless the line gives them."""

    drives: list[Drive]
    levels: list[str]
    notes: list[str]
    refusals: list[str]


def _own_fault(points: Floats) -> str:
    """Why a line is no drive in any mine."""
    east, north, _ = points[-1] - points[0]
    length = hypot(east, north)
    if length < 1:
        return "it ends where it starts, in plan"
    offsets = points - points[0]
    if (bend := np.abs(offsets[:, 0] * north - offsets[:, 1] * east).max() / length) > _ASIDE:
        return f"it is not straight, but bends by {bend:.1f} m"
    if (rise := np.ptp(points[:, 2])) > _STEEPEST * length:
        return f"it is not level, but rises {rise:.1f} m in {length:.0f} m"
    return ""


def _bearing(points: Floats) -> float:
    return degrees(atan2(*(points[-1] - points[0])[:2])) % 180


def _turn(bearings: Floats, to: float) -> Floats:
    return np.asarray((bearings - to + 90) % 180 - 90)


def _straight(lines: Sequence[DrawnLine]) -> list[Floats]:
    if not (found := [line.points for line in lines if not _own_fault(line.points)]):
        raise no_drives([f"{line.place}: {_own_fault(line.points)}." for line in lines])
    return found


def no_drives(refusals: Sequence[str]) -> InputError:
    more = [f"There are {len(refusals) - 10:,} more."] * (len(refusals) > 10)
    return InputError("\n".join(["No line of the drawing can be a drive.", *refusals[:10], *more]))


def strike_of(lines: Sequence[DrawnLine], near: float) -> float:
    """The azimuth at right angles to most of the lines. Of the two, the one nearer to `near`."""
    bearings = np.array([_bearing(points) for points in _straight(lines)])
    whole = Counter(np.rint(bearings).tolist()).most_common(1)[0][0]
    turns = _turn(bearings, whole)
    usual = whole + float(np.median(turns[np.abs(turns) < 1.5]))
    return round((near + float(_turn(np.array(usual - 90), near))) % 360, 6)


def levels_of(lines: Sequence[DrawnLine], survey: MineGrid, height: float) -> tuple[Level, ...]:
    """Where lines across strike lie. `height` is that of a level with none close above it."""
    across = (np.array(survey.to_mine(*points.T)) for points in _straight(lines))
    depths = np.sort([own[2].mean() for own in across if np.ptp(own[0]) <= 2 * _ASIDE])
    if not len(depths):
        return ()
    groups = np.split(depths, np.flatnonzero(np.diff(depths) > _OFF_FLOOR) + 1)
    floors = np.array([np.median(group) for group in groups]).round(3)
    if floors[0] <= 0:
        raise InputError("The drawing has drives above the surface. Raise the surface elevation.")
    heights = np.diff(floors, prepend=-np.inf)
    height = float(np.median(heights[1:])) if len(floors) > 1 else height
    heights = np.minimum(np.where(heights > _FURTHEST * height, height, heights), floors)
    return tuple(
        Level(id=f"L{number}", depth=round(floor - own, 6), height=round(own, 6))
        for number, (floor, own) in enumerate(
            zip(floors.tolist(), heights.tolist(), strict=True), 1
        )
    )


class _Placed(NamedTuple):
    level: int
    x: float
    near: float
    far: float
    line: DrawnLine


def _placed(line: DrawnLine, survey: MineGrid, floors: Floats, burden: float) -> _Placed | str:
    if fault := _own_fault(line.points):
        return fault
    x, y, depth = survey.to_mine(*line.points.T)
    if np.ptp(x) > 2 * _ASIDE:
        wanted = (survey.azimuth + 90) % 180
        return (
            f"it is not parallel to the drives: it runs at an azimuth of "
            f"{_bearing(line.points):.1f}°, and they run across strike at {wanted:.1f}°"
        )
    off = np.abs(floors - depth.mean())
    if off.min(initial=np.inf) > _OFF_FLOOR:
        return f"no level has its floor near the elevation {line.points[:, 2].mean():.1f} m"
    rings = round(np.ptp(y) / abs(line.step or burden))
    if not 1 <= rings <= MAX_RINGS_A_DRIVE:
        return f"it would have {rings:,} rings, and a drive has from 1 to {MAX_RINGS_A_DRIVE:,}"
    return _Placed(int(off.argmin()), float(x.min() + x.max()) / 2, y.min(), y.max(), line)


def lay_drives(
    lines: Sequence[DrawnLine], survey: MineGrid, levels: Sequence[Level], spacing: float,
    step: float,
) -> LaidDrives:  # fmt: skip
    """`spacing` is for a drive without neighbours, and `step` for a line that gives none."""
    if len(lines) > 10 * MAX_DRIVES:
        raise InputError(f"There are {len(lines):,} lines. Choose the layers that hold the drives.")
    floors = np.array([level.depth + level.height for level in levels])
    tried = [_placed(line, survey, floors, step) for line in lines]
    refusals = [f"{a.place}: {b}." for a, b in zip(lines, tried, strict=True) if isinstance(b, str)]
    placed = sorted((p for p in tried if isinstance(p, _Placed)), key=lambda p: p[:3])
    rows = [[p for p in placed if p.level == level] for level in range(len(levels))]
    gaps = [gap for row in rows for gap, _ in _beside(row, 1) if 2 * _ASIDE < gap < np.inf]
    usual = float(np.median(gaps)) if len(gaps) > 1 else min([*gaps, spacing * _FURTHEST])
    usual = spacing if usual >= spacing * _FURTHEST and len(gaps) < 2 else usual
    laid, moved = LaidDrives([], [], [], refusals), 0
    for level, row in zip(levels, rows, strict=True):
        row = _apart(row, usual, refusals)
        for own, *sides in zip(row, _beside(row, -1), _beside(row, 1), strict=True):
            left, right = (_reach(own, gap, other, usual) for gap, other in sides)
            moved += abs(right - left) / 2 > _ASIDE
            laid.drives.append(_drive(own, left, right, own.line.step or step))
            laid.levels.append(level.id)
    if not laid.drives:
        raise no_drives(refusals)
    if moved:
        laid.notes.append(
            f"The spacing is uneven. The middle of the rings counts as the centre line of "
            f"{figures.count(moved, 'drive')}, although it is over {_ASIDE:g} m from the line."
        )
    return laid


def _beside(row: list[_Placed], side: int) -> list[tuple[float, _Placed]]:
    """For each line of a sorted row, the distance to its neighbour on this side, and that line."""
    found = []
    for index, own in enumerate(row):
        others = (row[n] for n in range(index + side, len(row) if side > 0 else -1, side))
        other = next((other for other in others if _alongside(own, other)), own)
        found.append((np.inf if other is own else abs(other.x - own.x), other))
    return found


def _alongside(one: _Placed, other: _Placed) -> bool:
    return min(one.far, other.far) - max(one.near, other.near) > SURVEY_SLACK


def _apart(row: list[_Placed], usual: float, refusals: list[str]) -> list[_Placed]:
    kept: list[_Placed] = []
    for own in row:
        least = _CLOSEST * min(usual, own.line.width or usual)
        close = (k for k in reversed(kept) if own.x - k.x < least and _alongside(own, k))
        if other := next(close, None):
            gap = f"{own.x - other.x:.1f} m"
            refusals.append(f"{own.line.place}: it is only {gap} from {other.line.place}.")
        else:
            kept.append(own)
    return kept


def _reach(own: _Placed, gap: float, other: _Placed, usual: float) -> float:
    """How far the rings go towards a neighbour: half way, unless that is far."""
    theirs = (other.line.width or usual) / 2
    if own.line.width and own.line.width / 2 + theirs <= gap + SURVEY_SLACK:
        return own.line.width / 2
    if not own.line.width and other.line.width and usual / 2 + theirs <= gap + SURVEY_SLACK:
        return usual / 2
    return gap / 2 if own.line.width or gap <= _FURTHEST * usual else usual / 2


def _drive(own: _Placed, left: float, right: float, step: float) -> Drive:
    """It has as many rings as the line can hold."""
    rings = max(int((own.far - own.near + SURVEY_SLACK / 2) / abs(step)), 1)
    x, y = own.x + (right - left) / 2, own.near if step > 0 else own.far
    return Drive(
        id=own.line.name,
        unit=own.line.unit,
        x=round(x, 6) + 0.0,
        width=round(left + right, 6),
        y=round(float(y), 6) + 0.0,
        step=step,
        tonnes=(0.0,) * rings,
        grades={},
    )
