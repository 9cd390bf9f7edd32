import sys
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from installer import bootstrap


def pins(*files):
    listed = [Requirement(line) for file in files for line in bootstrap.read_list(file)]
    return {canonicalize_name(each.name): each for each in listed}


def version(pin):
    [specifier] = pin.specifier
    assert specifier.operator == "=="
    return specifier.version


def test_every_requirement_is_one_version_without_a_url():
    for pin in pins(bootstrap.RUN_PINS, bootstrap.DEVELOPMENT_PINS).values():
        assert pin.url is None
        assert "*" not in version(pin)


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_the_pins_hold_all_that_the_project_needs_and_no_more(platform):
    """The bootstrap installs with --no-deps, so nothing else would notice a missing pin."""
    pinned = pins(bootstrap.RUN_PINS)
    project = tomllib.loads((bootstrap.ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    waiting, reached = list(project["project"]["dependencies"]), set()
    while waiting:
        needed = Requirement(waiting.pop())
        if needed.marker and not needed.marker.evaluate({"sys_platform": platform, "extra": ""}):
            continue
        name = canonicalize_name(needed.name)
        assert version(pinned[name]) in needed.specifier
        if metadata.version(name) != version(pinned[name]):
            pytest.skip(f"{name} is not installed at its pinned version")
        reached.add(name)
        waiting += metadata.requires(name) or []
    assert reached == set(pinned)


def test_missing_system_libraries_are_named_with_their_packages():
    absent = bootstrap.Library("libslc-absent.so.1", "libslc-absent1", "always")
    present = bootstrap.Library("kernel32" if sys.platform == "win32" else "libc.so.6", "libc6", "")
    bootstrap.require_libraries([present])
    with pytest.raises(SystemExit) as stopped:
        bootstrap.require_libraries([present, absent])
    assert "  libslc-absent.so.1\n" in str(stopped.value)
    assert "apt-get install libslc-absent1 " in str(stopped.value)
    assert "libc6" not in str(stopped.value)


@pytest.mark.parametrize("arguments", [[], ["start"]])
def test_an_unknown_command_prints_the_usage(arguments, capsys):
    assert bootstrap.main(arguments) == 2
    assert "bootstrap.py run" in capsys.readouterr().err


def test_pip_runs_again_only_after_a_change_or_a_failure(tmp_path, monkeypatch):
    statuses, calls = [1, 0, 0], []
    monkeypatch.setattr(bootstrap, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr("subprocess.call", lambda command: calls.append(command) or statuses.pop(0))
    source = tmp_path / "pins.txt"
    source.write_text("a==1", encoding="utf-8")
    with pytest.raises(SystemExit, match=r"pins\.txt"):
        bootstrap._install(source)
    bootstrap._install(source)
    bootstrap._install(source)
    assert len(calls) == 2
    source.write_text("a==2", encoding="utf-8")
    bootstrap._install(source)
    assert len(calls) == 3
