"""`slc blocks`: the totals of a block model, a new project from it, or a refreshed one."""

import argparse
import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from slc_desktop.cli.arguments import AddParser, require_destination
from slc_desktop.cli.file_arguments import add_file_arguments, pair, print_notes, reading_of
from slc_desktop.cli.import_table import with_inputs
from slc_desktop.files.imports.blocks.columns import (
    ROLES,
    BlockColumns,
    find_column,
    grade_column,
    guess_roles,
    in_feet,
)
from slc_desktop.files.imports.blocks.model import BlockReader
from slc_desktop.files.imports.blocks.reader import BlockFile, open_blocks
from slc_desktop.files.imports.reading.settings import IGNORE
from slc_desktop.files.project_file import ProjectFile, read_project_file, write_project_file
from slc_desktop.mine.blocks.building import BlockMine, Terms, design_mine, equip, refresh
from slc_desktop.mine.blocks.cutting import Cutting, suggested_cut
from slc_desktop.mine.blocks.deposit import deposit_of
from slc_desktop.mine.blocks.model import BlockModel
from slc_desktop.mine.blocks.reconciliation import Reconciliation
from slc_desktop.mine.inputs.fields import specs
from slc_desktop.mine.problems import InputError


def _number(above: float = -math.inf) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not above < float(text) < math.inf:
            raise ValueError(text)
        return float(text)

    return number


def add_command(add_parser: AddParser) -> None:
    parser = add_parser(
        "blocks", help="print a block model's totals, or make or refresh a project from it"
    )
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add("--grade", action="append", required=True, metavar="COLUMN", help="once for each grade")
    add("--density", type=_number(0), metavar="NUMBER", help="t/m3, if the file has no tonnes")
    add("--json", action="store_true", help="print the result as JSON")
    add("--size", type=_number(0), nargs=3, metavar=("DX", "DY", "DZ"), help="of every block")
    add(
        "--origin",
        type=_number(),
        nargs=3,
        metavar=("X", "Y", "Z"),
        help="centroid of block 0, 0, 0",
    )
    add("--feet", action="store_true", help="lengths in the file are in feet")
    add("--missing", type=_number(), metavar="CODE", help="stands for no value")
    add_file_arguments(parser, f"what a column holds: {', '.join(ROLES)} or {IGNORE}")
    add = parser.add_argument_group("to make a project").add_argument
    add("-o", "--output", type=Path, metavar="PROJECT", help="the project to write")
    add("--refresh", type=Path, metavar="PROJECT", help="update this project's tonnes and grades")
    pairs: dict[str, Any] = {"type": pair, "action": "append", "default": []}
    add("--element", **pairs, metavar="COLUMN=ID", help="the element in a grade column")
    for key, spec in specs(Cutting).items():
        text = f"{spec.label}. {spec.help}".replace("%", "%%")
        add(_flag(key), type=int if key == "areas" else _number(), metavar="N", help=text)
    add("--access", choices=("decline", "shaft"), help="the development scheme (default: decline)")
    parser.set_defaults(run=run)


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _columns(file: BlockFile, options: argparse.Namespace) -> BlockColumns:
    grades = list(dict.fromkeys(find_column(file, name) for name in options.grade))
    ignored = [find_column(file, header) for header, role in options.column if role == IGNORE]
    given = {role: header for header, role in options.column if role != IGNORE}
    if unknown := sorted(given.keys() - set(ROLES)):
        raise InputError(f"A column cannot hold '{unknown[0]}', only {', '.join(ROLES)}.")
    roles, questions = guess_roles(file, given, [*grades, *ignored])
    for role, question in questions.items():
        if options.output or role == "tonnes" or "tonnes" not in roles:
            raise question
    return BlockColumns(
        roles,
        grades,
        {find_column(file, header): unit for header, unit in options.unit},
        options.density,
        options.size and tuple(options.size),
        options.origin and tuple(options.origin),
        options.feet or in_feet(file),
        options.missing,
    )


