"""Exact point location, by branch and bound over a box tree of the sites."""

import math

from wvoronoi.kernel.arithmetic.predicates import ERROR, certain, sign_at, sign_past, value_near
from wvoronoi.kernel.jit import Array, Record, entry, inline
from wvoronoi.kernel.pointers import pointer

from .tree import items


@inline
def _least(tree: Array, node: int, point: Record) -> float:
    """No form under the node is less at the point. Its last columns are the least a and value."""
    dx = max(tree[node, 0] - point.x, point.x + tree[node, 2], point.radius) - point.radius
    dy = max(tree[node, 1] - point.y, point.y + tree[node, 3], point.radius) - point.radius
    return (1 - ERROR) * tree[node, 4] * min(dx * dx + dy * dy, 1e300) + tree[node, 5]


@entry
def nearest(
    forms: Array,
    heap: Array,
    tree: Array,
    priority: Array,
    points: Array,
    curves: Array,
    stack: Array,
    out: Array,
) -> None:
    """The row that is least at each point. The tree is over the rows that have a `priority`.

    Given curves through the points, ties go to the row that is least just along and to the left
    of the curve. Without, they go to the least `priority`.
    """
    table, memory = pointer(forms), pointer(heap)
    for at in range(len(points)):
        point, best, upper, depth = points[at], -1, math.inf, 1
        stack[0] = 1
        while depth:
            depth -= 1
            node = stack[depth]
            if _least(tree, node, point) > upper:
                continue
            if 2 * node < len(tree):
                nearer = 2 * node + (
                    _least(tree, 2 * node + 1, point) < _least(tree, 2 * node, point)
                )
                stack[depth], stack[depth + 1], depth = nearer ^ 1, nearer, depth + 2
            for row in items(tree, node, len(priority)):
                value, error = value_near(table[row], point)
                if value - error > upper:
                    continue
                sign = -1 if best < 0 else sign_at(table, memory, point, row, best)
                if sign == 0 and len(curves):
                    i, j = curves[at].left, curves[at].right
                    sign = sign_past(table, memory, point, i, j, row, best, 1)
                if (sign or certain(priority[row] - priority[best], 0.0)) < 0:
                    best, upper = row, value + error
        out[at] = best
