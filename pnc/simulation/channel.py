"""One seeded chunk of the two-way relay channel."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pnc.algebra.field import Field
from pnc.algebra.gaussian import Complexes
from pnc.coding.mapping import Mapping
from pnc.coding.optimum import optimal


@dataclass(frozen=True)
class Experiment:
    q: complex
    snr_db: tuple[float, ...]
    eta: complex | None
    k_factor: float
    block: int  # symbols that share a pair of channels
    fixed_alpha: complex
    seed: int

    def run(self, chunk: int, blocks: int) -> NDArray[np.int64]:
        """Errors by SNR, mapping (optimal, fixed) and stage (relay, end to end).

        The last axis has the sum over the blocks, and the sum of squares. Every SNR and both
        mappings see the same symbols, channels and noise.
        """
        from pnc.kernel import detect_joint, detect_symbols

        field, count = Field(self.q), blocks * self.block
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(chunk,)))
        channels = self._channels(rng, blocks)
        gains = channels[:, 0] / channels[:, 1] if self.eta is None else [self.eta]
        alphas = np.resize(optimal(field, gains).alpha, blocks).repeat(self.block), self.fixed_alpha
        channels = channels.repeat(self.block, axis=0)
        sent, noise = rng.choice(field.symbols, (count, 2)), _gaussian(rng, (3, count))
        spans, superimposed = field._symbols.spans, (channels * sent).sum(axis=1)
        wanted = [field.reduce(alpha * sent[:, 0] + sent[:, 1]) for alpha in alphas]

        totals = np.zeros((len(self.snr_db), 2, 2, 2), np.int64)
        for at, deviation in enumerate(noise_deviations(field, self.snr_db)):
            received = superimposed + deviation * noise[0]
            detected = detect_joint(received, channels, field.q, field.symbols, spans)
            for kind, alpha in enumerate(alphas):
                coded = field.reduce(alpha * detected[:, 0] + detected[:, 1])
                # Decoding is one to one, so a node errs just where it hears the wrong coded symbol.
                heard = (
                    detect_symbols(coded + deviation * noise[1 + n] / channels[:, n], spans)
                    for n in (0, 1)
                )
                at_ends = sum((symbols != wanted[kind]).astype(int) for symbols in heard)
                for stage, errors in enumerate((coded != wanted[kind], at_ends)):
                    per_block = np.reshape(errors, (blocks, -1)).sum(axis=1)
                    totals[at, kind, stage] = per_block.sum(), per_block @ per_block
        return totals

    def _channels(self, rng: np.random.Generator, blocks: int) -> Complexes:
        """Rows (hA, hB). Fading ones have unit mean power, and a direct path of uniform phase."""
        if self.eta is not None:
            return np.tile([self.eta, 1], (blocks, 1))
        direct = np.sqrt(self.k_factor) * np.exp(2j * np.pi * rng.random((blocks, 2)))
        return (direct + _gaussian(rng, (blocks, 2))) / np.sqrt(self.k_factor + 1)


def noise_deviations(field: Field, snr_db: tuple[float, ...]) -> NDArray[np.float64]:
    """√N0 on the scale of the symbols, which are sent divided by their root mean square."""
    return np.sqrt(np.mean(np.abs(field.symbols) ** 2) / 10 ** (np.array(snr_db) / 10))


def union_bound(mapping: Mapping, eta: complex, snr_db: tuple[float, ...]) -> NDArray[np.float64]:
    """The sum of the chances of taking a joint symbol for each other in another coset."""
    from pnc.kernel import pairwise_error_sum

    field = mapping.field
    differences, counts = np.unique(field.symbols - field.symbols[:, None], return_counts=True)
    residues = mapping.encode(differences, 0), mapping.encode(0, -differences)
    scales = 0.5 / noise_deviations(field, snr_db)
    return pairwise_error_sum(eta, differences, counts / field.order, *residues, scales)


def _gaussian(rng: np.random.Generator, shape: tuple[int, int]) -> Complexes:
    return rng.standard_normal((*shape, 2)).view(complex)[..., 0] / np.sqrt(2)
