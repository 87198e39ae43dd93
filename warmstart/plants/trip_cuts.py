"""Lower bounds as cuts on the thesis's formulation."""

from dataclasses import dataclass
from math import ceil

import pyomo.environ as pyo

from ...models.block import Block, Effect, Expression, PyomoBlock, PyomoModel


@dataclass(frozen=True)
class TripCuts(Block):
    """No trip ends before the jobs that have arrived with it can have.

        Q_k ≥ E_r    for r = n − (trips − k) K, if that is positive
        Q_k ≥ min_r (E_r / r) · Σ_{l ≤ k} Σ_j Y_jl
        T_j ≥ Σ_k max(2 k d_min, p_j + d_min) Y_jk
        Σ_j T_j ≥ Σ_r Q_⌈r/K⌉

    E_r is `earliest[r - 1]`, a bound on the r-th delivery. The trips after k hold at most (trips − k) K jobs, which
    gives the first cut. The second lies under E_r for whatever number r has arrived. The last two carry the
    bounds past the big M of (18): trip k ends no sooner than 2 k d_min, and delivery r is on trip ⌈r/K⌉ or later.
    """

    earliest: tuple[float, ...]

    role = "bound-cuts"
    needs = ("numbered-trips", "assignment", "trip-timing", "delivery")
    effect = Effect.CUT

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        trips, back = m.trip.numbers, m.truck_timing.back
        capacity, nearest = m.data.largest_load.value, min(m.distances.values())
        arrived = {k: len(m.jobs) - (len(trips) - k) * capacity for k in trips}
        time_per_job = min((time / r for r, time in enumerate(self.earliest, 1)), default=0.0)

        @b.Constraint([k for k in trips if arrived[k] > 0])
        def not_before(_: PyomoBlock, k: int) -> Expression:
            return back[k] >= self.earliest[arrived[k] - 1]

        @b.Constraint(list(trips)[: len(m.jobs)])
        def not_faster(_: PyomoBlock, k: int) -> Expression:
            return back[k] >= time_per_job * sum(m.assignment.carried[trip] for trip in range(1, k + 1))

        @b.Constraint(m.jobs)
        def job_not_before(_: PyomoBlock, j: int) -> Expression:
            ends = {k: max(2 * k * nearest, m.processing_times[j] + nearest) for k in trips}
            return m.delivery.time[j] >= sum(ends[k] * m.assignment.on_trip[j, k] for k in trips)

        if len(m.jobs):
            fullest_first = sum(back[ceil(r / capacity)] for r in range(1, len(m.jobs) + 1))
            b.total = pyo.Constraint(expr=sum(m.delivery.time.values()) >= fullest_first)
