"""Which worker does what."""

from slc_desktop.optimize.board import Board
from slc_desktop.optimize.construct import Style, construct
from slc_desktop.optimize.guide import plain_guide


def play_part(board: Board) -> None:
    from slc_desktop.optimize import highs
    from slc_desktop.optimize.exact import prove
    from slc_desktop.optimize.search import Search

    mine = board.mine
    board.offer(construct(mine, plain_guide(mine), Style()), "construction")
    if board.job.seat == 1:
        from slc_desktop.optimize.compiler import compile_cumulative

        model = compile_cumulative(mine)
        board.share(model)
        watch = highs.Watch(
            lambda point: board.offer(model.decode(mine, point), "HiGHS"),
            lambda bound: board.prove(bound, "exact"),
        )
        prove(model.program, watch)
        return
    while board.model is None:
        board.catch_up(1)
    search = Search(mine, board.model, board.job.seat)
    while board.best:
        board.offer(search.step(board.best, 10), "search")
