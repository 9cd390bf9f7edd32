"""The manual against the product. A block marked sh or python is run as it stands."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import fastjsonschema
import pytest

from slc_desktop import api
from slc_desktop.bundled import MANUAL, SAMPLES
from slc_desktop.mine.delivery import Delivery
from slc_desktop.optimize.model import cumulative
from slc_desktop.optimize.reference import equations as paper
from slc_desktop.schedule import verifier
from tests.manual import reference, ring_sample
from tests.mines import CASES

ROOT = MANUAL.parent
PAGES = {p.name: p.read_text(encoding="utf-8") for p in [ROOT / "README.md", *MANUAL.glob("*.md")]}
RUNNABLE = re.compile(r"^```(sh|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def python(folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, (arguments, done.stdout, done.stderr)
    return done.stdout


@pytest.mark.parametrize("name", sorted(name for name in PAGES if RUNNABLE.search(PAGES[name])))
def test_the_commands_and_code_of_a_page_run(name, tmp_path):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    for language, text in RUNNABLE.findall(PAGES[name]):
        if language == "python":
            assert python(tmp_path, "-c", text)
            continue
        for program, *arguments in map(shlex.split, text.splitlines()):
            assert program == "slc"
            python(tmp_path, "-m", "slc_desktop.cli", *arguments)


def test_no_command_hides_in_a_block_that_is_not_run():
    unrun = {name: RUNNABLE.sub("", text) for name, text in PAGES.items()}
    assert [
        name for name, text in unrun.items() if re.search(r"^slc \w+ [a-z]", text, re.MULTILINE)
    ] == []


def test_the_tutorial_can_be_followed_in_the_window(tmp_path):
    python(ROOT, "-m", "tests.manual.screenshots", str(tmp_path), "1366x768", "quick")
    made, shown = ({p.name for p in folder.iterdir()} for folder in (tmp_path, MANUAL / "images"))
    assert made | {"view3d.png"} == shown, "that one needs OpenGL"


def test_the_ring_sample_is_what_its_script_makes():
    made, saved = ring_sample.project(), api.load_project(ring_sample.PATH)
    assert (saved.limits, saved.rules, saved.ring_rules) == (
        made.limits,
        made.rules,
        made.ring_rules,
    )
    assert Delivery(saved).value == pytest.approx(Delivery(made).value, rel=1e-4)


def test_the_file_reference_and_the_schema_are_current():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page()
    assert reference.SCHEMA.read_text(encoding="utf-8") == reference.schema()


def test_the_schema_takes_real_projects_and_refuses_a_wrong_value():
    validate = fastjsonschema.compile(json.loads(reference.schema()), use_default=False)
    for path in [
        *SAMPLES.glob("*.slc"),
        *CASES.parent.glob("files/versions/*.slc"),
        *CASES.glob("*.json"),
    ]:
        data = validate(json.loads(path.read_text(encoding="utf-8")))
    data["units"][0]["recovery"] = 85
    with pytest.raises(fastjsonschema.JsonSchemaException, match="recovery"):
        validate(data)


def test_the_model_page_names_every_function_of_the_model():
    functions = {*cumulative.FAMILIES, *paper.FAMILIES, *verifier.RULES} - {
        cumulative.whole_periods
    }
    assert [f.__name__ for f in functions if f"`{f.__name__}`" not in PAGES["formulation.md"]] == []


def test_the_whole_public_api_is_documented():
    assert [name for name in api.__all__ if f"`{name}" not in PAGES["command-line.md"]] == []
