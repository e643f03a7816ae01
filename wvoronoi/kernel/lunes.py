"""Finding nodes that lie between a chord and its arc.

Arcs do not cross, so their chords can cross or change sides only where some node lies in such a
lune. Rounding is allowed for by thickening each lune by a `blur`.
"""

import math

from .jit import Array, entry
from .tree import advance, items, overlaps

# The remedy: none; merge the node with an end; lead the chord through it; sample the arc beside it.
CLEAR, MERGE_START, MERGE_END, SNAP, REFINE = range(5)


@entry
def intruders(
    nodes: Array,
    alive: Array,
    tree: Array,
    members: Array,
    chords: Array,
    blur: float,
    remedies: Array,
    culprits: Array,
    samples: Array,
) -> None:
    """For each chord that is still CLEAR, look among the tree's `members` for one to remedy."""
    reach = 4 * blur
    for at in range(len(chords)):
        if remedies[at] != CLEAR:
            continue
        start, end, curvature = chords[at].start, chords[at].end, chords[at].curvature
        a, b = nodes[start], nodes[end]
        length = math.sqrt((b - a).real ** 2 + (b - a).imag ** 2)
        if length <= reach:
            remedies[at], culprits[at] = MERGE_START, end
            continue
        # In the chord's own frame it runs from 0 to `length`, and the arc bulges to y > 0.
        ux, uy = (b - a).real / length, (b - a).imag / length
        curvature = min(curvature, 2 / length)
        cosine = math.sqrt(max(1 - (curvature * length / 2) ** 2, 0.0))
        pad = curvature * length * length / (4 + 4 * cosine) + reach
        x0, x1 = min(a.real, b.real) - pad, max(a.real, b.real) + pad
        y0, y1 = min(a.imag, b.imag) - pad, max(a.imag, b.imag) + pad
        off_centre, node = math.inf, 1
        while node:
            near = overlaps(tree, node, x0, y0, x1, y1)
            if near:
                width, height = -tree[node, 2] - tree[node, 0], -tree[node, 3] - tree[node, 1]
                x, y = tree[node, 0] - a.real + width / 2, tree[node, 1] - a.imag + height / 2
                near = abs(x * uy - y * ux) <= pad + (width * abs(uy) + height * abs(ux)) / 2
            for item in items(tree, node, len(members) if near else 0):
                other = members[item]
                offset = nodes[other] - a
                x, y = offset.real * ux + offset.imag * uy, offset.real * uy - offset.imag * ux
                if abs(y) > pad or other in (start, end) or not alive[other]:
                    continue
                if min(x * x, (x - length) ** 2) + y * y <= reach * reach:
                    remedies[at], culprits[at] = MERGE_START if 2 * x < length else MERGE_END, other
                    off_centre = -1.0
                    break
                span = x * (length - x)
                beyond_arc = curvature * (y * y - span) / 2 + y * cosine
                if span > 0 and y >= -blur and beyond_arc <= blur and abs(2 * x - length) < off_centre:
                    off_centre, culprits[at] = abs(2 * x - length), other
                    remedies[at] = SNAP if beyond_arc >= -2 * blur else REFINE
                    y = curvature * span / (cosine + math.sqrt(cosine**2 + curvature**2 * span))
                    samples[at] = a + complex(x * ux + y * uy, x * uy - y * ux)
            node = advance(tree, node, near) if off_centre >= 0 else 0
