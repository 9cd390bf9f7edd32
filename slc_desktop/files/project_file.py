"""The project file: the inputs, and the schedules saved with them."""

from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from slc_desktop.files.decoding import decode
from slc_desktop.files.disk import write_atomically
from slc_desktop.files.first_format import fits_first_format
from slc_desktop.files.json_text import read_json, to_json_bytes
from slc_desktop.files.ring_schedule_file import ring_schedule_from_data, ring_schedule_to_data
from slc_desktop.files.schedule_file import schedule_from_data, schedule_to_data
from slc_desktop.files.study_file import study_from_data, study_to_data
from slc_desktop.files.versions import Migration, current_body
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import MAX_PERIODS, MAX_UNITS, PAPER_RULES, Project
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.study import SavedSweep, SavedWorths
from slc_desktop.schedule.rings.schedule import RingSchedule
from slc_desktop.schedule.rings.verifier import ring_inputs
from slc_desktop.schedule.schedule import Schedule

FORMAT = "slc-project"
EXTENSION = ".slc"


def _from_version_1(body: dict[str, Any]) -> dict[str, Any]:
    """Version 2 only adds keys, and each is off by default."""
    return body


MIGRATIONS: tuple[Migration, ...] = (_from_version_1,)


@dataclass(frozen=True)
class ProjectFile:
    """`schedule_inputs` is the project that a stale schedule was solved for.

    `ring_schedule_inputs` is the same for the ring schedule.
    """

    project: Project
    schedule: Schedule | None = None
    schedule_inputs: Project | None = None
    scenario_schedules: dict[str, Schedule] = field(default_factory=dict)
    ring_schedule: RingSchedule | None = None
    ring_schedule_inputs: Project | None = None
    sweep: SavedSweep | None = None
    worths: SavedWorths | None = None


def project_to_data(project: Project) -> dict[str, Any]:
    body = project.model_dump(exclude_defaults=True)
    # The core keys are written even at their defaults, for readers that have no defaults.
    body["calendar"].setdefault("periods_per_year", project.calendar.periods_per_year)
    core_rules = project.rules.model_dump(include=PAPER_RULES)
    body["rules"] = core_rules | body.get("rules", {})
    if project.drives:
        # The defaults of the flow are not validated. If they change, a saved mine must not.
        unsaid = set() if project.flow.calibrated else {"calibrated"}
        body["flow"] = project.flow.model_dump(exclude=unsaid)
    core = {"name": project.name, "currency": project.currency, "limits": {}}
    body = {**core, "development": [], "sequence": [], **body}
    ordered = {key: body[key] for key in Project.model_fields if key in body}
    # An earlier release can then still open a project that uses nothing new.
    version = 1 if fits_first_format(ordered) else len(MIGRATIONS) + 1
    return {"format": FORMAT, "version": version, **ordered}


def to_bytes(saved: ProjectFile) -> bytes:
    data, held = project_to_data(saved.project), [saved.project]
    if saved.schedule is not None:
        data["schedule"] = schedule_to_data(saved.schedule)
        inputs = saved.schedule_inputs
        if inputs is not None and digest(inputs) != digest(saved.project):
            data["schedule_inputs"] = project_to_data(inputs)
            held.append(inputs)
            data["version"] = max(data["version"], data["schedule_inputs"]["version"])
    if saved.scenario_schedules:
        data["scenario_schedules"] = {
            name: schedule_to_data(schedule) for name, schedule in saved.scenario_schedules.items()
        }
    if saved.ring_schedule is not None and saved.project.drives:
        data["ring_schedule"] = ring_schedule_to_data(saved.ring_schedule)
        inputs = saved.ring_schedule_inputs
        if inputs is not None and ring_inputs(inputs) != ring_inputs(saved.project):
            data["ring_schedule_inputs"] = project_to_data(inputs)
    if saved.sweep or saved.worths:
        data["study"] = study_to_data(saved.sweep, saved.worths, held, project_to_data)
        data["version"] = len(MIGRATIONS) + 1
    return to_json_bytes(data)


def from_data(data: Any, source: str) -> ProjectFile:
    body = current_body(data, FORMAT, MIGRATIONS, source)
    schedule, inputs = body.pop("schedule", None), body.pop("schedule_inputs", None)
    rings, rings_for = body.pop("ring_schedule", None), body.pop("ring_schedule_inputs", None)
    scenarios, study = body.pop("scenario_schedules", None) or {}, body.pop("study", None)
    if not isinstance(scenarios, dict):
        raise InputError(f"{source} is damaged: scenario_schedules must be keyed by scenario.")
    if isinstance(units := body.get("units"), list) and len(units) > MAX_UNITS:
        raise InputError(f"{source} has {len(units):,} units; the limit is {MAX_UNITS:,}.")
    project = decode(Project, body, source, "project")
    if not 1 <= project.calendar.periods <= MAX_PERIODS:
        raise InputError(
            f"{source}: calendar, periods: {project.calendar.periods:,} is outside the limits "
            f"of 1 to {MAX_PERIODS:,}."
        )
    within, within_rings = f"The schedule in {source}", f"The ring schedule in {source}"
    saved = ProjectFile(
        project,
        None if schedule is None else schedule_from_data(schedule, within),
        None if inputs is None else from_data(inputs, within).project,
        {name: schedule_from_data(saved, within) for name, saved in scenarios.items()},
        None if rings is None else ring_schedule_from_data(rings, within_rings),
        None if rings_for is None else from_data(rings_for, within_rings).project,
    )
    if study is None:
        return saved
    within, held = f"The study in {source}", [project, *filter(None, [saved.schedule_inputs])]
    sweep, worths = study_from_data(study, within, held, lambda d: from_data(d, within).project)
    return replace(saved, sweep=sweep, worths=worths)


def read_project_file(path: Path) -> ProjectFile:
    return from_data(read_json(path), str(path))


def write_project_file(saved: ProjectFile, path: Path) -> None:
    write_atomically(path, to_bytes(saved))


def load_project(path: str | PathLike[str]) -> Project:
    """Raises `InputError` if the file is damaged. Wrong values are left to `check_project`."""
    return read_project_file(Path(path)).project


def save_project(project: Project, path: str | PathLike[str]) -> None:
    write_project_file(ProjectFile(project), Path(path))
