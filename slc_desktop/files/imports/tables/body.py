"""The rows of data in a table, without its comments, totals and footnotes."""

import re
from collections.abc import Collection
from math import isclose

from slc_desktop.files.imports.reading.measures import plain
from slc_desktop.files.imports.reading.sheets import Cell, cell_text
from slc_desktop.files.imports.reading.text import is_comment
from slc_desktop.files.imports.tables.columns import Located
from slc_desktop.files.numbers import NumberError, is_number, parse_number

Row = tuple[int, list[Cell]]

_TOTAL = re.compile(
    r"(grand |sub[- ]?)?(totals?|totale[ns]?|totalt|totaal|sum|summe|summa|suma|soma|somme|gesamt"
    r"|average|mean|avg|итого|всего|合计)\b",
    re.IGNORECASE,
)


def says_total(text: str) -> bool:
    return bool(_TOTAL.match(text) or text.lower().endswith(" total"))


def data_rows(table: Located, key: int, known: Collection[str]) -> tuple[list[Row], list[str]]:
    """`key` is the column of ids, and `known` the ids in the project. Also says what it left."""
    rows: list[Row] = []
    notes = []
    for index, (number, cells) in enumerate(table.rows):
        texts = [cell_text(cell) for cell in cells] + [""] * (len(table.headers) - len(cells))
        if texts[key] in known or not (reason := _not_data(table, index, texts, key, rows)):
            rows.append((number, cells))
        else:
            notes.append(f"{table.sheet.place(number)} is {reason}, and is skipped.")
    return rows, notes


def _not_data(table: Located, index: int, texts: list[str], key: int, above: list[Row]) -> str:
    filled = [text for text in texts if text]
    if is_comment(texts[0]) and not (re.fullmatch(r"#\d\S*", texts[0]) and len(filled) > 1):
        return "a comment"
    if list(map(plain, filled)) == [plain(header) for header in table.headers if header]:
        return "the header again"
    if all(re.fullmatch(r"[-=_]{3,}", text) for text in filled):
        return "a rule"
    placed = any(
        text and target and target.field.spec.refers_to and not says_total(text) and text != "-"
        for text, target in zip(texts, table.targets, strict=False)
    )
    if not placed and (says_total(texts[key]) or (not texts[key] and says_total(filled[0]))):
        return "a total"
    if index == len(table.rows) - 1 and not texts[key] and _adds_up(texts, above):
        return "a total"
    prose = texts[0].count(" ") > 1 or ":" in texts[0]
    alone = all(
        sum(cell != "" for cell in cells) == 1 for _, cells in table.rows[index : index + 9]
    )
    if prose and alone and len(table.headers) > 1 and above:
        return "a footnote"
    return ""


def _adds_up(texts: list[str], above: list[Row]) -> bool:
    """Whether some number is the sum of its column, by either decimal mark."""
    for column, text in enumerate(texts):
        cells = [cell_text(row[column]) for _, row in above if column < len(row)]
        for mark in (".", ",") if is_number(text) and len(above) > 1 else ():
            try:
                total = sum(parse_number(cell, mark) for cell in cells if cell)
                if total and isclose(total, parse_number(text, mark), rel_tol=1e-4):
                    return True
            except NumberError:
                continue
    return False
