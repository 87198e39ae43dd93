"""Worker processes, and the watch over each run's time and memory."""

import json
import math
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psutil

from ..runtime.errors import TripblocksError
from .task import MARKER, Outcome, Task, failure

POLL_SECONDS = 0.1
STARTS_TRIED = 3
LONGEST_START_SECONDS = 600
LOG_BYTES_AT_EACH_END = 500_000
# The interpreter and its libraries, which a solve does not count against its memory limit.
BASE_MEGABYTES = 400
# The solvers' threads are an option of the run; the numerical libraries would each take every core on top of them.
ONE_THREAD_EACH = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Stopped(Exception):
    """The study ended while this run was under way."""


class WorkerPool:
    """Makes runs in reusable processes, as many at once as `cores` has room for. Each run blocks its caller."""

    def __init__(self, cores: int) -> None:
        self._cores = cores
        self._busy = 0
        self._idle: list[_Worker] = []
        self._room = threading.Condition()
        self._turn = threading.Lock()
        self._stopping = threading.Event()

    def run(self, task: Task) -> Outcome:
        with self._cores_for(task):
            for _ in range(STARTS_TRIED):
                with self._worker() as worker:
                    if worker.begin(task):
                        return worker.finish(task)
            raise TripblocksError(f"a worker process cannot start: {worker.log.take().strip()[-2000:]}")

    def close(self) -> None:
        with self._room:
            self._stopping.set()
            while self._idle:
                self._idle.pop().kill()

    @contextmanager
    def _cores_for(self, task: Task) -> Iterator[None]:
        cores = min(task.options["threads"], self._cores)
        with self._turn, self._room:  # in turn, or narrow runs would starve a wide one
            self._room.wait_for(lambda: self._busy + cores <= self._cores)
            self._busy += cores
        try:
            yield
        finally:
            with self._room:
                self._busy -= cores
                self._room.notify_all()

    @contextmanager
    def _worker(self) -> Iterator["_Worker"]:
        with self._room:
            if self._stopping.is_set():
                raise Stopped
            worker = self._idle.pop() if self._idle else _Worker(self._stopping)
        try:
            yield worker
        finally:
            with self._room:
                if worker.reusable and not self._stopping.is_set():
                    self._idle.append(worker)
                else:
                    worker.kill()


class _Log:
    """What a process prints; of a long log, its beginning and its end."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._clear()

    def _clear(self) -> None:
        self._head = bytearray()
        self._tail: deque[int] = deque(maxlen=LOG_BYTES_AT_EACH_END)

    def add(self, text: bytes) -> None:
        with self._lock:
            (self._head if len(self._head) < LOG_BYTES_AT_EACH_END else self._tail).extend(text)

    def take(self) -> str:
        with self._lock:
            cut = b"\n[the middle of this log is left out]\n" if len(self._tail) == LOG_BYTES_AT_EACH_END else b""
            text = self._head + cut + bytes(self._tail)
            self._clear()
        return text.decode(errors="replace")


class _Worker:
    """One process. Its messages share a pipe with all that it prints, so a crash loses none of the log."""

    def __init__(self, stopping: threading.Event) -> None:
        self.log = _Log()
        self.reusable = False
        self._origin: Any = None
        self._stopping = stopping
        self._messages: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        self._process = psutil.Popen(
            [sys.executable, "-P", "-u", "-m", f"{__package__}.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**ONE_THREAD_EACH, **os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # Ctrl-C must not reach a solve, whose early answer would pass for a finished run
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def begin(self, task: Task) -> bool:
        """Hand over the task. False if the process ends before it starts on it, which is no fault of the run."""
        self.reusable = False
        with suppress(OSError):
            self._process.stdin.write(task.encoded())
            self._process.stdin.flush()
        deadline = time.monotonic() + LONGEST_START_SECONDS
        while time.monotonic() < deadline:
            message = self._next_message()
            if "started" in message or "ended" in message:
                self._origin = message.get("started")
                return "started" in message
        return False

    def finish(self, task: Task) -> Outcome:
        started, compiling, peak = time.monotonic(), 0.0, 0.0
        patience = (task.options["time_limit"] if task.options["time_limit"] is not None else math.inf) * 1.05
        most_megabytes = 1.25 * task.options["memory_limit"] + BASE_MEGABYTES
        outcome = None
        while outcome is None:
            message = self._next_message()
            compiling = message.get("compiling", compiling)
            seconds = time.monotonic() - started - compiling
            megabytes = self._megabytes()
            peak = max(peak, megabytes)
            if "outcome" in message:
                outcome = message["outcome"]
                self.reusable = outcome["status"] != "out of memory" and megabytes < most_megabytes / 2
            elif "ended" in message:
                outcome = failure("crashed", self._cause_of_death(), seconds)
            elif megabytes > most_megabytes:
                cause = f"stopped at {megabytes:,.0f} MB, with a memory limit of {task.options['memory_limit']:,.0f} MB"
                outcome = failure("out of memory", cause, seconds)
            elif seconds > patience + task.grace:
                self._log_stack()
                cause = f"stopped after {seconds:.1f} s, with a time limit of {task.options['time_limit']:g} s"
                outcome = failure("hung", cause, seconds)
        if not self.reusable:
            self.kill()
        return {**outcome, "origin": self._origin, "megabytes": round(peak) or None, "log": self.log.take()}

    def kill(self) -> None:
        if self._process.poll() is None:
            with suppress(OSError, psutil.Error):
                if sys.platform == "win32":
                    self._process.kill()
                else:
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()
        self._listener.join(timeout=1)

    def _next_message(self) -> dict[str, Any]:
        if self._stopping.is_set():
            raise Stopped
        try:
            return self._messages.get(timeout=POLL_SECONDS)
        except queue.Empty:
            # A process that the run started may hold the pipe open after the worker's death.
            return {} if self._process.poll() is None or not self._messages.empty() else {"ended": True}

    def _listen(self) -> None:
        with self._process.stdout as pipe:
            for line in pipe:
                printed, marker, message = line.partition(MARKER)
                self.log.add(printed)
                if marker:
                    with suppress(ValueError):  # cut short by the worker's death
                        self._messages.put(json.loads(message))
        self._messages.put({"ended": True})

    def _megabytes(self) -> float:
        try:
            return float(self._process.memory_info().rss / 2**20)
        except psutil.Error:
            return 0.0

    def _log_stack(self) -> None:
        if sys.platform != "win32":
            with suppress(psutil.Error):
                self._process.send_signal(signal.SIGUSR1)
                time.sleep(POLL_SECONDS)

    def _cause_of_death(self) -> str:
        with suppress(psutil.TimeoutExpired):
            self._process.wait(timeout=5)
        code = int(self._process.poll() or 0)
        if code >= 0:
            return f"the worker process ended with exit status {code}"
        hint = "; the system does that when its memory runs out" if code == -9 else ""
        return f"the worker process was killed by signal {-code} ({signal.strsignal(-code)}){hint}"
