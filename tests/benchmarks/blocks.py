"""Time and peak memory of `slc blocks`, from an invented block model to a saved project.

python -m tests.benchmarks.blocks [BLOCKS]
"""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

TARGET_SECONDS, TARGET_BYTES = 20, 2e9


def write_model(path, blocks):
    """A lens that strikes 60°, in 5 m blocks."""
    side = round((blocks / 50) ** 0.5)
    random = np.random.default_rng(1)
    east, north = (np.indices((side, side)).reshape(2, -1) - side / 2) * 5 + 2.5
    along, across = east * 0.866 + north * 0.5, east * 0.5 - north * 0.866
    with path.open("w", encoding="utf-8") as file:
        file.write("XC,YC,ZC,DENSITY,CU_PCT,AU_PPM,ROCK\n")
        for bench in range(50):
            lens = np.exp(-((along / side / 2.2) ** 4) - ((across - bench) / side / 0.7) ** 2)
            copper = 2 * lens * random.lognormal(0, 0.3, len(lens))
            columns = [east + 5e5, north + 7e6, east * 0 + 802.5 - 5 * bench, 2.7 + lens / 3]
            rows = np.column_stack([*columns, copper, copper * 0.4])
            np.savetxt(file, rows, "%.1f,%.1f,%.1f,%.3f,%.4f,%.4f,FRESH")


def measure(*arguments):
    command = [sys.executable, "-m", "slc_desktop.cli", "blocks", *map(str, arguments), "--json"]
    began, peak, processor = time.perf_counter(), 0, 0
    child = psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    while child.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, child.memory_info().rss)
            processor = sum(child.cpu_times()[:2])
        time.sleep(0.01)
    seconds, (out, err) = time.perf_counter() - began, child.communicate()
    if not out:
        sys.exit(err.decode())
    return json.loads(out), seconds, processor, peak


def main():
    blocks, met = int(sys.argv[1]) if len(sys.argv) > 1 else 2_000_000, True
    with tempfile.TemporaryDirectory() as folder:
        model, project = Path(folder, "model.csv"), Path(folder, "mine.slc")
        write_model(model, blocks)
        print(f"{'Task':<28}{'Blocks':>11}{'Units':>7}{'Seconds':>9}{'CPU s':>7}{'Peak MB':>9}")
        for task, flags in {
            "totals": [],
            "project, along the grid": ["-o", project, "--azimuth", 90],
            "project, rotated strike": ["-o", project, "--azimuth", 60],
            "project, all blocks ore": ["-o", project, "--azimuth", 60, "--cut-off", 0],
            "refresh": ["--refresh", project, "-o", project],
        }.items():
            result, seconds, cpu, peak = measure(
                model, "--grade", "CU_PCT", "--grade", "AU_PPM", *flags
            )
            counts = f"{result['blocks']:>11,}{result.get('units', 0):>7,}"
            print(f"{task:<28}{counts}{seconds:>9.1f}{cpu:>7.1f}{peak / 1e6:>9,.0f}")
            met &= seconds < TARGET_SECONDS and peak < TARGET_BYTES
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
