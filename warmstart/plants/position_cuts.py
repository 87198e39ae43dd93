"""Lower bounds as cuts on the positional formulation."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate

from ...models.block import Block, Effect, Expression, PyomoBlock, PyomoModel


@dataclass(frozen=True)
class PositionCuts(Block):
    """No position is delivered before the earliest end of the trip that it is on.

        Q_r ≥ Σ e_sci z_sci    over the arcs (s, c, i) that cover r
        e_sci = max(E_(s+c−1), E_(s−1) + 2 d_i, P(c) + d_i)

    E_r is `earliest[r - 1]`, a bound on the r-th delivery, and P(c) the work of the c shortest jobs. Exactly one
    chosen arc covers r. Its trip makes delivery s + c − 1, sets out after delivery s − 1, and needs c jobs made.
    """

    earliest: tuple[float, ...]

    role = "bound-cuts"
    needs = ("trip-path", "position-timing")
    effect = Effect.CUT

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        earliest, work = (0.0, *self.earliest), list(accumulate(sorted(m.processing_times.values()), initial=0.0))
        terms = defaultdict(list)
        for (s, c, i), arc in m.trip.arc.items():
            end = max(earliest[s + c - 1], earliest[s - 1] + 2 * m.distances[i], work[c] + m.distances[i])
            for r in range(s, s + c):
                terms[r].append(end * arc)

        @b.Constraint(m.trip.positions)
        def not_before(_: PyomoBlock, r: int) -> Expression:
            return m.truck_timing.back[r] >= sum(terms[r])
