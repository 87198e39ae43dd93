"""Solvers swallow an exception in a callback and go on to report a proof. This keeps it, and raises it afterwards."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


class CallbackGuard:
    def __init__(self, stop: Callable[[], object]) -> None:
        self.stop = stop
        self.error: BaseException | None = None

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self.error = self.error or error
            self.stop()

    def raise_kept(self) -> None:
        if self.error is not None:
            raise self.error
