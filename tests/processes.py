"""A killed process takes a moment to go, on Windows above all."""

import time

import psutil


def _alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def survivors(processes, seconds=5):
    deadline = time.monotonic() + seconds
    while (left := list(filter(_alive, processes))) and time.monotonic() < deadline:
        time.sleep(0.02)
    return left
