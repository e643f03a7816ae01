"""One seeded chunk of the two-way relay channel."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pnc.algebra.numbers import Complexes

from .relays import Relay

# What is counted, with the trials that each has in a symbol.
COUNTS = {"ser": 1, "end_to_end": 2, "fixed_ser": 1, "fixed_end_to_end": 2, "point_to_point": 2}


@dataclass(frozen=True)
class Experiment:
    relay: Relay
    snr_db: tuple[float, ...]
    eta: complex | None
    k_factor: float
    block: int  # symbols that share a pair of channels
    seed: int

    def run(self, chunk: int, blocks: int, levels: list[int]) -> NDArray[np.int64]:
        """The COUNTS of errors by SNR, for those `levels`, and 0 for the others.

        The last axis has the sum over the blocks, and the sum of squares. Every SNR and both
        mappings see the same symbols, channels and noise.
        """
        relay, count = self.relay, blocks * self.block
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(chunk,)))
        channels = self._channels(rng, blocks)
        gains = channels[:, 0] / channels[:, 1] if self.eta is None else np.array([self.eta])
        mappings = relay.mappings(gains, np.arange(count) // self.block % len(gains))
        channels = channels.repeat(self.block, axis=0)
        labels, noise = rng.choice(len(relay.points), (count, 2)), _gaussian(rng, (3, count))
        sent, points = relay.symbols(labels), relay.points[labels]
        superimposed, equalised = (channels * points).sum(axis=1), noise[1:].T / channels
        wanted = [relay.encode(mapping, sent) for mapping in mappings]

        totals = np.zeros((len(self.snr_db), len(COUNTS), 2), np.int64)
        for at in levels:
            deviation = self.deviations()[at]
            errors: list[Any] = []
            detected = relay.detect_pairs(superimposed + deviation * noise[0], channels)
            at_ends = np.ascontiguousarray(deviation * equalised)
            for mapping, right in zip(mappings, wanted, strict=True):
                coded = relay.encode(mapping, detected)
                errors += coded != right, relay.end_errors(mapping, sent, right, coded, at_ends)
            errors.append(relay.detect((points + at_ends).ravel()) != sent.ravel())
            for kind, wrong in enumerate(errors):
                per_block = np.reshape(wrong, (blocks, -1)).sum(axis=1)
                totals[at, kind] = per_block.sum(), per_block @ per_block
        return totals

    def deviations(self) -> NDArray[np.float64]:
        """√N0 on the scale of the symbols, which are sent divided by their root mean square."""
        return np.sqrt(np.mean(np.abs(self.relay.points) ** 2) / 10 ** (np.array(self.snr_db) / 10))

    def _channels(self, rng: np.random.Generator, blocks: int) -> Complexes:
        """Rows (hA, hB). Fading ones have unit mean power, and a direct path of uniform phase."""
        if self.eta is not None:
            return np.tile([self.eta, 1], (blocks, 1))
        direct = np.sqrt(self.k_factor) * np.exp(2j * np.pi * rng.random((blocks, 2)))
        return (direct + _gaussian(rng, (blocks, 2))) / np.sqrt(self.k_factor + 1)


def _gaussian(rng: np.random.Generator, shape: tuple[int, int]) -> Complexes:
    return rng.standard_normal((*shape, 2)).view(complex)[..., 0] / np.sqrt(2)
