"""Seconds from starting a program to its window being on screen. Needs X11 and xdotool.

python -m tests.benchmarks.startup /opt/slc-desktop/slc-desktop [PROJECT]
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

RUNS = 7


def seconds_to_window(command):
    with tempfile.TemporaryDirectory() as home:
        began = time.perf_counter()
        program = subprocess.Popen(command, env=os.environ | {"SLC_DESKTOP_HOME": home})
        search = ["xdotool", "search", "--onlyvisible", "--pid", str(program.pid)]
        try:
            while subprocess.run(search, capture_output=True).returncode:
                if program.poll() is not None:
                    sys.exit("The program ended without showing a window.")
                time.sleep(0.02)
            return time.perf_counter() - began
        finally:
            program.kill()
            program.wait()


if __name__ == "__main__":
    times = [seconds_to_window(sys.argv[1:] or sys.exit(__doc__)) for _ in range(RUNS)]
    print(f"first {times[0]:.2f} s, median {statistics.median(times):.2f} s of {RUNS} starts")
