"""The sub-commands of `slc`."""

from slc_desktop.cli import (
    blocks,
    calibrate,
    check,
    draw,
    export,
    import_table,
    rings,
    scenarios,
    sensitivity,
    solve,
)

# Each adds its own sub-command, whose `run` returns the exit status.
COMMANDS = (
    solve,
    check,
    draw,
    rings,
    calibrate,
    scenarios,
    sensitivity,
    import_table,
    blocks,
    export,
)
