"""Running an experiment's chunks until there are enough, and what their counts say."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from concurrent.futures import Executor, Future
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .channel import COUNTS, Experiment

# Symbols per task. A seed's results depend on this, and on nothing about how the tasks are run.
CHUNK = 2**15
_IN_FLIGHT = 512

Floats = NDArray[np.float64]


def counted(
    experiment: Experiment,
    blocks: int,
    enough: float,
    executor: Executor,
    report: Callable[[int], Any],
) -> tuple[Floats, NDArray[np.int64]]:
    """The sums of `Experiment.run`, and the blocks that were run at each SNR.

    An SNR stops with the chunk that brings the adaptive relay to `enough` errors.
    """
    size, levels = CHUNK // experiment.block, len(experiment.snr_db)
    totals = np.zeros((levels, len(COUNTS), 2), object)  # Python's integers do not overflow
    done, going, chunks = np.zeros(levels, np.int64), list(range(levels)), -(-blocks // size)
    waiting: deque[tuple[int, Future[NDArray[np.int64]]]] = deque()
    try:
        for chunk in range(chunks):
            # What is sent far ahead may turn out not to be needed.
            ahead = _IN_FLIGHT if enough == np.inf else min(2 + chunk // 2, _IN_FLIGHT)
            for later in range(chunk + len(waiting), min(chunk + ahead, chunks)):
                count = min(size, blocks - later * size)
                waiting.append((count, executor.submit(experiment.run, later, count, going)))
            count, future = waiting[0]
            totals[going] += future.result()[going].astype(object)
            done[going] += count
            waiting.popleft()
            report(count * experiment.block)
            if not (going := [at for at in going if totals[at, 0, 0] < enough]):
                break
    finally:
        for _, future in waiting:
            future.cancel()
    return totals.astype(float), done


def estimate(
    sums: Floats, blocks: NDArray[np.int64], per_block: int, confidence: float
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
