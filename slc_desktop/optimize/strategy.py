"""Which worker does what.

Seat 0 builds the first schedules, then solves the relaxation for a bound and for better guides.
Seat 1 builds the model and, where that can succeed, has HiGHS prove the optimum. Every seat
spends the rest of its time searching. Each imports only what it uses, to answer sooner.
"""

from importlib import import_module

from slc_desktop.optimize.board import Board
from slc_desktop.optimize.construct import STYLES, construct
from slc_desktop.optimize.guide import guide_of_plan, plain_guide
from slc_desktop.optimize.plan import from_work, idle_plan, shortfall


def play_part(board: Board) -> None:
    seat = board.job.seat
    if seat == 0:
        _first_schedules(board)
    if seat != 1:
        import_module("slc_desktop.optimize.campaign")
        while board.model is None and not board.alone:
            board.catch_up(seconds=1)
    if board.model is None:
        from slc_desktop.optimize.compiler import compile_cumulative

        board.share(compile_cumulative(board.mine))
    from slc_desktop.optimize.campaign import Campaign

    Campaign(board).run()


def _first_schedules(board: Board) -> None:
    mine = board.mine
    guides = [plain_guide(mine)]
    if board.job.start is not None:
        previous = from_work(mine, board.job.start)
        if shortfall(mine, previous) > 0 or not board.offer(previous, "the previous schedule"):
            board.previous = previous
        guides.insert(0, guide_of_plan(mine, previous))
    for guide in guides:
        for style in STYLES:
            board.offer(construct(mine, guide, style), "construction")
    board.offer(idle_plan(mine), "leaving the mine alone")
