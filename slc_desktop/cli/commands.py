"""The sub-commands of `slc`."""

from slc_desktop.cli import (
    blocks,
    calibrate,
    check,
    draw,
    export,
    import_table,
    scenarios,
    sensitivity,
    solve,
)

# Each adds its own sub-command, whose `run` returns the exit status.
COMMANDS = (solve, check, draw, calibrate, scenarios, sensitivity, import_table, blocks, export)
