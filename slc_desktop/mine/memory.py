"""Results that are kept for as long as the inputs that they come from stay the same objects."""

from collections.abc import Callable
from functools import wraps
from operator import is_
from typing import TypeVar

from slc_desktop.mine.inputs.project import Project

_Found = TypeVar("_Found")
_Work = Callable[[Project], _Found]
# The project on show, the one that its schedule was solved for, and one that is being solved.
_KEPT = 3


def remembered(*keys: str) -> Callable[[_Work[_Found]], _Work[_Found]]:
    """For a function that reads only these keys of the project. Its result must not be changed."""

    def decorate(work: _Work[_Found]) -> _Work[_Found]:
        kept: list[tuple[list[object], _Found]] = []

        @wraps(work)
        def recall(project: Project) -> _Found:
            inputs, known = [getattr(project, key) for key in keys], list(kept)
            entry = next((e for e in known if all(map(is_, e[0], inputs))), None)
            entry = entry or (inputs, work(project))
            kept[:] = [entry, *(other for other in known if other is not entry)][:_KEPT]
            return entry[1]

        return recall

    return decorate
