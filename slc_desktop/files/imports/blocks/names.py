"""What geologists' software calls the columns of a block model."""

import re
from collections.abc import Sequence
from functools import lru_cache

from slc_desktop.files.imports.reading.measures import header_readings, plain
from slc_desktop.mine.metals import metal_named

_CENTRE = "c|cent|cen|centre|center|centroid|mid|coord|coordinate|world|pt|loc|pos|utm"
_CENTRE += (
    "|gravitycent(?:er|re)|centro|centroide|coordenada|zentrum|mitte|центр|координата|坐标|中心"
)
_SIZE = "d|dim|size|siz|inc|len|length|axislen|axislength|blocksize|step|delta|dimension|s"
_SIZE += "|width|ext|extent|cellsize|tam|tamano|tamanho|taille|grosse|storlek|размер|尺寸"
_LOW = "min|minimum|from|lo|low|lower|start|corner|desde"
_HIGH = "max|maximum|to|hi|high|upper|end|hasta"
_INDEX = "i|index|idx|ind"
_COMPASS = (
    "east|easting|este|leste|e|est|ost|rechtswert|ita|dogu|timur|wschod|восток|东|东坐标",
    "north|northing|norte|n|nord|hochwert|norr|pohjoinen|kuzey|utara|połnoc|север|北|北坐标",
    "rl|elev|elevation|cota|altitude|elevacion|elevacao|altitud|cote|hohe|hojd|korkeus|kot"
    "|elevasi|rzedna|отметка|высота|高程|标高",
)
_GRID_LINES = ("i|col|column", "j|row", "k|level|bench|layer")


def _axes(words: str, others: Sequence[str] = ("", "", "")) -> list[str]:
    return [
        rf"(?:block)?(?:(?:{words}){axis}|{axis}(?:{words}))" + (f"|{other}" if other else "")
        for axis, other in zip("xyz", others, strict=True)
    ]


_TONNES = "k?tonnes?|k?tons?|tonn|tonnage|toneladas?|tonelaje|tonelagem"
_TONNES += "|tonnen|tonaj|tonase|тонн[ыа]?|тоннаж|吨位|矿量"
_DENSITY = (
    "density|dens|den|sg|rho|bd|dbd|densidade?|specificgravity|densite|dichte|densitet|tiheys"
    "|pesoespecifico|massevolumique|yogunluk|gestosc|плотность|объемныивес|удельныивес|密度|体重|比重"
)
#: Volume for each ton, as mines in feet state their density.
TONNAGE_FACTOR = r"tf|tfactor|tfac|ton(?:s|nage)?fac(?:t|tor)?"
_WHOLE = "(?:total|tot|block|blk|rock|insitu|dry)*"

#: For each role, the patterns of its plain name, from the surest to the least sure.
PATTERNS: dict[str, list[str]] = {
    **{
        axis: [centre, f"(?:block)?{axis}", f"(?:{_CENTRE})?(?:{compass})"]
        for axis, centre, compass in zip("xyz", _axes(_CENTRE), _COMPASS, strict=True)
    },
    **{
        name: [index, line]
        for name, index, line in zip("ijk", _axes(_INDEX, "ijk"), _GRID_LINES, strict=True)
    },
    **{f"d{axis}": [size] for axis, size in zip("xyz", _axes(_SIZE), strict=True)},
    **{
        f"{axis}{end}": [f"(?:{words})(?:{axis}|{compass})|(?:{axis}|{compass})(?:{words})"]
        for end, words in (("min", _LOW), ("max", _HIGH))
        for axis, compass in zip("xyz", ("east|easting", "north|northing", "rl|elev"), strict=True)
    },
    "tonnes": [
        rf"{_WHOLE}(?:{_TONNES})(?:total|tot|block)?",
        rf"{_WHOLE}(?:mass?[ae]?|weight|wt|k?t|масса)(?:total|tot|block)?",
        r".*(?:tonn|tonel).*|.+tons|(?:ore|waste)(?:t|ton|mass)",
    ],
    "density": [
        rf"(?:dry|bulk|insitu|rock)*(?:{_DENSITY})",
        rf".*densi.*|dens.+|sg(?:ok|id\d?|nn|est|final)|{TONNAGE_FACTOR}",
    ],
    "volume": [r"(?:block|blk)?vol(?:ume|umen|ym)?|объем|体积"],
    "fill": [
        r"inside|fill|fillvol|(?:fill|volume|vol|block|solid)(?:fraction|frac|factor|pct|percent)",
        r"in|(?:ore|min)?(?:fraction|frac|proportion|prop|partial|percent)"
        r"|ore(?:pct|pc|perc|percentage)|(?:pct|pc|perc|percent|prop|frac)ore",
        r"topo(?:pct|pc|percent|frac|fraction)?",
    ],
}
_GRADE = re.compile(r".*(?:grade|teor|teneur|halt|содержание|品位).*|ley.*")


@lru_cache(maxsize=1 << 12)
def roles(header: str) -> dict[str, int]:
    """The roles that a header could have, each with how sure that is: 0 is surest."""
    names = [plain(name) for name, _ in header_readings(re.sub(r" #\d+$", "", header))]
    if "%" in header:
        names.append(plain(header.replace("%", "pct")))
    found: dict[str, int] = {}
    for role, patterns in PATTERNS.items():
        for rank, pattern in enumerate(patterns):
            if any(re.fullmatch(pattern, name) for name in names):
                found.setdefault(role, rank)
    if re.search(r"(?<![a-z])tons?(?![a-z])", header, re.IGNORECASE):
        found.setdefault("tonnes", 2)
    if header.startswith("_") and (axes := [axis for axis in "xyz" if axis in found]):
        # Micromine names the sizes after the centroids: _EAST beside EAST.
        return {f"d{axes[0]}": 0, axes[0]: 3}
    if re.match(r"In(?![a-z])", header) or re.search(r"pp[mb]|g/?p?t\b", header, re.IGNORECASE):
        # Indium, and other grades.
        found.pop("fill", None)
    if re.search(
        r"metal|contain|conc|fino|factor|cost|value|price|revenue|per_?\s?ton|/\s?t|\$",
        header,
        re.IGNORECASE,
    ):
        found.pop("tonnes", None)
    return found


def is_grade(header: str) -> bool:
    return bool(metal_named(header) or _GRADE.fullmatch(plain(header)))


def recognise(cells: Sequence[str]) -> int:
    # A sentence in a title or a comment may hold any of the words.
    short = {cell for cell in cells if cell[:1].isalpha() or cell[:1] in ("_", "#")}
    return sum(bool(roles(cell) or is_grade(cell)) for cell in short if len(cell) < 40)
