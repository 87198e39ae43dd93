"""A worker process: it reads tasks from standard input, and answers among its log on standard output."""

import ctypes
import faulthandler
import json
import os
import platform
import queue
import signal
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, BinaryIO

import psutil

from ..runtime.budget import CLOCK
from ..solving.result import versions_in_use
from .attempt import attempt, warm_up
from .task import MARKER, Task

LONGEST_IDLE_SECONDS = 120
HEARTBEAT_SECONDS = 0.25
LIBRARIES = ("pyomo", "gurobipy", "highspy", "pyscipopt", "numba", "numpy", "pyvrp")
PR_SET_PDEATHSIG = 1


class _Line:
    """The worker's ends of the two pipes, kept apart from the standard streams that a user's code may touch."""

    def __init__(self) -> None:
        self.tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
        self.compiled_before = 0.0
        self._out, self._lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
        incoming = os.fdopen(os.dup(0), "rb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        threading.Thread(target=self._listen, args=(incoming,), daemon=True).start()
        threading.Thread(target=self._tell_of_compilation, daemon=True).start()

    def send(self, **message: Any) -> None:
        with self._lock:
            self._out.write(MARKER + json.dumps(message).encode() + b"\n")
            self._out.flush()

    def _listen(self, incoming: BinaryIO) -> None:
        for line in incoming:
            self.tasks.put(Task(**json.loads(line)))
        os._exit(0)  # the study is gone, so nobody would store the run

    def _tell_of_compilation(self) -> None:
        """Compiling kernels is off the time limit's clock, so the watch for a hang must not count it either."""
        told = 0.0
        while True:
            time.sleep(HEARTBEAT_SECONDS)
            if (compiled := _compilation_so_far()) > told + HEARTBEAT_SECONDS / 2:
                self.send(compiling=compiled - self.compiled_before)
                told = compiled


def main() -> None:
    _end_with_parent()
    faulthandler.enable()
    if sys.platform != "win32":
        faulthandler.register(signal.SIGUSR1, all_threads=False)
    line = _Line()
    with suppress(queue.Empty):
        while task := line.tasks.get(timeout=LONGEST_IDLE_SECONDS):
            warm_up(task)
            line.compiled_before = _compilation_so_far()
            line.send(started=_origin())
            line.send(outcome=attempt(task))
    os._exit(0)


def _compilation_so_far() -> float:
    return time.monotonic() - CLOCK.now()


def _end_with_parent() -> None:
    """Unlike the listening thread, this works while a solver holds the interpreter."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


@cache
def _origin() -> dict[str, Any]:
    versions = versions_in_use()
    for library in LIBRARIES:
        with suppress(PackageNotFoundError):
            versions[library] = version(library)
    machine = {
        "host": platform.node(),
        "processor": _processor(),
        "cores": os.cpu_count(),
        "gigabytes": round(psutil.virtual_memory().total / 2**30),
        "system": f"{platform.system()} {platform.release()}",
    }
    return {"machine": machine, "versions": dict(sorted(versions.items()))}


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


if __name__ == "__main__":
    main()
