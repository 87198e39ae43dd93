"""Cuts that tie the jobs' delivery times to the positions."""

from math import ceil

import pyomo.environ as pyo

from ...block import Block, Effect, Expression, PyomoBlock, PyomoModel


class DeliveryCuts(Block):
    """What the big M of Delivery hides from the relaxation; it matters once a user's block puts a cost on T_j.

        Σ_j T_j ≥ Σ_r Q_r
        T_j ≥ Σ_{i,r} max(2 d_min ⌈(r − 1) / K⌉ + 2 d_i, p_j + d_i) x_jir

    Both sums count every delivery once. A trip that starts at position r follows at least ⌈(r − 1) / K⌉ others.
    """

    role = "delivery-cuts"
    needs = ("delivery", "position-assignment", "position-timing")
    effect = Effect.CUT

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        time, capacity, nearest = m.delivery.time, m.data.largest_load.value, min(m.distances.values())
        if len(m.jobs):
            b.same_sum = pyo.Constraint(expr=sum(time.values()) >= sum(m.truck_timing.back.values()))

        def earliest(j: int, i: int, r: int) -> Expression:
            sets_out = 2 * nearest * ceil((r - 1) / capacity)
            return max(sets_out + m.distances[i], m.processing_times[j]) + m.distances[i]

        @b.Constraint(m.jobs)
        def not_before(_: PyomoBlock, j: int) -> Expression:
            return time[j] >= sum(earliest(j, i, r) * m.assignment.x[j, i, r] for i, r in m.trip.starts)
