import subprocess
import sys

import pytest

from slc_desktop.files.backup import backup_path, write_with_backup
from slc_desktop.files.disk import WriteError, drafted
from tests.held_files import hold


@pytest.fixture
def blocked(tmp_path):
    """A file whose backup cannot be written."""
    path = tmp_path / "mine.slc"
    path.write_bytes(b"old")
    backup_path(path).mkdir()
    return path


def test_a_first_save_has_no_backup(tmp_path):
    assert write_with_backup(tmp_path / "mine.slc", b"new") is None
    assert [path.name for path in tmp_path.iterdir()] == ["mine.slc"]


def test_a_backup_that_fails_is_reported_but_does_not_stop_the_save(blocked):
    assert "mine.slc.bak" in write_with_backup(blocked, b"new")
    assert blocked.read_bytes() == b"new"


def test_a_backup_that_is_needed_stops_it(blocked):
    with pytest.raises(WriteError):
        write_with_backup(blocked, b"new", backup_needed=True)
    assert blocked.read_bytes() == b"old"


@pytest.fixture
def saved_twice(tmp_path):
    path = tmp_path / "mine.slc"
    for data in (b"first", b"second"):
        write_with_backup(path, data)
    return path


@pytest.mark.parametrize(
    ("held", "needed"), [("mine.slc", False), ("mine.slc", True), ("mine.slc.bak", True)]
)
def test_a_refused_save_changes_neither_file(saved_twice, monkeypatch, held, needed):
    hold(monkeypatch, held)
    with pytest.raises(WriteError, match="open in another program"):
        write_with_backup(saved_twice, b"third", backup_needed=needed)
    left = {path.name: path.read_bytes() for path in saved_twice.parent.iterdir()}
    assert left == {"mine.slc": b"second", "mine.slc.bak": b"first"}


def test_a_file_that_is_held_for_a_moment_is_saved(saved_twice, monkeypatch):
    hold(monkeypatch, "mine.slc", seconds=0.3)
    assert write_with_backup(saved_twice, b"third") is None
    assert saved_twice.read_bytes() == b"third"
    assert backup_path(saved_twice).read_bytes() == b"second"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has access lists, not modes")
def test_the_file_and_its_backup_keep_the_permissions(saved_twice):
    saved_twice.chmod(0o640)
    write_with_backup(saved_twice, b"third")
    assert {path.stat().st_mode & 0o777 for path in saved_twice.parent.iterdir()} == {0o640}


@pytest.mark.skipif(sys.platform != "win32", reason="needs the access lists of Windows")
def test_the_access_list_survives_a_save(saved_twice):
    def access(*change):
        return subprocess.check_output(["icacls", saved_twice, *change])

    # S-1-5-32-546 is the group Guests.
    access("/grant", "*S-1-5-32-546:(R)")
    assert b":(R)" in access()
    write_with_backup(saved_twice, b"third")
    assert b":(R)" in access()


def test_the_draft_of_a_long_name_is_short(tmp_path):
    with drafted(tmp_path / f"{'mine' * 25}.slc", b"new"):
        assert [len(path.name) for path in tmp_path.iterdir()] == [12]
    assert not list(tmp_path.iterdir())
