"""Memory for labels, kept between calls and held to a limit."""

import threading
from math import prod
from typing import Any

import numpy as np

from .enumerating import Paths
from .tables import BUCKET, BUCKETS, USED, WORK, Labels, Queue


class TooHard(Exception):
    """Labelling would need more memory or work than it was allowed. It has then proved nothing."""


class Workspace(threading.local):
    """Each thread has its own buffers, of at most `megabytes` in all."""

    def __init__(self, megabytes: float) -> None:
        self.limit = megabytes * 2**20
        self.buffers: dict[str, Any] = {}

    def array(self, name: str, dtype: Any, *shape: int) -> Any:
        """Uninitialised, and valid until the name is asked for again."""
        size, buffer = prod(shape), self.buffers.get(name)
        if buffer is None or len(buffer) < size:
            self.buffers.pop(name, None)
            if sum(each.nbytes for each in self.buffers.values()) + size * np.dtype(dtype).itemsize > self.limit:
                self.buffers.clear()
                raise TooHard
            buffer = self.buffers[name] = np.empty(size, dtype)
        return buffer[:size].reshape(shape)

    def labels(self, side: str, vertices: int, room: int, levels: int, words: int) -> Labels:
        places = vertices * room
        return Labels(
            room=room,
            held=self.array(side + "held", np.int64, vertices),
            cost=self.array(side + "cost", float, places),
            floor=self.array(side + "floor", float, places),
            memory=self.array(side + "memory", np.int64, places),
            level=self.array(side + "level", float, places, levels),
            halves=self.array(side + "halves", np.uint64, places, words),
            parent=self.array(side + "parent", np.int32, places),
            arc=self.array(side + "arc", np.int32, places),
            upto=self.array(side + "upto", np.int32, vertices, BUCKETS),
            least=self.array(side + "least", float, vertices, BUCKETS),
        )

    def queue(self, vertices: int, size: int) -> Queue:
        progress = np.zeros(WORK + 1, np.int64)
        progress[BUCKET] = -1
        return Queue(
            progress=progress,
            cost=self.array("queue cost", float, size),
            parent=self.array("queue parent", np.int32, size),
            arc=self.array("queue arc", np.int32, size),
            link=self.array("queue link", np.int32, size),
            first=self.array("queue first", np.int32, BUCKETS),
            batch=self.array("queue batch", np.int32, size),
            champion_cost=self.array("champion cost", float, vertices, BUCKETS),
            champion_level=self.array("champion level", float, vertices, BUCKETS),
        )

    def paths(self, vertices: int, size: int, levels: int, words: int) -> Paths:
        """A table that holds the empty path."""
        paths = Paths(
            progress=np.zeros(WORK + 1, np.int64),
            vertex=self.array("path vertex", np.int32, size),
            parent=self.array("path parent", np.int32, size),
            arc=self.array("path arc", np.int32, size),
            cost=self.array("path cost", float, size),
            true_cost=self.array("path true cost", float, size),
            level=self.array("path level", float, size, levels),
            halves=self.array("path halves", np.uint64, size, words),
            visited=self.array("path visited", np.uint64, size, vertices // 64 + 1),
            signature=self.array("path signature", np.uint64, size),
            alive=self.array("path alive", np.bool_, size),
            link=self.array("path link", np.int32, size),
            table=self.array("path table", np.int32, size),
        )
        for part in paths[1:-1]:
            part[0] = 0
        paths.table[:], paths.alive[0], paths.progress[USED] = -1, True, 1
        return paths
