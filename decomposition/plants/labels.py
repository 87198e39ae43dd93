"""The skeleton relaxation: its labels, the arcs between them, and the rules that they obey.

A label stands for the first trips of a schedule, without saying which jobs they carry. For each plant i and each
level λ of processing time it holds `room[i, λ]`, the most that the plant's jobs so far can add up to if every time
is cut off at λ. A trip that leaves plant i at time D with c jobs makes that min(room[i, λ] + c λ, D). Any r jobs are
at least as long as the r shortest, so

    Σ_i room[i, λ] ≥ Σ_{j ≤ r} min(p_j, λ)    for every λ,

which gives a trip its earliest departure. It may leave later, to take long jobs and leave the short ones to others.
These are the inequalities P(Σ a_i) ≤ Σ D_i, for one trip of each plant in any subset, all at once.

A label covers a partial schedule if it has the same number of jobs from each plant, enough room, and a clock and a
cost that are no greater. If it does, one of its successors covers the schedule's next trip. That is why no schedule
is lost, and why every estimate that holds for schedules holds for labels.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.arrays import Floats, Ints
from .shop import Shop

# A trip from the label `parent` to the label `target`, which is its own result or one that dominates it. It stands
# for every departure from `departure` to `until`: it pays for the first, and has the room of the last.
ARC = np.dtype(
    [(name, np.int32) for name in ("parent", "target", "twin", "plant", "load")]
    + [(name, np.float64) for name in ("departure", "until", "cost", "bound")],
    align=True,
)
Arcs = NDArray[Any]


class Rules(NamedTuple):
    distances: Floats
    levels: Floats
    demand: Floats
    """By jobs delivered and level, the right-hand side of the inequality above."""
    longest: Floats
    """The work of the a longest jobs, by a."""
    earliest: Floats
    """A lower bound on the time of the r-th delivery, by r."""
    pauses: Floats
    """The only waits allowed; empty if any is."""
    spacing: float
    """Else departures are grouped between the multiples of this."""
    allowance: float
    """From the first departure of a whole group to its last."""


class Labels(NamedTuple):
    clock: Floats
    cost: Floats
    taken: Ints
    room: Floats
    credit: Floats
    """Each plant's term in the estimate."""
    twin: Ints
    """A label of the guiding sweep that covers all that this one does."""


class Windows(NamedTuple):
    """The arcs of one load into one layer of a guiding sweep, sorted by `key` and then by time."""

    key: Floats
    """The parent times the number of plants, plus the plant."""
    first: Floats
    end: Floats
    target: Ints
    future: Floats
    """The least that the deliveries after the target add up to."""


def rules_of(shop: Shop, spacing: float | None) -> Rules:
    """With departures in groups of this spacing, or with a no-wait truck's pauses if it is None."""
    demand = np.cumsum(np.minimum(np.append(0.0, shop.times)[:, None], shop.levels), axis=0)
    longest = np.append(0.0, np.cumsum(shop.times[::-1]))
    common = (shop.distances, shop.levels, demand, longest, shop.earliest)
    if spacing is None:
        return Rules(*common, shop.pauses.lengths, 0.0, 0.0)
    return Rules(*common, np.empty(0), float(spacing), spacing - shop.step)


def blank_labels(rules: Rules, count: int) -> Labels:
    plants = len(rules.distances)
    return Labels(
        clock=np.zeros(count),
        cost=np.zeros(count),
        taken=np.zeros((count, plants), np.int32),
        room=np.zeros((count, plants, len(rules.levels))),
        credit=np.zeros((count, plants)),
        twin=np.zeros(count, np.int32),
    )


def open_windows(plants: int) -> Windows:
    """Without a guide, every label has twin 0, and may leave any plant at any time."""
    never = np.full(plants, np.inf)
    return Windows(np.arange(plants, dtype=float), -never, never, np.zeros(plants, np.int32), -never)
