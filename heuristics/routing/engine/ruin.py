"""Remove strings of visits from trips that lie near one another (Christiaens and Vanden Berghe 2020)."""

from ....runtime.kernel import bare_helper
from ...annealing.chance import below, string_start, uniform
from .arrays import ABSENT, ANY_DAY, Data, Plan, Work
from .routes import detach, position_of, touch

LONGEST_STRING = 10.0
MEAN_REMOVED = 12.0
MOST_INVITED = 40.0
# The chances of cutting a trip twice, of sparing a string's middle, and of removing a whole trip.
SECOND_STRING, SPLIT_STRING, WHOLE_TRIP = 0.05, 0.5, 0.02


@bare_helper
def enqueue(work: Work, customer: int) -> None:
    """Have `recreate` look at a customer."""
    if not work.is_pending[customer]:
        work.is_pending[customer] = True
        work.pending[work.counters[0].pending].customer = customer
        work.counters[0].pending += 1


@bare_helper
def ruin(data: Data, plan: Plan, work: Work, seed: int, only_day: int) -> None:
    """Cut strings around the seed and its neighbours, on one day or on any."""
    dice = work.dice
    longest = min(LONGEST_STRING, work.counters[0].mean_size + 1)
    strings = 1 + below(dice, 4 * MEAN_REMOVED / (1 + longest) - 1)
    first_day, days = (below(dice, float(data.days)), data.days) if only_day == ANY_DAY else (only_day, 1)
    for rank in range(data.neighbours.shape[1]):
        customer = data.neighbours[seed, rank]
        for step in range(days):
            day = first_day + step
            slot = plan.slot_of[day if day < data.days else day - data.days, customer]
            if slot == ABSENT or (plan.routes[slot].touched and uniform(dice) >= SECOND_STRING):
                continue
            _cut_string(data, plan, work, slot, customer, longest)
            strings -= 1
            if strings == 0:
                return


@bare_helper
def _cut_string(data: Data, plan: Plan, work: Work, slot: int, customer: int, longest: float) -> None:
    """Remove a stretch of a trip that includes the customer's place, perhaps sparing a part in its middle."""
    dice, size = work.dice, plan.routes[slot].size
    removed, spared = 1 + below(dice, min(float(size), longest)), 0
    if size <= 3 * longest and uniform(dice) < WHOLE_TRIP:
        removed = size
    if 1 < removed < size and uniform(dice) < SPLIT_STRING:
        spared = 1 + below(dice, float(size - removed))
    span = removed + spared
    start = 1 + string_start(dice, position_of(plan, slot, customer) - 1, span, size)
    gap = start + 1 + below(dice, float(removed - 1))
    touch(plan, work, slot)
    for position in range(start + span - 1, start - 1, -1):
        if not gap <= position < gap + spared:
            enqueue(work, plan.stops[slot, position])
            detach(data, plan, slot, position)


@bare_helper
def withdraw_pending(data: Data, plan: Plan, work: Work) -> None:
    """Remove the other visits too of the customers that have a choice of patterns."""
    for index in range(work.counters[0].pending):
        customer = work.pending[index].customer
        node = data.nodes[customer]
        if node.end_pattern - node.first_pattern > 1:
            for day in range(data.days):
                slot = plan.slot_of[day, customer]
                if slot != ABSENT:
                    touch(plan, work, slot)
                    detach(data, plan, slot, position_of(plan, slot, customer))


@bare_helper
def invite_unvisited(data: Data, plan: Plan, work: Work, seed: int) -> None:
    """Add customers without a visit: those around the seed, some near each removed one, and a few from anywhere."""
    dice, near = work.dice, data.neighbours.shape[1]
    removed, around = work.counters[0].pending, 1 + below(dice, min(near, MOST_INVITED))
    for index in range(around + 2 * removed + 4):
        if index < around:
            customer = data.neighbours[seed, index]
        elif index < around + 2 * removed:
            customer = data.neighbours[work.pending[(index - around) // 2].customer, below(dice, min(near, 10.0))]
        else:
            customer = 1 + below(dice, len(data.nodes) - 1.0)
        if plan.slot_of[0, customer] == ABSENT:
            enqueue(work, customer)
