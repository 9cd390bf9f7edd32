import json
from types import SimpleNamespace

import pytest

from slc_desktop.cli import main


@pytest.fixture
def run(tmp_path, capsys):
    """`slc blocks` on a path, or on the content of a file."""

    def run(content, *flags, name="model.csv"):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / name
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        grade = [] if "--grade" in flags else ["--grade", "cu"]
        status = main(["blocks", str(path), "--json", *grade, *map(str, flags)])
        out, err = capsys.readouterr()
        assert status == (0 if out else 2)
        warnings = "\n".join(line for line in err.splitlines() if line.startswith("Warning"))
        totals = json.loads(out or "{}")
        return SimpleNamespace(**totals, err=err, warnings=warnings, refused="" if out else err)

    return run
