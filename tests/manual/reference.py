"""Writes the key tables of docs/file-format.md and the JSON Schema from the field descriptions."""

import json
import re
from typing import Literal, get_args, get_origin

from slc_desktop.bundled import MANUAL
from slc_desktop.files import project_file
from slc_desktop.mine.inputs.fields import Value, specs
from slc_desktop.mine.inputs.project import TABLES, Project
from slc_desktop.mine.inputs.rows import Band

PAGE, SCHEMA = MANUAL / "file-format.md", MANUAL / "project.schema.json"
GROUPS = (
    "calendar",
    "economics",
    "tax",
    "limits",
    "rules",
    "flow",
    "ring_rules",
    "design",
    "survey",
)


def annotations(annotation):
    yield annotation
    for argument in get_args(annotation):
        yield from annotations(argument)


def records(annotation):
    return [a for a in annotations(annotation) if isinstance(a, type) and issubclass(a, Value)]


def describe(field, spec):
    parts = list(annotations(field.annotation))
    notes = [spec.unit.format(currency="currency", grade="grade unit", metal="t or g")]
    notes += ["fraction" * spec.fraction, "a band" * (Band in parts)]
    notes.append("a list with a value for each ring" * spec.by_ring)
    notes.append("by element" * (spec.unit == "{grade}" and Band not in parts))
    notes += [f"`{c}`" for part in parts if get_origin(part) is Literal for c in get_args(part)]
    listed = ", ".join(filter(None, notes))
    return f"{spec.label}{f' ({listed})' if listed else ''}. {spec.help}".strip()


def default(field):
    if field.is_required():
        return ""
    empty = isinstance(field.default, Value | tuple | dict)
    return "none" if empty or field.default is None else f"`{json.dumps(field.default)}`"


def table(title, record):
    lines = [f"### {title}", "", "| Key | Meaning | Default |", "|---|---|---|"]
    for key, spec in specs(record).items():
        field = record.model_fields[key]
        lines.append(
            f"| `{key}`{' *(t)*' * spec.by_period} | {describe(field, spec)} | {default(field)} |"
        )
    return "\n".join(lines)


def page():
    tables = [table("Top level", Project)]
    tables += [table(f"`{k}`", records(Project.model_fields[k].annotation)[0]) for k in GROUPS]
    tables += [table(f"Rows of `{key}`", record) for key, record in TABLES.items()]
    keys = "\n\n".join(["<!-- keys -->", *tables, "<!-- end of keys -->"])
    text = PAGE.read_text(encoding="utf-8")
    return re.sub(r"<!-- keys -->.*<!-- end of keys -->", lambda _: keys, text, flags=re.DOTALL)


def limit_numbers(node, spec):
    if node.get("type") in ("number", "integer"):
        high = 1 if spec.fraction else spec.high
        low = "exclusiveMinimum" if spec.positive else "minimum"
        node |= {key: v for key, v in ((low, spec.low), ("maximum", high)) if v is not None}
    for child in [*node.get("anyOf", []), node.get("items"), node.get("additionalProperties")]:
        if isinstance(child, dict):
            limit_numbers(child, spec)


def schema():
    document = Project.model_json_schema()
    pending = [Project]
    while pending:
        record = pending.pop()
        node = document if record is Project else document["$defs"][record.__name__]
        node.pop("description", None)
        for key, field in record.model_fields.items():
            pending += records(field.annotation)
            node["properties"][key].pop("title", None)
            if spec := specs(record).get(key):
                node["properties"][key]["description"] = describe(field, spec)
                limit_numbers(node["properties"][key], spec)
    saved = {
        key: {"type": "object"}
        for key in (
            "schedule",
            "schedule_inputs",
            "scenario_schedules",
            "ring_schedule",
            "ring_schedule_inputs",
            "study",
        )
    }
    head = {"format": project_file.FORMAT, "version": len(project_file.MIGRATIONS) + 1}
    document["properties"] |= {key: {"const": value} for key, value in head.items()} | saved
    document["properties"]["version"] = {"enum": list(range(1, head["version"] + 1))}
    document["required"] += head
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(dialect | document, indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    for path, text in ((PAGE, page()), (SCHEMA, schema())):
        path.write_text(text, encoding="utf-8", newline="\n")
