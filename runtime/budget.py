"""The time, threads, memory and seed that a solve may use, and its Ctrl-C flag."""

import math
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TypeVar

from .errors import OutOfTime

Item = TypeVar("Item")

# A step that takes less than this is finished even after the time limit, so that there is an answer.
QUICK_SECONDS = 0.5


class _Clock:
    """Wall time that stands still while kernels compile, so a first run searches as long as a later one."""

    def __init__(self) -> None:
        self.compilation = 0.0
        self._paused_at: float | None = None

    def now(self) -> float:
        return (self._paused_at or time.monotonic()) - self.compilation

    def pause(self) -> None:
        self._paused_at = time.monotonic()

    def resume(self) -> None:
        self.compilation += time.monotonic() - (self._paused_at or time.monotonic())
        self._paused_at = None


CLOCK = _Clock()


@dataclass(frozen=True)
class Budget:
    """Long loops poll `expired`, and leave their best solution and a valid bound when it turns true.

    Without a time limit `seconds_left` is infinite, so a heuristic needs a stopping rule of its own as well.
    `thorough` is true when the heuristic's answer is the final one, and false when it is only a start.
    """

    deadline: float = math.inf
    threads: int = 1
    seed: int = 0
    megabytes: float = 2000
    thorough: bool = False
    interruption: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.deadline - CLOCK.now())

    @property
    def expired(self) -> bool:
        return self.seconds_left <= 0

    @property
    def interrupted(self) -> bool:
        return self.interruption.is_set()

    def within(self, seconds: float = math.inf, *, share: float = 1.0) -> "Budget":
        """A part of this budget: at most `seconds`, and at most `share` of what is left."""
        return replace(self, deadline=CLOCK.now() + min(seconds, share * self.seconds_left))

    def watching(self, items: Iterable[Item]) -> Iterator[Item]:
        """For a mostly quick loop with no partial result: OutOfTime if it proves slow and the budget has ended."""
        slow_after = CLOCK.now() + QUICK_SECONDS
        for item in items:
            if CLOCK.now() > slow_after and self.expired:
                raise OutOfTime("the time ran out")
            yield item

    def grace(self, seconds: float) -> "Budget":
        """A little time of its own, for the work that turns what was found into an answer."""
        return replace(self, deadline=CLOCK.now() + seconds, interruption=threading.Event())


@contextmanager
def catching_ctrl_c(budget: Budget) -> Iterator[None]:
    """Let a first Ctrl-C end the budget; a second raises KeyboardInterrupt as usual."""
    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if threading.current_thread() is not threading.main_thread() or not usual:
        yield
        return

    def on_signal(*_: object) -> None:
        if budget.interrupted:
            raise KeyboardInterrupt
        budget.interruption.set()

    signal.signal(signal.SIGINT, on_signal)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
