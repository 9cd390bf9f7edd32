"""`slc blocks`: the totals of a block model, a new project from it, or a refreshed one."""

import argparse
import json
import math
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from slc_desktop.cli.arguments import AddParser, require_destination
from slc_desktop.cli.file_arguments import add_file_arguments, pair, print_notes, reading_of
from slc_desktop.cli.import_table import with_inputs
from slc_desktop.files.imports.blocks.block_file import BlockFile
from slc_desktop.files.imports.blocks.columns import (
    ROLES,
    BlockColumns,
    find_column,
    grade_column,
    guess_roles,
    in_feet,
)
from slc_desktop.files.imports.blocks.model import BlockReader
from slc_desktop.files.imports.blocks.reader import open_blocks
from slc_desktop.files.imports.cad.importer import drawn_lines
from slc_desktop.files.imports.cad.reader import read_drawing
from slc_desktop.files.imports.reading.settings import IGNORE
from slc_desktop.files.project_file import ProjectFile, read_project_file, write_project_file
from slc_desktop.mine.blocks.asked import cut_as_asked
from slc_desktop.mine.blocks.building import BlockMine, Terms, design_mine, equip, refresh
from slc_desktop.mine.blocks.cutting import Cutting
from slc_desktop.mine.blocks.deposit import break_even_note, deposit_of, priced
from slc_desktop.mine.blocks.model import BlockModel
from slc_desktop.mine.blocks.reconciliation import Deposit, Reconciliation
from slc_desktop.mine.blocks.ring_design import (
    GIVEN_BY_LINES,
    ONLY_FOR_UNITS,
    RingPattern,
    design_rings,
)
from slc_desktop.mine.inputs.fields import Spec, specs
from slc_desktop.mine.inputs.rows import GRAMS
from slc_desktop.mine.placeholders import placeholder_note
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rough_npv import rough_npv
from slc_desktop.mine.templates.new_mine import figures_in_force
from slc_desktop.mine.templates.terms import METAL_FIGURES, MetalTerms, MineTerms

_FOR_RINGS = (*RingPattern.model_fields, "drives", "layer")
_DESIGNING = (
    *Cutting.model_fields,
    "access",
    *MineTerms.model_fields,
    *MetalTerms.model_fields,
    "rings",
    *_FOR_RINGS,
)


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
    add("--density", type=_number(0), metavar="NUMBER", help="t/m3, for blocks without a density")
    add("--json", action="store_true", help="print the result as JSON")
    add(
        "--size",
        type=_number(),
        nargs=3,
        metavar=("DX", "DY", "DZ"),
        help="of every block, or of a parent; a negative DZ counts levels downward",
    )
    add("--rotation", type=_number(), metavar="AZIMUTH", help="of the blocks' x axis")
    add("--repeats", choices=("once", "add"), help="how rows at the same place count")
    add("--drop-strays", action="store_true", help="leave out blocks far from the rest")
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
        add(_flag(key), type=int if key == "areas" else _number(), metavar="N", help=_help(spec))
    add("--access", choices=("decline", "shaft"), help="the development scheme (default: decline)")
    add = parser.add_argument_group("to give it drives and rings").add_argument
    add("--rings", action="store_true", default=None, help="design drives and rings")
    for key, spec in specs(RingPattern).items():
        add(_flag(key), type=int if spec.whole else _number(), metavar="N", help=_help(spec))
    add("--drives", type=Path, metavar="DXF", help="take the drives from these centre lines")
    add("--layer", action="append", metavar="NAME", help="of the centre lines; default: all")
    add = parser.add_argument_group(
        "its prices and costs (placeholders, unless given)"
    ).add_argument
    for key, spec in specs(MineTerms).items():
        if key == "periods_per_year":
            add(_flag(key), type=int, choices=(1, 2, 4, 12), help="the period length (default: 1)")
        elif key == "currency":
            add(_flag(key), metavar="NAME", help="default: USD")
        else:
            add(_flag(key), type=int if spec.whole else _number(), metavar="N", help=_help(spec))
    for key, spec in specs(MetalTerms).items():
        form = "ID=N" if key in METAL_FIGURES else "ID=UNIT"
        add(_flag(key), type=pair, action="append", metavar=form, help=_help(spec))
    parser.set_defaults(run=run)


def _help(spec: Spec) -> str:
    unit = "from 0 to 1" if spec.fraction else spec.unit.replace("{", "").replace("}", "")
    return f"{spec.label}{f' ({unit})' if unit else ''}. {spec.help}".replace("%", "%%")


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
        options.rotation,
        options.repeats,
        options.drop_strays,
        frozenset(roles.keys() - given.keys()),
    )


def _refuse_idle_flags(options: argparse.Namespace) -> None:
    for applies, keys, reason in (
        (not options.rings, _FOR_RINGS, "needs --rings"),
        (not options.drives, ("layer",), "needs --drives"),
        (options.rings, ONLY_FOR_UNITS, "has no use with --rings"),
        (options.drives, GIVEN_BY_LINES, "has no use with --drives"),
    ):
        if applies and (given := _given(options, keys)):
            raise InputError(f"{_flag(next(iter(given)))} {reason}.")


