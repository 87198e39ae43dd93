"""Lower bounds as cuts on the thesis's formulation."""

from dataclasses import dataclass

from ...models.block import Block, Effect, Expression, PyomoBlock, PyomoModel


@dataclass(frozen=True)
class TripCuts(Block):
    """No trip ends before the jobs that have arrived with it can have.

        Q_k ≥ E_r    for r = n − (trips − k) K, if that is positive
        Q_k ≥ min_r (E_r / r) · Σ_{l ≤ k} Σ_j Y_jl

    E_r is `earliest[r - 1]`, a bound on the r-th delivery. The trips after k hold at most (trips − k) K jobs, which
    gives the first cut. The second lies under E_r for whatever number r has arrived.
    """

    earliest: tuple[float, ...]

    role = "bound-cuts"
    needs = ("numbered-trips", "assignment", "trip-timing")
    effect = Effect.CUT

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        trips, back = m.trip.numbers, m.truck_timing.back
        arrived = {k: len(m.jobs) - (len(trips) - k) * m.data.largest_load.value for k in trips}
        time_per_job = min((time / r for r, time in enumerate(self.earliest, 1)), default=0.0)

        @b.Constraint([k for k in trips if arrived[k] > 0])
        def not_before(_: PyomoBlock, k: int) -> Expression:
            return back[k] >= self.earliest[arrived[k] - 1]

        @b.Constraint(list(trips)[: len(m.jobs)])
        def not_faster(_: PyomoBlock, k: int) -> Expression:
            return back[k] >= time_per_job * sum(m.assignment.carried[trip] for trip in range(1, k + 1))
