"""What geologists' software calls the columns of a block model."""

import re
from collections.abc import Sequence
from functools import lru_cache

from slc_desktop.files.imports.reading.measures import header_readings, plain
from slc_desktop.mine.metals import metal_named

_CENTRE = "c|cent|cen|centre|center|centroid|mid|coord|coordinate|world|pt|loc|pos|utm"
_SIZE = "d|dim|size|siz|inc|len|length|axislen|axislength|blocksize|step|delta|dimension|s"
_INDEX = "i|index|idx|ind"
_COMPASS = (
    "east|easting|este|leste|e",
    "north|northing|norte|n",
    "rl|elev|elevation|cota|altitude",
)


def _axes(words: str, others: Sequence[str] = ("", "", "")) -> list[str]:
    return [
        rf"(?:block)?(?:(?:{words}){axis}|{axis}(?:{words}))" + (f"|{other}" if other else "")
        for axis, other in zip("xyz", others, strict=True)
    ]


_TONNES = "k?tonnes?|k?tons?|tonn|tonnage|toneladas?|tonelaje|tonelagem"
_WHOLE = "(?:total|tot|block|blk|rock|insitu|dry)*"

#: For each role, the patterns of its plain name, from the surest to the least sure.
PATTERNS: dict[str, list[str]] = {
    **{
        axis: [centre, f"(?:block)?{axis}", f"(?:{_CENTRE})?(?:{compass})"]
        for axis, centre, compass in zip("xyz", _axes(_CENTRE), _COMPASS, strict=True)
    },
    **{name: [index] for name, index in zip("ijk", _axes(_INDEX, "ijk"), strict=True)},
    **{f"d{axis}": [size] for axis, size in zip("xyz", _axes(_SIZE), strict=True)},
    "tonnes": [
        rf"{_WHOLE}(?:{_TONNES})(?:total|tot|block)?",
        rf"{_WHOLE}(?:massa?|weight|wt|k?t)(?:total|tot|block)?",
        r".*(?:tonn|tonel).*|.+tons|(?:ore|waste)(?:t|ton|mass)",
    ],
    "density": [
        r"(?:dry|bulk|insitu|rock)*(?:density|dens|den|sg|rho|bd|dbd|densidade?|specificgravity)",
        r".*densi.*|dens.+|sg(?:ok|id\d?|nn|est|final)",
    ],
    "volume": [r"(?:block|blk)?vol(?:ume|umen)?"],
    "fill": [
        r"in|inside|fill|(?:fill|volume|vol|block|solid)(?:fraction|frac|factor|pct|percent)",
        r"(?:ore)?(?:fraction|frac|proportion|prop|partial|percent)|fillvol",
    ],
}
_GRADE = re.compile(r".*(?:grade|teor|halt).*|ley.*")


@lru_cache(maxsize=1 << 12)
def roles(header: str) -> dict[str, int]:
    """The roles that a header could have, each with how sure that is: 0 is surest."""
    names = [plain(name) for name, _ in header_readings(re.sub(r" #\d+$", "", header))]
    found: dict[str, int] = {}
    for role, patterns in PATTERNS.items():
        for rank, pattern in enumerate(patterns):
            if any(re.fullmatch(pattern, name) for name in names):
                found.setdefault(role, rank)
    if re.search(r"(?<![a-z])tons?(?![a-z])", header, re.IGNORECASE):
        found.setdefault("tonnes", 2)
    if re.search(r"factor|cost|value|price|revenue|per_?\s?ton|/\s?t|\$", header, re.IGNORECASE):
        found.pop("tonnes", None)
    return found


def is_grade(header: str) -> bool:
    return bool(metal_named(header) or _GRADE.fullmatch(plain(header)))


def recognise(cells: Sequence[str]) -> int:
    # A sentence in a title or a comment may hold any of the words.
    short = {cell for cell in cells if cell[:1].isalpha() or cell[:1] in ("_", "#")}
    return sum(bool(roles(cell) or is_grade(cell)) for cell in short if len(cell) < 40)
