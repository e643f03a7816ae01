"""Symbol error rates by Monte Carlo."""

from __future__ import annotations

import operator
from collections import deque
from collections.abc import Generator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, nullcontext
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pnc.algebra.field import Field, Prime
from pnc.algebra.gaussian import complexes
from pnc.coding.mapping import Mapping
from pnc.coding.optimum import optimal
from wvoronoi import thread_count

from .channel import Experiment, union_bound

MAX_SIMULATED_ORDER = 2500
MAX_SNRS = 1000
# Symbols per task. A seed's results depend on this, and on nothing about how the tasks are run.
CHUNK = 2**15
_IN_FLIGHT = 512

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class ErrorRates:
    """One mapping's symbol error rates, by SNR. Intervals are rows (low, high)."""

    ser: Floats  # of the network-coded symbol at the relay
    intervals: Floats
    end_to_end: Floats  # after the broadcast, averaged over the two directions
    end_to_end_intervals: Floats
    union_bound: Floats | None  # on `ser`, for a fixed gain


@dataclass(frozen=True, eq=False)
class Simulation(ErrorRates):
    """The optimal mapping's rates, with the fixed mapping's in `fixed`."""

    fixed: ErrorRates
    field: Field
    eta: complex | None
    k_factor: float
    fixed_alpha: complex
    snr_db: Floats
    symbols: int
    seed: int


