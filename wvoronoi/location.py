"""Which site is nearest to a point."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .boxtree import box_tree, spatial_order
from .forms import Forms
from .kernel.bignum import new_heap
from .kernel.nearest import nearest
from .kernel.predicates import ERROR
from .kernel.records import EDGE
from .points import Indices, Records, plain
from .sites import as_points
from .threads import in_slices


class Locator:
    def __init__(self, forms: Forms) -> None:
        self._forms = forms
        self._priority = forms.owners % (forms.count + 1)  # nobody comes last
        a, b, c, d = (np.ascontiguousarray(forms.rows[name]) for name in "abcd")
        # Each form is a‖x − centre‖² + least; one with no centre could be least anywhere.
        with np.errstate(all="ignore"):
            u, v = -b / (2 * a), -c / (2 * a)
            x, y = forms.rows["x"] + u, forms.rows["y"] + v
            drop = np.where((b == 0) & (c == 0), 0, -(b * u + c * v) / 2)
            least = d - drop - 2 * ERROR * (np.abs(d) + drop)
            slack = np.where(drop == 0, 0, ERROR * (np.abs(x) + np.abs(y))) + 1e-300
        placed = np.abs(x) + np.abs(y) < 1e300
        x, y, slack = np.where(placed, x, 0), np.where(placed, y, 0), np.where(placed, slack, np.inf)
        least = np.where(np.isfinite(least), least, -np.inf)
        self._rows = spatial_order(x, y)
        columns = x - slack, y - slack, -x - slack, -y - slack, a, least
        self._tree = box_tree([column[self._rows] for column in columns])

    def nearest(self, points: ArrayLike) -> Indices:
        xy = as_points(points)
        flat = xy.reshape(-1, 2) * self._forms.scale
        found = np.empty(len(flat), np.intp)
        if len(flat):
            order = spatial_order(*flat.T)
            found[order] = self.owners(self._forms.rows, plain(flat[order]), np.empty(0, EDGE))
        return found.reshape(xy.shape[:-1])[()]

    def owners(self, rows: Records, points: Records, curves: Records) -> Indices:
        """Who holds each point; given curves through them, who holds the ground just to the left.

        `rows` are the diagram's forms, followed by any that the points and curves refer to.
        """
        found = np.empty(len(points), np.intp)

        def fill(some: slice) -> None:
            stack = np.empty(64, np.intp)
            tree = self._tree, self._rows, self._priority
            nearest(rows, new_heap(), *tree, points[some], curves[some], stack, found[some])

        in_slices(fill, len(points))
        return self._forms.owners[found]
