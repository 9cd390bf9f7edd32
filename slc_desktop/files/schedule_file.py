"""The schedule file."""

from os import PathLike
from pathlib import Path
from typing import Any

from slc_desktop.files.decoding import decode
from slc_desktop.files.disk import write_atomically
from slc_desktop.files.json_text import read_json, to_json_bytes
from slc_desktop.files.versions import Migration, current_body
from slc_desktop.schedule.schedule import Schedule

FORMAT = "slc-schedule"
MIGRATIONS: tuple[Migration, ...] = ()


def schedule_to_data(schedule: Schedule) -> dict[str, Any]:
    body = schedule.model_dump(exclude_defaults=True)
    work = {key: body.pop(key, empty) for key, empty in (("draw", {}), ("development", []))}
    piles = {"stockpiles": body.pop("stockpiles")} if "stockpiles" in body else {}
    always = {key: getattr(schedule, key) for key in ("status", "npv", "bound", "seconds")}
    return {"format": FORMAT, "version": len(MIGRATIONS) + 1, **always, **body, **work, **piles}


def schedule_from_data(data: Any, source: str) -> Schedule:
    return decode(Schedule, current_body(data, FORMAT, MIGRATIONS, source), source, "schedule")


def load_schedule(path: str | PathLike[str]) -> Schedule:
    return schedule_from_data(read_json(Path(path)), str(path))


def schedule_bytes(schedule: Schedule) -> bytes:
    return to_json_bytes(schedule_to_data(schedule))


def save_schedule(schedule: Schedule, path: str | PathLike[str]) -> None:
    write_atomically(Path(path), schedule_bytes(schedule))
