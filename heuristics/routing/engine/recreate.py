"""Give the pending customers their visits back, one by one and each where it costs least."""

import math

from ....runtime.kernel import bare_helper
from ...annealing.chance import below, uniform
from .arrays import ABSENT, ANY_DAY, Data, Plan, Work
from .prices import BLINK, offer_new_trip, offer_place, reward, saving
from .routes import attach, detach, position_of, refresh, touch

NO_PATTERN = -1
# The chances of passing over an optional customer, and of giving the pioneer a trip of its own.
SKIP_OPTIONAL, PIONEER_ALONE = 0.02, 0.5


@bare_helper
def recreate(data: Data, plan: Plan, work: Work, only_day: int, pioneer: int, bold: bool) -> None:
    """With `only_day`, patterns stay as they were. Otherwise each customer takes its cheapest, keeping visits it has.

    The `pioneer` goes first and ignores its own interest: it is visited even at a loss, on a random pattern, and
    perhaps in a new trip. That lets a whole cluster follow it, where none of them would move alone.
    """
    _order_pending(data, work, pioneer)
    for index in range(work.counters[0].pending):
        customer = work.pending[index].customer
        work.is_pending[customer] = False
        node = data.nodes[customer]
        limit, alone = math.inf, customer == pioneer and uniform(work.dice) < PIONEER_ALONE
        if node.optional and customer != pioneer:
            if uniform(work.dice) < SKIP_OPTIONAL:
                continue
            limit = reward(data, plan, work, customer)
        first_day, end_day = (0, data.days) if only_day == ANY_DAY else (only_day, only_day + 1)
        for day in range(first_day, end_day):
            slot = plan.slot_of[day, customer]
            if slot != ABSENT:
                work.offers[day].price = saving(data, plan, work, slot, position_of(plan, slot, customer))
            elif data.open_days[customer, day]:
                work.offers[day].price, work.offers[day].slot = limit, ABSENT
                offer_new_trip(data, plan, work, customer, day, bold)
                if not (alone and work.offers[day].slot != ABSENT):
                    offer_place(data, plan, work, customer, day, bold)
        pattern = _choose_pattern(data, work, customer, customer == pioneer) if only_day == ANY_DAY else NO_PATTERN
        for day in range(first_day, end_day):
            _settle(data, plan, work, customer, day, pattern == NO_PATTERN or data.patterns[pattern, day])
    work.counters[0].pending = 0


@bare_helper
def _settle(data: Data, plan: Plan, work: Work, customer: int, day: int, wanted: bool) -> None:
    """Take the day's offer, or drop the day's visit."""
    present, offer = plan.slot_of[day, customer] != ABSENT, work.offers[day]
    slot = plan.slot_of[day, customer] if present else offer.slot
    if wanted == present or slot == ABSENT:
        return
    touch(plan, work, slot)
    if wanted:
        attach(data, plan, slot, offer.position, customer)
    else:
        detach(data, plan, slot, position_of(plan, slot, customer))
    refresh(data, plan, work, slot)


@bare_helper
def _choose_pattern(data: Data, work: Work, customer: int, at_random: bool) -> int:
    node = data.nodes[customer]
    count = node.end_pattern - node.first_pattern
    first = below(work.dice, float(count))
    best, least = node.first_pattern + first, math.inf
    for step in range(0 if at_random else count):
        pattern = node.first_pattern + (first + step if first + step < count else first + step - count)
        price = 0.0
        for day in range(data.days):
            if data.patterns[pattern, day]:
                price += work.offers[day].price
        if price < least and uniform(work.dice) >= BLINK:
            best, least = pattern, price
    return int(best)


@bare_helper
def _order_pending(data: Data, work: Work, pioneer: int) -> None:
    """Sort by one rule drawn at random. Customers that must be visited come before the others."""
    rule, pending = uniform(work.dice), work.pending
    for index in range(work.counters[0].pending):
        customer = pending[index].customer
        node, noise = data.nodes[customer], uniform(work.dice)
        if rule < 0.35:
            urgency = noise
        elif rule < 0.7 and node.optional:
            urgency = (1 + noise) * node.profit / (node.demand + 1e-9 * data.capacity)
        elif rule < 0.7:
            urgency = (1 + 0.1 * noise) * node.demand
        elif rule < 0.8 and data.timed:
            urgency = 1 / (1e-9 + node.due - node.ready)
        elif rule < 0.92:
            urgency = data.outward[0, customer]
        else:
            urgency = 1 / (1e-9 + data.outward[0, customer])
        key = math.inf if customer == pioneer else -1 / (1e-30 + urgency) if node.optional else urgency
        place = index
        while place and pending[place - 1].key < key:
            pending[place].key, pending[place].customer = pending[place - 1].key, pending[place - 1].customer
            place -= 1
        pending[place].key, pending[place].customer = key, customer


@bare_helper
def drop_losses(data: Data, plan: Plan, work: Work) -> None:
    """In each changed trip, drop the optional visit that loses most, for as long as one loses."""
    for index in range(work.counters[0].touched):
        slot = work.touched[index]
        while True:
            worst, most = 0, 0.0
            for position in range(1, plan.routes[slot].size + 1):
                customer = plan.stops[slot, position]
                if data.nodes[customer].optional:
                    loss = saving(data, plan, work, slot, position) - reward(data, plan, work, customer)
                    if loss > most:
                        worst, most = position, loss
            if not worst:
                break
            detach(data, plan, slot, worst)
            refresh(data, plan, work, slot)
