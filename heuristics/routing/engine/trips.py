"""Move whole trips between vehicles, to fill shifts and to free vehicles."""

from ....runtime.kernel import bare_helper
from ...annealing.chance import below
from .arrays import ABSENT, Data, Plan, Work
from .prices import overrun_price
from .routes import refresh, touch

VEHICLES_TRIED = 48
FULLNESS_BONUS = 0.1


@bare_helper
def repack(data: Data, plan: Plan, work: Work) -> None:
    """Swap each changed trip with the trip, or the free slot, of another vehicle that gains most."""
    for index in range(work.counters[0].touched):
        slot = work.touched[index]
        other = _best_swap(data, plan, work, slot) if plan.routes[slot].size else ABSENT
        if other != ABSENT:
            _swap(data, plan, work, slot, other)


@bare_helper
def _vehicle_price(data: Data, work: Work, busy: float, trips: int) -> float:
    """A full vehicle and a nearly empty one count as cheaper than two half full, being nearer to saving one."""
    if trips == 0:
        return 0.0
    fullness = min(busy / data.shift, 1.0) * 0.9 + 0.1 * trips / data.trips
    return data.fixed_cost * (1 - FULLNESS_BONUS * fullness * fullness) + overrun_price(data, work, 0.0, busy)


@bare_helper
def _best_swap(data: Data, plan: Plan, work: Work, slot: int) -> int:
    route = plan.routes[slot]
    own = plan.vehicles[route.vehicle]
    own_price = _vehicle_price(data, work, own.work, own.trips)
    count = min(plan.vehicles_used[route.day] + 1, data.fleet)
    turn = below(work.dice, float(count))
    best, most = ABSENT, 1e-9 * own_price
    for _ in range(min(count, VEHICLES_TRIED)):
        turn = turn + 1 if turn + 1 < count else 0
        number = route.day * data.fleet + turn
        if number == route.vehicle:
            continue
        host = plan.vehicles[number]
        before = own_price + _vehicle_price(data, work, host.work, host.trips)
        for other in range(number * data.trips, (number + 1) * data.trips):
            moved, free = route.work - plan.routes[other].work, int(plan.routes[other].size == 0)
            gain = before - _vehicle_price(data, work, own.work - moved, own.trips - free)
            gain -= _vehicle_price(data, work, host.work + moved, host.trips + free)
            if gain > most:
                best, most = other, gain
    return best


@bare_helper
def _swap(data: Data, plan: Plan, work: Work, one: int, other: int) -> None:
    stops, first, second = plan.stops, plan.routes[one], plan.routes[other]
    for slot in (one, other):
        touch(plan, work, slot)
    for position in range(1, max(first.size, second.size) + 2):
        stops[one, position], stops[other, position] = stops[other, position], stops[one, position]
    first.size, second.size = second.size, first.size
    for slot in (one, other):
        for position in range(1, plan.routes[slot].size + 1):
            plan.slot_of[first.day, stops[slot, position]] = slot
        refresh(data, plan, work, slot)
