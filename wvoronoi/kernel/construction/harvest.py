"""What a tile contributes to the whole: the edges inside it, and the ends that lie in it."""

from wvoronoi.kernel.arithmetic.predicates import meet, on_edge, sign_at
from wvoronoi.kernel.jit import Array, Pointer, Record, entry, inner
from wvoronoi.kernel.pointers import pointer
from wvoronoi.kernel.records import ELSEWHERE, NO_END, NORMAL

from .pruning import Box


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


@inner
def _may_be_endless(points: Pointer, edge: Record) -> bool:
    """A curve may go on past a site that only touches it."""
    return (edge.start == NO_END or points[edge.start].slope == 0) and (
        edge.end == NO_END or points[edge.end].slope == 0
    )


@inner
def _emit(edges: Array, count: int, edge: Record, start: int, end: int) -> int:
    out = edges[count]
    out.left, out.right, out.start, out.end = edge.left, edge.right, start, end
    return count + 1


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
        start = end = NO_END
        if edge.start != NO_END and (whole or _holds(table, memory, zero, box, points[edge.start])):
            ends[end_count], start, end_count = points[edge.start], end_count, end_count + 1
        if edge.end != NO_END and (whole or _holds(table, memory, zero, box, points[edge.end])):
            ends[end_count], end, end_count = points[edge.end], end_count, end_count + 1
        is_claimed = not whole and _may_be_endless(pointer(points), edge)
        if is_claimed:
            i, j = edge.left, edge.right
            meet(table, memory, spare, i, j, NORMAL, NORMAL, 1)
            is_claimed = _holds(table, memory, zero, box, spare) and on_edge(
                table, memory, pointer(points), i, j, edge.start, edge.end, spare
            )
        if whole:
            edge_count = _emit(edges, edge_count, edge, start, end)
        if not whole and start != NO_END:
            edge_count = _emit(edges, edge_count, edge, start, ELSEWHERE)
        if not whole and end != NO_END:
            edge_count = _emit(edges, edge_count, edge, ELSEWHERE, end)
        if is_claimed:
            edge_count = _emit(edges, edge_count, edge, ELSEWHERE, ELSEWHERE)
    return edge_count, end_count
