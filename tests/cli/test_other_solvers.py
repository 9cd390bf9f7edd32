import re
import shutil
import subprocess

import pytest

from slc_desktop.optimize.export import model_bytes
from tests.mines import case


@pytest.mark.parametrize(
    ("command", "pattern"),
    [
        (["cbc", "model.mps", "solve"], r"Objective value: +(\S+)"),
        (["glpsol", "--freemps", "model.mps", "-o", "result.txt"], r"npv = (\S+)"),
    ],
    ids=["CBC", "GLPK"],
)
def test_another_solver_finds_minus_the_npv_in_the_mps_file(tmp_path, command, pattern):
    if shutil.which(command[0]) is None:
        pytest.skip(f"{command[0]} is not installed")
    (tmp_path / "model.mps").write_bytes(model_bytes(case("small-3"), "mps"))
    (tmp_path / "result.txt").touch()
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True)
    printed = run.stdout + (tmp_path / "result.txt").read_text(encoding="utf-8")
    assert float(re.search(pattern, printed)[1]) == pytest.approx(-15_330_241, rel=1e-4)
