"""Seconds from starting a program to its window being on screen. Needs X11 and xdotool.

python -m tests.benchmarks.startup /opt/slc-desktop/slc-desktop [PROJECT]
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import psutil

RUNS = 7


def seconds_to_window(command):
    """On the clock, and on the processor, which other work on the machine changes less."""
    with tempfile.TemporaryDirectory() as home:
        began = time.perf_counter()
        program = subprocess.Popen(command, env=os.environ | {"SLC_DESKTOP_HOME": home})
        search = ["xdotool", "search", "--onlyvisible", "--pid", str(program.pid)]
        try:
            while subprocess.run(search, capture_output=True).returncode:
                if program.poll() is not None:
                    sys.exit("The program ended without showing a window.")
                time.sleep(0.02)
            return time.perf_counter() - began, sum(psutil.Process(program.pid).cpu_times()[:4])
        finally:
            program.kill()
            program.wait()


if __name__ == "__main__":
    starts = [seconds_to_window(sys.argv[1:] or sys.exit(__doc__)) for _ in range(RUNS)]
    clock, processor = map(statistics.median, zip(*starts, strict=True))
    print(f"Median of {RUNS} starts: {clock:.2f} s, with {processor:.2f} s of processor time")
