"""A worker's use of the compiled model: relax, round, search and prove."""

import time
from dataclasses import replace
from math import inf

import numpy as np

from slc_desktop.optimize import highs
from slc_desktop.optimize.arrays import Floats
from slc_desktop.optimize.board import Board
from slc_desktop.optimize.construct import STYLES, construct
from slc_desktop.optimize.cuts import strengthen
from slc_desktop.optimize.exact import prove
from slc_desktop.optimize.plan import Candidate, idle_plan
from slc_desktop.optimize.relaxation import Relaxation
from slc_desktop.optimize.rounding import guide_of_point, hardening
from slc_desktop.optimize.search import Search, restrict

SMALL = 3_000


class Campaign:
    def __init__(self, board: Board) -> None:
        assert board.model is not None
        self._board, self._mine, self._model = board, board.mine, board.model
        self._search = Search(self._mine, self._model, board.job.seat)
        self._random = np.random.default_rng(board.job.seat)
        self._small = len(self._model.program.value) <= SMALL and not board.job.as_large

    def run(self) -> None:
        board = self._board
        if board.job.seat == 0:
            self._relax()
        elif board.job.seat == 1 and self._small:
            self._prove()
            return
        while True:
            self._improve()

    def _improve(self) -> None:
        board = self._board
        board.catch_up()
        base = board.best or Candidate.of(self._mine, idle_plan(self._mine))
        found = self._search.step(base, inf)
        board.catch_up()
        if found and board.best is not None and board.best is not base:
            board.offer(self._search.merge(base, found, board.best), "search")
        board.offer(found, "search")

    def _build(self, point: Floats) -> None:
        mine = self._mine
        guide = guide_of_point(mine, self._model, point)
        best = None
        for style in STYLES:
            built = Candidate.of(mine, construct(mine, guide, style))
            best = built if built.beats(best) else best
        assert best is not None
        self._board.offer(self._search.polish(best, 20) or best, "rounding")

    def _relax(self) -> None:
        strong = strengthen(self._mine, self._model)
        relaxed = Relaxation(strong.program, strong.limit_periods >= 0, 1e3)
        while relaxed.steps < 2000:
            relaxed.advance(50)
            self._board.prove(relaxed.bound(), "relaxation")
            if relaxed.steps in (500, 1000, 2000):
                self._build(relaxed.point)
        for index, point in enumerate(
            hardening(self._mine, self._model, relaxed, 24, self._random)
        ):
            if index % 4 == 3:
                self._build(point)
        while relaxed.steps < 5000:
            relaxed.advance(50)
            self._board.prove(relaxed.bound(), "relaxation")

    def _prove(self) -> None:
        board, mine, model = self._board, self._mine, self._model
        watch = highs.Watch(
            lambda point: board.offer(model.decode(mine, point), "HiGHS"),
            lambda bound: board.prove(bound, "exact"),
        )
        prove(strengthen(mine, model).program, watch)