def run(options: argparse.Namespace) -> int:
    designing = [key for key in _DESIGNING if getattr(options, key) is not None]
    if options.output:
        require_destination(options.output, *filter(None, [options.file, options.drives]))
    elif designing or options.refresh:
        raise InputError(f"{_flag([*designing, 'refresh'][0])} needs -o PROJECT.")
    if designing and options.refresh:
        raise InputError(
            f"--refresh keeps the project's units, so it takes no {_flag(designing[0])}."
        )
    _refuse_idle_flags(options)
    file = open_blocks(options.file, reading_of(options))
    columns = _columns(file, options)
    model = BlockReader(file).read(columns, placed=bool(options.output))
    print_notes(model.notes)
    if options.density and "tonnes" in columns.roles.keys() - model.set_aside:
        print_notes(["--density is not used: the file has tonnes."])
    for doubt in model.doubts:
        print(doubt.in_shell, file=sys.stderr)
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
        graded = model.graded_tonnes(find_column(file, name))
        part = (
            f", in the {graded:,.0f} t that have a grade"
            if 0 < graded < totals["tonnes"] - 0.5
            else ""
        )
        print(f"{name}: {'no values' if grade is None else f'{grade:.6g}'}{part}")
    if mine:
        print(f"\n{len(mine.project.units):,} units on {len(mine.project.levels):,} levels")
        if drives := mine.project.drives:
            print(f"{sum(len(drive.tonnes) for drive in drives):,} rings in {len(drives):,} drives")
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
        mine = _new_mine(deposit, options)
        saved = ProjectFile(mine.project)
    write_project_file(saved, options.output)
    print_notes(mine.notes)
    return mine


def _given(options: argparse.Namespace, keys: Iterable[str]) -> dict[str, Any]:
    return {key: value for key in keys if (value := getattr(options, key)) is not None}


def _metals(options: argparse.Namespace) -> dict[str, MetalTerms]:
    metals: dict[str, dict[str, Any]] = {}
    for key, pairs in _given(options, MetalTerms.model_fields).items():
        for name, text in pairs:
            if key == "priced_per" and text not in GRAMS:
                raise InputError(f"--priced-per takes {', '.join(GRAMS)}, but not '{text}'.")
            try:
                metals.setdefault(name, {})[key] = _number()(text) if key in METAL_FIGURES else text
            except ValueError:
                raise InputError(f"{_flag(key)} {name}: '{text}' is not a number.") from None
    return {name: MetalTerms(**given) for name, given in metals.items()}


def _new_mine(deposit: Deposit, options: argparse.Namespace) -> BlockMine:
    given = _given(options, (*MineTerms.model_fields, "access"))
    terms = Terms(name=options.file.stem, metals=_metals(options), **given)
    deposit = priced(deposit, terms, terms.metals, options.cut_off)
    cut = cut_as_asked(deposit, terms, _given(options, Cutting.model_fields), options.rings)
    mine, settings = _designed(deposit, cut, options)
    project = equip(mine.project, terms)
    notes = [
        f"Cut with {_as_flags(settings.items())}",
        break_even_note(deposit, terms),
        f"Costed with {_as_flags(figures_in_force(project, terms).items())}",
        *(
            f"{e.id} is priced per {e.metal_unit}, with "
            + _as_flags(((key, getattr(e, key)) for key in METAL_FIGURES), f"{e.id}=")
            for e in project.elements
        ),
        placeholder_note(project),
        rough_npv(project).doubt(project.currency),
    ]
    print_notes(filter(None, notes))
    return replace(mine, project=project)


def _designed(
    deposit: Deposit, cut: Cutting, options: argparse.Namespace
) -> tuple[BlockMine, dict[str, float | None]]:
    """Also the settings that it was made with."""
    if not options.rings:
        return design_mine(deposit, cut), dict(cut)
    pattern, lines = RingPattern(**_given(options, RingPattern.model_fields)), []
    idle: tuple[str, ...] = ONLY_FOR_UNITS
    if options.drives:
        drawing, idle = read_drawing(options.drives), (*idle, *GIVEN_BY_LINES, "azimuth")
        print_notes(drawing.notes)
        lines = drawn_lines(drawing, options.layer or ())
    settings = {key: value for key, value in (*cut, *pattern) if key not in idle}
    return design_rings(deposit, cut, pattern, lines), settings


def _as_flags(values: Iterable[tuple[str, float | None]], prefix: str = "") -> str:
    return " ".join(f"{_flag(key)} {prefix}{n:.10g}" for key, n in values if n is not None)


def _mine_data(mine: BlockMine) -> dict[str, Any]:
    """Metal is in the unit of its grade (t for %, g for g/t), whatever it is priced in."""
    scales = {
        e.id: GRAMS[e.metal_unit] / GRAMS[e.model_copy(update={"priced_per": None}).metal_unit]
        for e in mine.reconciliation.elements
    }
    keys = ("model", "in_units", "in_drives", "left_out")
    lines = {key: line for key in keys if (line := getattr(mine.reconciliation, key))}
    drives = mine.project.drives
    rings = {"drives": len(drives), "rings": sum(len(drive.tonnes) for drive in drives)}
    return {
        "units": len(mine.project.units),
        **(rings if drives else {}),
        "reconciliation": {
            key: {
                "tonnes": line.tonnes,
                "metal": {
                    name: m * scales[name] for name, m in zip(scales, line.metal, strict=True)
                },
            }
            for key, line in lines.items()
        },
    }


def _print_reconciliation(reconciliation: Reconciliation) -> None:
    metals = [f"{element.id} ({element.metal_unit})" for element in reconciliation.elements]
    print(" " * 22 + "".join(f"{title:>18}" for title in ["Tonnes", *metals]))
    for line, whole in zip(reconciliation.lines, reconciliation.rounded(), strict=True):
        figures = "".join(f"{figure:18,}" for figure in whole)
        print(f"{'  ' * line.part + line.label:<22}{figures}")
