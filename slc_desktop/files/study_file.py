"""The `study` of a project file: a sweep and the bottleneck values, with their schedules."""

import base64
import json
import zlib
from collections.abc import Callable, Sequence
from typing import Any

from slc_desktop.files.decoding import decode
from slc_desktop.files.json_text import MAX_BYTES
from slc_desktop.files.schedule_file import schedule_from_data, schedule_to_data
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.fields import Number, Value
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.sensitivity import MOST_STEPS
from slc_desktop.planning.study import SavedSweep, SavedWorths
from slc_desktop.planning.worth import Worth
from slc_desktop.schedule.schedule import Schedule


class _PointEntry(Value):
    factor: str
    change: Number
    schedule: int


class _SweepEntry(Value):
    inputs: str
    factors: tuple[str, ...]
    changes: tuple[Number, ...]
    base: int
    points: tuple[_PointEntry, ...]


class _WorthEntry(Value):
    limits: tuple[str, ...]
    gain: Number
    within_gap: bool
    at_most: Number | None
    schedules: tuple[int, ...]


class _WorthsEntry(Value):
    inputs: str
    estimates: tuple[_WorthEntry, ...]


class _PackedSchedule(Value):
    packed: str


class _StudyEntry(Value):
    """A schedule is named by its place in `schedules`, and `inputs` by their digest."""

    sweep: _SweepEntry | None = None
    bottlenecks: _WorthsEntry | None = None
    schedules: tuple[_PackedSchedule, ...] = ()


#: Of the study written last, by identity: an autosave packs only the schedules that are new.
_packed: dict[int, tuple[Schedule, str]] = {}


def _pack(schedule: Schedule) -> str:
    """Most of a schedule is zeros, and a sweep holds dozens of schedules."""
    text = json.dumps(schedule_to_data(schedule), separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode())).decode()


def _unpack(text: str, source: str) -> Schedule:
    content = zlib.decompressobj().decompress(base64.b64decode(text), MAX_BYTES)
    return schedule_from_data(json.loads(content), source)


def study_to_data(
    sweep: SavedSweep | None,
    worths: SavedWorths | None,
    held: Sequence[Project],
    write_project: Callable[[Project], dict[str, Any]],
) -> dict[str, Any]:
    """`held` are the inputs that the file has anyway. Others are written once."""
    global _packed
    data: dict[str, Any] = {}
    known, used = _packed, dict[int, tuple[Schedule, str]]()
    digests = set(map(digest, held))

    def place(schedule: Schedule) -> int:
        if (key := id(schedule)) not in used:
            used[key] = known.get(key) or (schedule, _pack(schedule))
        return list(used).index(key)

    def inputs(project: Project) -> str:
        if (name := digest(project)) not in digests:
            digests.add(name)
            data.setdefault("earlier_inputs", {})[name] = write_project(project)
        return name

    if sweep:
        data["sweep"] = {
            "inputs": inputs(sweep.project),
            "factors": sweep.factors,
            "changes": sweep.changes,
            "base": place(sweep.base),
            "points": [
                {"factor": factor, "change": change, "schedule": place(schedule)}
                for (factor, change), schedule in sweep.schedules.items()
            ],
        }
    if worths:
        estimates = [
            {
                "limits": worth.titles,
                "gain": worth.gain,
                "within_gap": worth.within_gap,
                "at_most": worth.at_most,
                "schedules": list(map(place, worth.schedules)),
            }
            for worth in worths.worths
        ]
        data["bottlenecks"] = {"inputs": inputs(worths.project), "estimates": estimates}
    _packed = used
    return data | {"schedules": [{"packed": text} for _, text in used.values()]}


def study_from_data(
    data: Any, source: str, held: Sequence[Project], read_project: Callable[[Any], Project]
) -> tuple[SavedSweep | None, SavedWorths | None]:
    """A part is dropped if its inputs are gone, as when the file was edited by hand."""
    try:
        body = dict(data)
        earlier = map(read_project, dict(body.pop("earlier_inputs", {})).values())
        projects = {digest(project): project for project in (*earlier, *reversed(held))}
        study = decode(_StudyEntry, body, source, "study")
        schedules = [_unpack(each.packed, source) for each in study.schedules]
        sweep = worths = None
        if (swept := study.sweep) and swept.inputs in projects:
            changes = swept.changes
            if not (len(changes) <= 2 * MOST_STEPS and min(changes) < 0 < max(changes)):
                raise ValueError("the changes of a sweep go down and up")
            points = {(p.factor, p.change): schedules[p.schedule] for p in swept.points}
            project, base = projects[swept.inputs], schedules[swept.base]
            sweep = SavedSweep(project, swept.factors, changes, base, points)
        if (valued := study.bottlenecks) and valued.inputs in projects:
            estimates = (
                Worth(
                    e.limits,
                    e.gain,
                    e.within_gap,
                    e.at_most,
                    tuple(schedules[n] for n in e.schedules),
                )
                for e in valued.estimates
            )
            worths = SavedWorths(projects[valued.inputs], tuple(estimates))
    except InputError:
        raise
    except (TypeError, ValueError, IndexError, RecursionError, zlib.error) as error:
        raise InputError(f"{source} is damaged.") from error
    return sweep, worths
