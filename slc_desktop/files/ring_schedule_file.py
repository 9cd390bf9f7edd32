"""The ring schedule file."""

from os import PathLike
from pathlib import Path
from typing import Any

from slc_desktop.files.decoding import decode
from slc_desktop.files.disk import write_atomically
from slc_desktop.files.json_text import read_json, to_json_bytes
from slc_desktop.files.versions import Migration, current_body
from slc_desktop.schedule.rings.schedule import RingSchedule

FORMAT = "slc-ring-schedule"
MIGRATIONS: tuple[Migration, ...] = ()


def is_ring_schedule(data: Any) -> bool:
    return isinstance(data, dict) and data.get("format") == FORMAT


def ring_schedule_to_data(schedule: RingSchedule) -> dict[str, Any]:
    body = {"npv": None, "development": [], **schedule.model_dump(exclude_defaults=True)}
    return {"format": FORMAT, "version": len(MIGRATIONS) + 1, **body}


def ring_schedule_from_data(data: Any, source: str) -> RingSchedule:
    versioned = {"version": 1} | data if is_ring_schedule(data) else data
    body = current_body(versioned, FORMAT, MIGRATIONS, source)
    return decode(RingSchedule, body, source, "ring schedule")


def load_ring_schedule(path: str | PathLike[str]) -> RingSchedule:
    return ring_schedule_from_data(read_json(Path(path)), str(path))


def ring_schedule_bytes(schedule: RingSchedule) -> bytes:
    return to_json_bytes(ring_schedule_to_data(schedule))


def save_ring_schedule(schedule: RingSchedule, path: str | PathLike[str]) -> None:
    write_atomically(Path(path), ring_schedule_bytes(schedule))