def run(options: argparse.Namespace) -> int:
    designing = [
        key for key in (*Cutting.model_fields, "access") if getattr(options, key) is not None
    ]
    if options.output:
        require_destination(options.output, options.file)
    elif designing or options.refresh:
        raise InputError(f"{_flag([*designing, 'refresh'][0])} needs -o PROJECT.")
    if designing and options.refresh:
        raise InputError(
            f"--refresh keeps the project's units, so it takes no {_flag(designing[0])}."
        )
    file = open_blocks(options.file, reading_of(options))
    columns = _columns(file, options)
    model = BlockReader(file).read(columns, placed=bool(options.output))
    print_notes(model.notes)
    if options.density and {"tonnes", "density"} & columns.roles.keys():
        print_notes(["--density is not used: the file has tonnes or density."])
    totals: dict[str, Any] = {
        "blocks": len(model.tonnes),
        "tonnes": float(model.tonnes.sum()),
        "grades": {name: model.mean_grade(find_column(file, name)) for name in options.grade},
    }
    mine = _write_project(file, columns, model, options) if options.output else None
    if options.json:
        print(json.dumps(totals | (_mine_data(mine) if mine else {})))
        return 0
    print(f"Blocks: {totals['blocks']:,}\nTonnes: {totals['tonnes']:,.0f}")
    for name, grade in totals["grades"].items():
        print(f"{name}: {'no values' if grade is None else f'{grade:.6g}'}")
    if mine:
        print(f"\n{len(mine.project.units):,} units on {len(mine.project.levels):,} levels")
        _print_reconciliation(mine.reconciliation)
    return 0


def _write_project(
    file: BlockFile, columns: BlockColumns, model: BlockModel, options: argparse.Namespace
) -> BlockMine:
    names = {find_column(file, header): element for header, element in options.element}
    saved = read_project_file(options.refresh) if options.refresh else None
    elements = saved.project.elements if saved else ()
    grades = [
        grade_column(column, names.get(column), columns.units.get(column, ""), elements)
        for column in columns.grades
    ]
    print_notes(f"'{g.column}' is read as {g.element}, in {g.unit}." for g in grades)
    deposit = deposit_of(model, grades, elements)
    if saved:
        mine = refresh(saved.project, deposit)
        saved = with_inputs(saved, mine.project)
    else:
        cut = suggested_cut(deposit, options.cut_off)
        given = {key: getattr(options, key) for key in Cutting.model_fields}
        cut = cut.model_copy(update={k: value for k, value in given.items() if value is not None})
        if options.surface is None:
            cut = cut.model_copy(update={"surface": max(cut.surface, cut.top)})
        elif options.top is None:
            cut = cut.model_copy(update={"top": min(cut.surface, cut.top)})
        mine = design_mine(deposit, cut)
        terms = Terms(name=options.file.stem, access=options.access or Terms().access)
        saved = ProjectFile(equip(mine.project, terms))
        settings = " ".join(f"{_flag(key)} {value:.10g}" for key, value in cut)
        print_notes([f"Cut with {settings}", saved.project.notes])
    write_project_file(saved, options.output)
    print_notes(mine.notes)
    return mine


def _mine_data(mine: BlockMine) -> dict[str, Any]:
    ids = [element.id for element in mine.reconciliation.elements]
    lines = {key: getattr(mine.reconciliation, key) for key in ("model", "in_units", "left_out")}
    return {
        "units": len(mine.project.units),
        "reconciliation": {
            key: {"tonnes": line.tonnes, "metal": dict(zip(ids, line.metal, strict=True))}
            for key, line in lines.items()
        },
    }


def _print_reconciliation(reconciliation: Reconciliation) -> None:
    metals = [f"{element.id} ({element.metal_unit})" for element in reconciliation.elements]
    print(" " * 22 + "".join(f"{title:>18}" for title in ["Tonnes", *metals]))
    for line, whole in zip(reconciliation.lines, reconciliation.rounded(), strict=True):
        figures = "".join(f"{figure:18,}" for figure in whole)
        print(f"{'  ' * line.part + line.label:<22}{figures}")