def simulate(
    q: Prime,
    snr_db: ArrayLike,
    *,
    eta: complex | str | None = None,
    symbols: int = 100_000,
    seed: int | np.random.Generator | None = None,
    executor: Executor | None = None,
    fixed_alpha: complex | str = 1,
    k_factor: float = 0.0,
    block: int = 10,
    confidence: float = 0.95,
    progress: bool = False,
) -> Simulation:
    """Simulate the two-way relay channel, with the optimal mapping and with (fixed_alpha, 1).

    Symbols have unit power and SNR = P/N0. The channels are hA = `eta` and hB = 1; or without
    `eta`, they fade independently every `block` symbols: Rician with this `k_factor`, Rayleigh at
    0. The relay detects the nearest joint symbol, maps it, and broadcasts it with power P over the
    same channels. `symbols` is rounded up to whole blocks.

    A seed gives the same result on any `executor`; the default obeys WVORONOI_THREADS.
    `progress` shows a bar if stderr is a terminal.

    >>> result = simulate(3, [10, 20], eta="1+i", symbols=20_000, seed=1)
    >>> bool(result.ser[1] < result.fixed.ser[1])
    True
    """
    from tqdm import tqdm

    fixed = Mapping(Field(q), fixed_alpha)
    if isinstance(seed, np.random.Generator) or seed is None:
        seed = int(np.random.default_rng(seed).integers(2**63))
    symbols, block = _count(symbols, "symbols", 10**15), _count(block, "block", CHUNK)
    if not 0 < confidence < 1:
        raise ValueError(f"confidence must lie between 0 and 1, not {confidence}")
    experiment = _experiment(fixed, snr_db, eta, k_factor, block, seed)
    blocks = -(-symbols // experiment.block)

    totals = np.zeros(
        (len(experiment.snr_db), 2, 2, 2), object
    )  # Python's integers do not overflow
    pool = nullcontext(executor) if executor else ThreadPoolExecutor(thread_count())
    bar = tqdm(
        total=blocks * experiment.block,
        unit=" symbols",
        unit_scale=True,
        leave=False,
        disable=None if progress else True,
    )
    with pool as workers, bar, closing(_chunks(experiment, blocks, workers)) as chunks:
        for done, errors in chunks:
            totals += errors.astype(object)
            bar.update(done * experiment.block)

    def rates(kind: int) -> ErrorRates:
        bound = None
        if (gain := experiment.eta) is not None:
            mapping = fixed if kind else Mapping(fixed.field, optimal(fixed.field, gain).alpha)
            bound = union_bound(mapping, gain, experiment.snr_db)
        relay, ends = (
            _estimate(
                totals[:, kind, stage].astype(float),
                blocks,
                (1 + stage) * experiment.block,
                confidence,
            )
            for stage in (0, 1)
        )
        return ErrorRates(*relay, *ends, bound)

    return Simulation(
        **vars(rates(0)),
        fixed=rates(1),
        field=fixed.field,
        eta=experiment.eta,
        k_factor=k_factor,
        fixed_alpha=fixed.alpha,
        snr_db=np.array(experiment.snr_db),
        symbols=blocks * experiment.block,
        seed=experiment.seed,
    )


def _count(value: float, name: str, most: int) -> int:
    if not (1 <= value <= most and value == int(value)):
        raise ValueError(f"{name} must be a whole number from 1 to {most:,}, not {value}")
    return int(value)


def _experiment(
    fixed: Mapping,
    snr_db: ArrayLike,
    eta: complex | str | None,
    k_factor: float,
    block: int,
    seed: int,
) -> Experiment:
    levels = np.atleast_1d(np.asarray(snr_db, float))
    if fixed.field.order > MAX_SIMULATED_ORDER:
        raise ValueError(
            f"simulation stops at order {MAX_SIMULATED_ORDER:,}, and this is {fixed.field.order:,}"
        )
    if levels.ndim != 1 or not 1 <= len(levels) <= MAX_SNRS or not (np.abs(levels) <= 200).all():
        raise ValueError(f"snr_db must be 1 to {MAX_SNRS} numbers between -200 and 200")
    if not 0 <= k_factor < np.inf:
        raise ValueError(f"k_factor must be finite and at least 0, not {k_factor}")
    if operator.index(seed) < 0:
        raise ValueError(f"seed must not be negative, as {seed} is")
    gain = None
    if eta is not None:
        if np.ndim(eta) or not 1e-9 <= abs(gain := complex(complexes(eta, "eta"))) <= 1e9:
            raise ValueError(f"eta must be one gain, from 1e-9 to 1e9 in size, not {eta}")
        if k_factor:
            raise ValueError("k_factor is for fading, and eta fixes the gain: give only one")
        block = 1
    return Experiment(
        fixed.field.q, tuple(levels.tolist()), gain, k_factor, block, fixed.alpha, int(seed)
    )


def _chunks(
    experiment: Experiment, blocks: int, executor: Executor
) -> Generator[tuple[int, NDArray[np.int64]], None, None]:
    """Each chunk's blocks and errors. Only so many wait at once, whatever the total."""
    size = CHUNK // experiment.block
    waiting: deque[tuple[int, Future[NDArray[np.int64]]]] = deque()
    try:
        for chunk, first in enumerate(range(0, blocks, size)):
            count = min(size, blocks - first)
            waiting.append((count, executor.submit(experiment.run, chunk, count)))
            while len(waiting) > (_IN_FLIGHT if first + size < blocks else 0):
                yield waiting[0][0], waiting[0][1].result()
                waiting.popleft()
    finally:
        for _, future in waiting:
            future.cancel()


def _estimate(
    sums: Floats, blocks: int, per_block: int, confidence: float
) -> tuple[Floats, Floats]:
    """Rates and Wilson intervals. Errors in a block go together, so they count for fewer trials."""
    rate = sums[:, 0] / (blocks * per_block)
    # A run that meets few deep fades underrates how errors bunch, so one failed block is assumed.
    mean, square = (sums / (per_block, per_block**2) + 1).T / (blocks + 2)
    trials = blocks * np.clip(mean * (1 - mean) / (square - mean**2), 1, per_block)
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    centre = rate + z * z / (2 * trials)
    half = z * np.sqrt(rate * (1 - rate) / trials + z * z / (4 * trials**2))
    low, high = (centre - half) / (1 + z * z / trials), (centre + half) / (1 + z * z / trials)
    return rate, np.column_stack((np.clip(low, 0, rate), np.clip(high, rate, 1)))
