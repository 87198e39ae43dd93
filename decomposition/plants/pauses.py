"""How long a no-wait truck can stay away by running empty."""

import numpy as np

from ...problems.plants.timeline import NOISE
from ...runtime.arrays import Floats
from ...runtime.errors import Refusal

MOST_PAUSES = 500_000


class Pauses:
    """`lengths` holds, in order, every sum of round trips that can be worth running before a loaded trip.

    An empty run that the next loaded trip does not need can follow that trip instead, which delays nothing. So a
    truck that is `late` units too early pauses for less than `late + longest`, and not at all if it is not early.
    """

    def __init__(self, round_trips: Floats, longest_wait: float) -> None:
        self.round_trips = round_trips
        self.longest = float(round_trips.max())
        limit = (longest_wait + self.longest) * (1 + NOISE)
        self._noise = NOISE * limit / 100
        self.lengths = np.zeros(1)
        for shift in np.unique(round_trips[round_trips > 0]).tolist():
            while shift <= limit:
                both = np.sort(np.append(self.lengths, self.lengths[self.lengths <= limit - shift] + shift))
                self.lengths = both[np.append(True, np.diff(both) > self._noise)]
                if len(self.lengths) > MOST_PAUSES:
                    raise Refusal(
                        f"a no-wait truck can fill the time of one load with over {MOST_PAUSES:,} different sums of "
                        "round trips; round the distances to fewer decimals"
                    )
                shift *= 2

    def empty_runs(self, late: float) -> list[int]:
        """The plants to visit for the shortest pause of at least `late`."""
        pause = self.lengths[np.searchsorted(self.lengths, late)]
        plants = []
        while pause > 0:
            rests = pause - self.round_trips
            nearest = self.lengths[np.searchsorted(self.lengths, rests - 4 * self._noise)]
            fits = (nearest <= rests + 4 * self._noise) & (nearest < pause)
            plants.append(int(np.flatnonzero(fits)[-1]))
            pause = nearest[plants[-1]]
        return plants
