"""Giving a square's clusters as few symbols as can be found, none twice in a row or a column."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.int64]

_TENURES = 3, 12, 40  # a short one is quickest, but can go in circles
_PROOF_WORK = 3e8  # clusters times colours times steps


@dataclass
class Clusters:
    """Numbered from the largest. Cluster k lies in lines[bounds[k]:bounds[k + 1]]."""

    of_cell: Table
    lines: NDArray[np.int64]  # rows, and from `size` on columns
    bounds: NDArray[np.int64]
    size: int

    @classmethod
    def of(cls, marks: NDArray[np.int64], size: int) -> Clusters:
        """From any one cell of its cluster, for each cell."""
        counts = np.bincount(marks, minlength=len(marks))
        numbers = np.empty_like(marks)
        numbers[np.argsort(-counts, kind="stable")] = np.arange(len(marks))
        of_cell = numbers[marks]
        rows, columns = np.divmod(np.argsort(of_cell, kind="stable"), size)
        lines = np.column_stack((rows, size + columns)).ravel()
        bounds = np.concatenate(([0], 2 * np.cumsum(np.bincount(of_cell))))
        return cls(of_cell.reshape(size, size), lines, bounds, size)

    def fit(self, table: Table) -> bool:
        """Whether each cluster has one symbol in it."""
        symbols = np.empty(len(self.bounds), table.dtype)
        symbols[self.of_cell] = table
        return bool((symbols[self.of_cell] == table).all())

    def coloured(self, steps: int) -> Table:
        """First greedily; then with one colour less, while searches of that many steps succeed."""
        from pnc.kernel.colours import UNSET, colour_by_search, colour_greedily

        lines, bounds, size = self.lines, self.bounds, self.size
        colours = colour_greedily(lines, bounds, size)
        while (count := int(colours.max())) >= size:
            rarest_first = np.bincount(colours, np.diff(bounds)).argsort(kind="stable")
            for dropped, tenure in zip(rarest_first, _TENURES, strict=False):
                fewer = np.where(colours == dropped, UNSET, colours - (colours > dropped))
                if colour_by_search(lines, bounds, size, fewer, count, steps, tenure):
                    colours = fewer
                    break
            else:
                break
        return _in_order_of_use(colours[self.of_cell])

    def need_more_than(self, count: int) -> bool:
        """True only if that is proved."""
        from pnc.kernel.colours import is_uncolourable

        steps = int(_PROOF_WORK / (len(self.lines) * count))
        return count < self.size or is_uncolourable(
            self.lines, self.bounds, self.size, count, steps
        )


def _in_order_of_use(table: Table) -> Table:
    _, first, which = np.unique(table.ravel(), return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[which].reshape(table.shape)
