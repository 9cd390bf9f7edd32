"""Kills the application at random moments while it edits and saves, and looks at what is left.

python -m tests.benchmarks.kills [KILLS]

Each run is forked from a process whose window is already built, so this needs Linux.
"""

import json
import os
import random
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from itertools import count
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from slc_desktop.files.backup import backup_path
from slc_desktop.files.project_file import ProjectFile, load_project, to_bytes
from slc_desktop.mine.edits.records import changed
from slc_desktop.ui.app import MainWindow, create_application
from slc_desktop.ui.common import dialogs
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.document.filing import Filing
from slc_desktop.ui.document.recovery import Recovery
from tests.mines import case

MINE = case("vein-54")
STEPS_BEFORE_THE_KILL = 8


def version(number):
    first = changed(MINE.units[0], ore_tonnes=MINE.units[0].ore_tonnes + number)
    return changed(MINE, name=str(number), units=(first, *MINE.units[1:]))


def number_of(project):
    assert project == version(int(project.name)), "a mixture of versions"
    return int(project.name)


def forked(work):
    """The child's id, and the stream of what it tells."""
    reader, writer = os.pipe()
    if child := os.fork():
        os.close(writer)
        return child, os.fdopen(reader, encoding="utf-8")
    try:
        work(lambda *words: os.write(writer, f"{json.dumps(words)}\n".encode()))
    except BaseException:
        traceback.print_exc()
    os._exit(0)


def edit_and_save(window, path, seed, tell):
    chance = random.Random(seed)
    assert window.files.open(path)
    for number in count(1):
        tell("editing", number)
        window.document.apply("Edit", version(number))
        QApplication.processEvents()
        if chance.random() < 0.5:
            tell("autosaving", number)
            # In place of the timer, which would wait two seconds.
            assert window.recovery.autosave().result()
            tell("autosaved", number)
        if chance.random() < 0.5:
            tell("saving", number)
            assert window.files.save()
            tell("saved", number)


def recover(path, tell):
    """As the next start does, with Recover as the answer."""
    dialogs.ask = lambda *_: "Recover"
    window, document = QWidget(), Document(MINE)
    files = Filing(document, window)
    offered = Recovery(files, window).offer()
    assert not offered or files.path == path
    tell(number_of(document.project) if offered else None)


def kill_once(window, folder, seed):
    """What was under way at the kill, and whether work was recovered. Raises if any is lost."""
    chance, path = random.Random(-seed), folder / "mine.slc"
    shutil.rmtree(folder)
    folder.mkdir()
    path.write_bytes(to_bytes(ProjectFile(version(0))))
    child, told = forked(lambda tell: edit_and_save(window, path, seed, tell))
    with told:
        lines = [told.readline() for _ in range(chance.randint(1, STEPS_BEFORE_THE_KILL))]
        time.sleep(chance.uniform(0, 0.03))
        os.kill(child, signal.SIGKILL)
        assert os.WIFSIGNALED(os.waitpid(child, 0)[1]), "the application failed by itself"
        steps = [json.loads(line) for line in [*lines, *told]]
    last, (doing, _) = {"saved": 0, "autosaved": 0} | dict(steps), steps[-1]

    on_disk = number_of(load_project(path))
    assert on_disk in (last["saved"], last.get("saving")), "neither the old file nor the new"
    if last["saved"] or backup_path(path).exists():
        assert number_of(load_project(backup_path(path))) < on_disk, "no earlier save is kept"
    child, told = forked(lambda tell: recover(path, tell))
    with told:
        (recovered,) = json.loads(told.readline())
    os.waitpid(child, 0)
    assert max(on_disk, recovered or 0) >= last["autosaved"], "autosaved work is lost"
    outcome = [doing if doing in ("saving", "autosaving") else "editing"]
    if recovered is not None:
        outcome.append("newer work recovered" if recovered > on_disk else "needless offer")
    return outcome + ["draft left"] * any(folder.glob("*.tmp"))


def main(kills):
    began, outcomes = time.monotonic(), Counter()
    with tempfile.TemporaryDirectory() as home:
        folder = Path(home, "work")
        folder.mkdir()
        os.environ.update(SLC_DESKTOP_HOME=str(folder), QT_QPA_PLATFORM="offscreen")
        create_application()
        window = MainWindow()
        window.document.open(MINE)
        QApplication.processEvents()
        for seed in range(1, kills + 1):
            try:
                outcomes.update(kill_once(window, folder, seed))
            except Exception as error:
                outcomes["FAILED"] += 1
                print(f"Kill {seed}: {error!r}")
    print(f"{kills:,} kills in {time.monotonic() - began:.0f} s: {dict(sorted(outcomes.items()))}")
    return bool(outcomes["FAILED"])


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000))
