"""The main loop of ruin and recreate."""

import math

from ....runtime.kernel import bare_helper, bare_kernel
from ...annealing.chance import below, tolerated, uniform
from ..task import TOLERANCE
from .arrays import ABSENT, ANY_DAY, COST, Data, Packed, Plan, Work
from .recreate import drop_losses, recreate
from .routes import keep, recount, refresh, touch, undo
from .ruin import enqueue, invite_unvisited, ruin, withdraw_pending
from .trips import repack

# After each round of iterations, a penalty moves so that its rule is broken in about BREACH_SHARE of them.
ROUND, BREACH_SHARE, ADAPTATION = 50, 0.6, 0.1
# The chances that an iteration keeps all patterns, removes all visits of its customers, or cuts on one day only.
SAME_PATTERNS, ALL_VISITS, ONE_DAY = 0.1, 0.5, 0.3
# The chances that it is bold, has a pioneer, or makes room for unvisited customers far from them.
BOLD, PIONEER, RUIN_ELSEWHERE = 0.15, 0.1, 0.3
NOBODY = 0


@bare_kernel
def anneal(
    data: Data, plan: Plan, work: Work, best: Packed, fresh: bool, rounds: int, temperature: float, cooling: float
) -> None:
    """Ruin and recreate for some rounds, multiplying the temperature by `cooling` after each.

    `best` keeps the cheapest feasible plan, or the nearest to feasible while there is none. If `fresh`, the run
    starts from `best`, which may lack visits or have them off their patterns: the first iteration mends that.
    """
    if fresh:
        _unpack(data, plan, work, best)
    for _ in range(rounds):
        recount(data, plan, work)
        current = math.inf if fresh else _penalised(plan, work)
        for _ in range(ROUND):
            if not fresh:
                keep(plan, work)
            _rebuild(data, plan, work, fresh)
            _record_if_best(data, plan, work, best)
            candidate = _penalised(plan, work)
            if fresh or candidate <= current + tolerated(work.dice, temperature):
                current = candidate
            else:
                undo(data, plan, work)
            fresh = False
            for kind in range(COST + 1, len(plan.totals)):
                work.breaches[kind] += plan.totals[kind] > TOLERANCE
        _adapt_weights(work)
        temperature *= cooling
    keep(plan, work)


@bare_helper
def _rebuild(data: Data, plan: Plan, work: Work, fresh: bool) -> None:
    dice, only_day, pioneer = work.dice, ANY_DAY, NOBODY
    if not fresh:
        seed, kind = 1 + below(dice, len(data.nodes) - 1.0), uniform(dice)
        day = below(dice, float(data.days))
        if data.days > 1 and kind < SAME_PATTERNS:
            only_day = day
        elsewhere = data.selective and uniform(dice) < RUIN_ELSEWHERE
        centre = 1 + below(dice, len(data.nodes) - 1.0) if elsewhere else seed
        ruin(data, plan, work, centre, day if only_day != ANY_DAY or uniform(dice) < ONE_DAY else ANY_DAY)
        if data.days > 1 and kind > 1 - ALL_VISITS:
            withdraw_pending(data, plan, work)
        if data.selective:
            invite_unvisited(data, plan, work, seed)
        if only_day == ANY_DAY:
            enqueue(work, seed)  # on an empty pattern it is in no string
        if uniform(dice) < PIONEER:
            pioneer = seed
    for index in range(work.counters[0].touched):
        refresh(data, plan, work, work.touched[index])
    recreate(data, plan, work, only_day, pioneer, uniform(dice) < BOLD)
    if data.selective:
        drop_losses(data, plan, work)
    if data.trips > 1:
        repack(data, plan, work)


@bare_helper
def _penalised(plan: Plan, work: Work) -> float:
    cost = plan.totals[COST]
    for kind in range(COST + 1, len(plan.totals)):
        if plan.totals[kind] > TOLERANCE:
            cost += work.weights[kind] * plan.totals[kind]
    return float(cost)


@bare_helper
def _adapt_weights(work: Work) -> None:
    """Raise the penalty of a rule that was broken too often in the last round, and lower the others."""
    for kind in range(COST + 1, len(work.weights)):
        excess = work.breaches[kind] / ROUND - BREACH_SHARE
        weight, first = work.weights[kind] * math.exp(ADAPTATION * excess), work.first_weights[kind]
        work.weights[kind] = min(max(weight, 1e-2 * first), 1e6 * first)
        work.breaches[kind] = 0


@bare_helper
def _beats(plan: Plan, work: Work, best: Packed) -> bool:
    breach = best_breach = 0.0
    for kind in range(COST + 1, len(plan.totals)):
        breach += work.first_weights[kind] * (plan.totals[kind] if plan.totals[kind] > TOLERANCE else 0.0)
        best_breach += work.first_weights[kind] * (best.totals[kind] if best.totals[kind] > TOLERANCE else 0.0)
    if breach or best_breach:
        return breach < best_breach * (1 - 1e-9)
    return bool(plan.totals[COST] < best.totals[COST] - 1e-11 * abs(best.totals[COST]))


@bare_helper
def _record_if_best(data: Data, plan: Plan, work: Work, best: Packed) -> None:
    if not _beats(plan, work, best):
        return
    recount(data, plan, work)
    if not _beats(plan, work, best):
        return
    count = 0
    for slot in range(len(plan.routes)):
        best.sizes[slot] = plan.routes[slot].size
        for position in range(1, plan.routes[slot].size + 1):
            best.customers[count] = plan.stops[slot, position]
            count += 1
    for kind in range(len(plan.totals)):
        best.totals[kind] = plan.totals[kind]


@bare_helper
def _unpack(data: Data, plan: Plan, work: Work, packed: Packed) -> None:
    for customer in range(1, len(data.nodes)):
        enqueue(work, customer)
        for day in range(data.days):
            plan.slot_of[day, customer] = ABSENT
    count = 0
    for slot in range(len(plan.routes)):
        route = plan.routes[slot]
        if route.size or packed.sizes[slot]:
            touch(plan, work, slot)
            route.size = packed.sizes[slot]
            for position in range(1, route.size + 1):
                plan.stops[slot, position] = packed.customers[count]
                plan.slot_of[route.day, packed.customers[count]] = slot
                count += 1
            plan.stops[slot, route.size + 1] = 0
