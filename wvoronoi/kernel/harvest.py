"""What a tile contributes to the whole: the edges inside it, and the ends that lie in it."""

from .jit import Array, Pointer, Record, entry, inner
from .pointers import pointer
from .predicates import meet, on_edge, sign_at
from .pruning import Box
from .records import ELSEWHERE, NO_END, NORMAL


@inner
def _holds(forms: Pointer, heap: Pointer, zero: int, box: Box, point: Record) -> bool:
    """Whether the point lies in the box, which has its lower sides but not its upper ones.

    The rows after `zero` are x − xmin, y − ymin, x − xmax and y − ymax.
    """
    for side in range(4):
        finite = box[side] - box[side] == 0
        if finite and (sign_at(forms, heap, point, zero + 1 + side, zero) >= 0) != (side < 2):
            return False
    return True


@entry
def harvest(
    forms: Array, heap: Array, points: Array, live: Array, box: Box, edges: Array, ends: Array
) -> tuple[int, int]:
    """Copy to `edges` and `ends`, and count them.

    An edge that may leave the box could be cut outside it, so only its ends are known: each
    becomes a record with its other end ELSEWHERE. A curve that may have no ends at all is claimed,
    with both ELSEWHERE, by the one tile that holds its NORMAL point.
    """
    table, memory, zero = pointer(forms), pointer(heap), len(forms) - 5
    spare = points[len(points) - 1]
    edge_count = end_count = 0
    for edge in live:
        x, y, radius = edge.x, edge.y, edge.radius
        beside = x + radius < box[0] or y + radius < box[1]
        if edge.gone or beside or x - radius > box[2] or y - radius > box[3]:
            continue
        whole = box[0] < x - radius and x + radius < box[2]
        whole = whole and box[1] < y - radius and y + radius < box[3]
        i, j, endless = edge.left, edge.right, not whole
        for side, end in enumerate((edge.start, edge.end)):
            kept = NO_END
            if end != NO_END:
                # A curve may go on past a site that only touches it.
                endless &= points[end].slope == 0
                if whole or _holds(table, memory, zero, box, points[end]):
                    kept, ends[end_count] = end_count, points[end]
                    end_count += 1
            if whole or kept != NO_END:
                out = edges[edge_count - (whole and side == 1)]
                if not whole or side == 0:
                    out.left, out.right, out.start, out.end = i, j, ELSEWHERE, ELSEWHERE
                    edge_count += 1
                if side:
                    out.end = kept
                else:
                    out.start = kept
        if endless:
            meet(table, memory, spare, i, j, NORMAL, NORMAL, 1)
            if _holds(table, memory, zero, box, spare) and on_edge(
                table, memory, pointer(points), i, j, edge.start, edge.end, spare
            ):
                out = edges[edge_count]
                out.left, out.right, out.start, out.end = i, j, ELSEWHERE, ELSEWHERE
                edge_count += 1
    return edge_count, end_count
