"""No vehicle waits long at a supply point."""

from collections import defaultdict

import pyomo.environ as pyo

from ...problems.zones.network import END_OF_DAY, TOLERANCE
from ..block import Block, PyomoBlock, PyomoModel
from .moves import DIRECT, Move


class WaitingLimit(Block):
    """A vehicle leaves its last customer i when service ends, so at the latest at due[i] + service[i].

    move[i, s, direct] = 0      if due[i] + service[i] + length < opens[s] - max_wait[s]

    This mends (12) and (13), which bound the arrival time only from below and so never force a station.
    """

    role = "waiting-limit"
    needs = ("zone arcs",)
    uses = ("waiting limits",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        barred = defaultdict(list)
        for _, move, variable in m.network.exits:
            if too_early(m, move):
                barred[move.zone].append(variable)
        b.not_too_early = pyo.Constraint(list(barred), rule=lambda _, s: sum(barred[s]) <= 0)


def too_early(m: PyomoModel, move: Move) -> bool:
    i, s, station, length = move
    if s == END_OF_DAY or station != DIRECT:
        return False
    return bool(m.due[i] + m.service[i] + length < m.opens[s] - m.max_wait[s] - TOLERANCE)
