"""Microsoft Project's XML format. Tasks are scheduled manually, so they keep our dates."""

from collections.abc import Iterator
from datetime import date, timedelta
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from slc_desktop.files.exports.handover import Handover, printable
from slc_desktop.files.exports.tasks import ProjectTask, outline
from slc_desktop.mine.flow.origin import flow_note
from slc_desktop.mine.inputs.project import Calendar
from slc_desktop.mine.problems import InputError

NAMESPACE = "http://schemas.microsoft.com/project"
FINISH_TO_START, START_TO_START = 1, 3

_YEARS = range(1984, 2150)
_SHIFTS = (("08:00:00", "12:00:00"), ("13:00:00", "17:00:00"))
_HOURS_A_DAY = 8
_IN_DAYS, _FIXED_DURATION, _NO_EARLIER_THAN = 7, 1, 4
_LONGEST_NAME = 255


def project_xml_bytes(handover: Handover) -> bytes:
    calendar = handover.project.calendar
    parts = outline(handover.result.accounts)
    notes = [handover.warning, "All rules verified.", handover.proof, flow_note(handover.project)]
    if calendar.start_year is None:
        calendar = calendar.model_copy(update={"start_year": date.today().year + 1})
        notes.append(f"The project has no first year: {calendar.start_year} is used instead.")
    title = ("STALE: " * handover.stale + handover.title)[:_LONGEST_NAME]
    last = max((task.last for task in parts), default=0)
    whole = ProjectTask(title, 0, last, " ".join(filter(None, notes)), parts)
    start, finish, _ = _dates(calendar, whole)
    root = Element("Project", xmlns=NAMESPACE)
    _add(root, SaveVersion=14, Title=title, ScheduleFromStart=1, StartDate=start, FinishDate=finish)
    _add(root, CalendarUID=1, DefaultStartTime=_SHIFTS[0][0], DefaultFinishTime=_SHIFTS[1][1])
    _add(root, MinutesPerDay=60 * _HOURS_A_DAY, MinutesPerWeek=420 * _HOURS_A_DAY, DaysPerMonth=30)
    _add_calendar(SubElement(root, "Calendars"))
    listed = list(_flattened(whole, 0))
    numbers = {task: number for number, (task, _) in enumerate(listed)}
    tasks = SubElement(root, "Tasks")
    for task, level in listed:
        _add_task(SubElement(tasks, "Task"), task, level, numbers, calendar)
    indent(root)
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True))


def _add(parent: Element, **children: object) -> Element:
    """Project reads elements only in the order of its schema, which the callers keep."""
    for tag, value in children.items():
        SubElement(parent, tag).text = printable(str(value))
    return parent


def _add_calendar(calendars: Element) -> None:
    calendar = _add(SubElement(calendars, "Calendar"), UID=1, Name="Every day", IsBaseCalendar=1)
    days = SubElement(_add(calendar, BaseCalendarUID=-1), "WeekDays")
    for number in range(1, 8):
        day = _add(SubElement(days, "WeekDay"), DayType=number, DayWorking=1)
        times = SubElement(day, "WorkingTimes")
        for start, end in _SHIFTS:
            _add(SubElement(times, "WorkingTime"), FromTime=start, ToTime=end)


def _flattened(task: ProjectTask, level: int) -> Iterator[tuple[ProjectTask, int]]:
    yield task, level
    for part in task.parts:
        yield from _flattened(part, level + 1)


def _dates(calendar: Calendar, task: ProjectTask) -> tuple[str, str, str]:
    """The start, finish and duration, in whole periods."""

    def opening(period: int) -> date:
        years, part = divmod(calendar.start_period - 1 + period, calendar.periods_per_year)
        month = 1 + part * 12 // calendar.periods_per_year
        return date((calendar.start_year or 0) + years, month, 1)

    start, finish = opening(task.first), opening(task.last + 1) - timedelta(days=1)
    if start.year not in _YEARS or finish.year not in _YEARS:
        raise InputError(
            f"Microsoft Project takes dates from {_YEARS[0]} to {_YEARS[-1]}, but this schedule "
            f"runs from {start.year} to {finish.year}."
        )
    hours = ((finish - start).days + 1) * _HOURS_A_DAY
    return f"{start}T{_SHIFTS[0][0]}", f"{finish}T{_SHIFTS[1][1]}", f"PT{hours}H0M0S"


def _add_task(
    node: Element,
    task: ProjectTask,
    level: int,
    numbers: dict[ProjectTask, int],
    calendar: Calendar,
) -> None:
    start, finish, duration = _dates(calendar, task)
    summary = bool(task.parts) or level == 0
    _add(node, UID=numbers[task], ID=numbers[task], Name=task.name[:_LONGEST_NAME], Active=1)
    _add(node, Manual=int(not summary), Type=_FIXED_DURATION, IsNull=0, OutlineLevel=level)
    _add(node, Start=start, Finish=finish, Duration=duration)
    _add(node, ManualStart=start, ManualFinish=finish, ManualDuration=duration)
    _add(node, DurationFormat=_IN_DAYS, Estimated=0, Milestone=0, Summary=int(summary))
    _add(node, RemainingDuration=duration)
    if not summary:
        _add(node, ConstraintType=_NO_EARLIER_THAN, CalendarUID=-1, ConstraintDate=start)
    if task.notes:
        _add(node, Notes=task.notes)
    # Our links allow overlap, so each is written as the stricter type that the dates satisfy.
    for before in task.waits_for:
        if before.first <= task.first:
            kind = FINISH_TO_START if before.last < task.first else START_TO_START
            link = SubElement(node, "PredecessorLink")
            _add(link, PredecessorUID=numbers[before], Type=kind, LinkLag=0, LagFormat=_IN_DAYS)
