import pytest

from slc_desktop.files.backup import backup_path, write_with_backup
from slc_desktop.files.disk import WriteError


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
