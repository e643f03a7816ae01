"""Finding nodes that lie between a chord and its arc.

Arcs do not cross, so their chords can cross or change sides only where some node lies in such a
lune. Rounding is allowed for by thickening each lune by a `blur`. In degrees an edge is no circle:
it may run on `either_side` of its chord, whose curvature is then only a bound.
"""

import math

from wvoronoi.kernel.jit import Array, Record, entry, inline, inner
from wvoronoi.kernel.queries.tree import advance, items, overlaps
from wvoronoi.kernel.records import record

# The remedy: none; sample the arc beside the node; lead the chord through it; merge it with an end.
CLEAR, REFINE, SNAP, MERGE_START, MERGE_END = range(5)
# (x, y) is the new sample for REFINE. Of several culprits, the one nearest the middle is kept.
FINDING = record("x y off_middle", "chord remedy culprit")

_MERGE = 4  # blurs
_RUN = 8


@inline
def _dot(p: complex, q: complex) -> float:
    return p.real * q.real + p.imag * q.imag


@inner
def _judge(
    a: complex, b: complex, curvature: float, p: complex, blur: float, bend: float, haste: float
) -> tuple[int, float, complex]:
    """The remedy for a node at p, how far it is from the chord's middle, and the arc beside it.

    The arc has this `curvature`, give or take `bend`.
    """
    if min(_dot(p - a, p - a), _dot(p - b, p - b)) <= (_MERGE * blur) ** 2:
        return MERGE_START if abs(p - a) <= abs(p - b) else MERGE_END, -1.0, p
    # In the chord's own frame it runs from 0 to `length`, and the arc bulges to y > 0.
    length = math.sqrt(_dot(b - a, b - a))
    along = (b - a) / length
    x, y = _dot(p - a, along), _dot(p - a, -1j * along)
    span, curvature = x * (length - x), min(curvature, 2 / length)
    cosine = math.sqrt(max(1 - (curvature * length / 2) ** 2, 0.0))
    beyond_arc = curvature * (y * y - span) / 2 + y * cosine
    margin = blur + bend * span / 2
    if not (span > 0 and y >= -margin - haste * curvature * span / 2 and beyond_arc <= margin):
        return CLEAR, math.inf, p
    height = curvature * span / (cosine + math.sqrt(cosine**2 + curvature**2 * span))
    remedy = SNAP if abs(beyond_arc) <= 2 * blur else REFINE
    return remedy, abs(2 * x - length), a + along * complex(x, -height)


@inline
def _note(finding: Record, culprit: int, verdict: tuple[int, float, complex]) -> None:
    if verdict[1] < finding.off_middle:
        finding.remedy, finding.off_middle, finding.culprit = verdict[0], verdict[1], culprit
        finding.x, finding.y = verdict[2].real, verdict[2].imag


@entry
def intruders(
    nodes: Array,
    alive: Array,
    tree: Array,
    members: Array,
    chords: Array,
    blur: float,
    either_side: bool,
    haste: float,
    out: Array,
) -> int:
    """Write a FINDING for each chord that needs a remedy for one of `members`, and count them.

    With `haste`, a lune also reaches that many times its own depth behind its chord. Chords that
    follow one another share a walk of the tree.
    """
    count = first = 0
    reach = _MERGE * blur
    while first < len(chords):
        stop = first + 1
        while stop < min(first + _RUN, len(chords)) and chords[stop].start == chords[stop - 1].end:
            stop += 1
        # Enclose the run's lunes in a box, and in a strip along it.
        origin = nodes[chords[first].start]
        across = 1j * (nodes[chords[stop - 1].end] - origin)
        across = across / math.sqrt(_dot(across, across)) if _dot(across, across) else 1j
        x0, y0, x1, y1 = origin.real, origin.imag, origin.real, origin.imag
        low = high = pad = 0.0
        open_count = stop - first
        for at in range(first, stop):
            chord, finding = chords[at], out[count + at - first]
            a, b = nodes[chord.start], nodes[chord.end]
            x0, y0, x1, y1 = min(x0, b.real), min(y0, b.imag), max(x1, b.real), max(y1, b.imag)
            low, high = min(low, _dot(b - origin, across)), max(high, _dot(b - origin, across))
            pad = max(pad, (1 + haste) * chord.curvature * _dot(b - a, b - a) / 4)
            finding.chord, finding.remedy, finding.off_middle = at, CLEAR, math.inf
            if _dot(b - a, b - a) <= reach * reach:
                _note(finding, chord.end, (MERGE_START, -1.0, a))
                open_count -= 1
        pad += reach
        middle, half = (low + high) / 2, (high - low) / 2 + pad

        node = 1
        while node and open_count:
            near = overlaps(tree, node, x0 - pad, y0 - pad, x1 + pad, y1 + pad)
            if near:
                width, height = -tree[node, 2] - tree[node, 0], -tree[node, 3] - tree[node, 1]
                centre = complex(tree[node, 0], tree[node, 1]) - origin + complex(width, height) / 2
                extent = (width * abs(across.real) + height * abs(across.imag)) / 2
                near = abs(_dot(centre, across) - middle) <= half + extent
            for item in items(tree, node, len(members) if near else 0):
                other = members[item]
                p = nodes[other]
                if abs(_dot(p - origin, across) - middle) > half or not alive[other]:
                    continue
                for at in range(first, stop):
                    chord, finding = chords[at], out[count + at - first]
                    a, b = nodes[chord.start], nodes[chord.end]
                    # A lune lies in the disc that has its chord for a diameter.
                    margin = 2 * reach * (abs((b - a).real) + abs((b - a).imag))
                    is_end = (other == chord.start) | (other == chord.end)
                    if (_dot(p - a, p - b) <= margin) & (not is_end) & (finding.off_middle >= 0):
                        bend = chord.curvature if either_side else 0.0
                        _note(
                            finding,
                            other,
                            _judge(a, b, chord.curvature - bend, p, blur, bend, haste),
                        )
                        open_count -= finding.off_middle < 0
            node = advance(tree, node, near)

        for at in range(count, count + stop - first):
            if out[at].remedy != CLEAR:
                out[count] = out[at]
                count += 1
        first = stop
    return count
