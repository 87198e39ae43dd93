"""One pass over all skeletons, layer by layer of jobs delivered, that keeps the most promising in each layer."""

from dataclasses import dataclass

import numpy as np

from ...runtime.budget import Budget
from .dominance import winners
from .estimate import Estimate
from .extension import extend, follow
from .labels import ARC, Arcs, Labels, Rules, blank_labels, open_windows
from .routes import Network, Routes
from .shop import Shop

# Pairs of a label and a plant in one call of a kernel, which cannot see the clock.
BATCH = 6000
# The part of the memory limit that labels and arcs may take.
MEMORY_SHARE = 0.55


@dataclass(frozen=True)
class Sweep:
    """It keeps only arcs with a bound below the cutoff, and only within the arcs of the guide, if there is one."""

    shop: Shop
    rules: Rules
    estimate: Estimate
    guide: Routes | None
    cutoff: float
    budget: Budget

    def run(self, width: int, *, whole: bool = False) -> Network | None:
        """Keep the best `width` arcs into each layer. None if time runs out, or if it must be `whole` and is not."""
        shop, layers = self.shop, {0: blank_labels(self.rules, 1)}
        network = Network({}, {0: 1}, self.cutoff, self.rules.allowance)
        label_bytes = sum(field.nbytes for field in layers[0])
        free = MEMORY_SHARE * self.budget.megabytes * 1e6 - 2 * self.estimate.future.nbytes
        free -= self.guide.bytes if self.guide else 0
        for delivered in range(1, shop.jobs + 1):
            layers.pop(delivered - shop.capacity - 1, None)
            sources = {delivered - done: layers[done] for done in layers if delivered - done in shop.loads(done)}
            if not sources:
                continue
            held = label_bytes * sum(len(labels.clock) for labels in layers.values())
            # A layer is copied while it is made, and must leave something for those after it.
            fitting = (free - held) / (3 * label_bytes + ARC.itemsize * (3 + (shop.jobs - delivered) / 4))
            heap = np.empty(int(max(1, min(width, fitting))), ARC)
            arcs = self._arcs(sources, delivered, heap, whole)
            if arcs is None:
                return None
            if len(arcs) == len(heap):
                network.horizon = min(network.horizon, arcs[0]["bound"])
                network.cramped |= len(heap) < width
            if len(arcs):
                layers[delivered] = self._layer(sources, arcs)
                network.arcs[delivered], network.sizes[delivered] = arcs, len(layers[delivered].clock)
                free -= arcs.nbytes
        return network

    def _arcs(self, sources: dict[int, Labels], delivered: int, heap: Arcs, whole: bool) -> Arcs | None:
        size, batch = 0, 1 + BATCH // self.shop.plants
        for load, labels in sources.items():
            windows = self.guide.windows(delivered, load) if self.guide else open_windows(self.shop.plants)
            for first in range(0, len(labels.clock), batch):
                parents = (first, min(first + batch, len(labels.clock)))
                size = extend(self.rules, self.estimate, windows, labels, parents, load, self.cutoff, heap, size)
                if self.budget.expired or (whole and size == len(heap)):
                    return None
        return heap[:size].copy()

    def _layer(self, sources: dict[int, Labels], arcs: Arcs) -> Labels:
        """The undominated labels that the arcs lead to, most promising first. Their own arcs move to the front."""
        labels = blank_labels(self.rules, len(arcs))
        for load, parents in sources.items():
            follow(self.rules, self.estimate, parents, arcs, np.flatnonzero(arcs["load"] == load), labels)
        winner = winners(labels, len(self.rules.pauses) > 0, self.budget)
        kept = np.flatnonzero(winner == np.arange(len(arcs)))
        kept = kept[np.argsort(arcs["bound"][kept], kind="stable")]
        number = np.empty(len(arcs), np.int32)
        number[kept] = np.arange(len(kept))
        arcs["target"] = number[winner]
        arcs[:] = arcs[np.append(kept, np.flatnonzero(winner != np.arange(len(arcs))))]
        return Labels._make(field[kept] for field in labels)
