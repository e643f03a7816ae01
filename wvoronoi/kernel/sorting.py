"""Exact order among points: in the plane, to find those that are one, and along a curve."""

from .jit import Array, Pointer, Record, entry, inner
from .pointers import pointer
from .predicates import ahead, order, polish
from .records import NO_END


@inner
def _half(forms: Pointer, heap: Pointer, i: int, j: int, origin: Record, point: Record) -> int:
    """0 in the half turn that begins at the origin, and 1 in the other."""
    step = ahead(forms, heap, i, j, origin, point)
    return int(step < 0 or (step == 0 and order(forms, heap, origin, point) != 0))


@entry
def rank(
    forms: Array,
    heap: Array,
    points: Array,
    members: Array,
    bounds: Array,
    curves: Array,
    distinct: Array,
    ranks: Array,
) -> None:
    """Rank each group of points members[bounds[g]:bounds[g + 1]]. Equal points get equal ranks.

    The order is along curves[g], from its start if that is a circle; with no curves, it is by x
    and y. Ranks begin at bounds[g], so they sort all groups at once. `distinct` is scratch.
    """
    table, memory = pointer(forms), pointer(heap)
    for group in range(len(bounds) - 1):
        first = last = bounds[group]
        for at in range(first, bounds[group + 1]):
            point, low, high, step = points[members[at]], first, last, 1
            while low < high:
                middle = (low + high) // 2
                other = points[members[distinct[middle]]]
                if members[distinct[middle]] == members[at]:
                    step = 0
                elif len(curves):
                    i, j, origin = curves[group].left, curves[group].right, curves[group].start
                    step = 0
                    if origin != NO_END:
                        for way, at_point in ((1, members[at]), (-1, members[distinct[middle]])):
                            if at_point != origin:
                                step += way * _half(
                                    table, memory, i, j, points[origin], points[at_point]
                                )
                    step = step or ahead(table, memory, i, j, other, point)
                else:
                    step = order(table, memory, other, point)
                if step == 0:
                    ranks[at] = -1 - distinct[middle]  # that member's rank, once it is known
                    break
                low, high = (middle + 1, high) if step > 0 else (low, middle)
            if step:
                for slot in range(last, low, -1):
                    distinct[slot] = distinct[slot - 1]
                distinct[low], last = at, last + 1
        for slot in range(first, last):
            ranks[distinct[slot]] = slot
        for at in range(first, bounds[group + 1]):
            if ranks[at] < 0:
                ranks[at] = ranks[-1 - ranks[at]]


@entry
def polish_all(forms: Array, heap: Array, points: Array) -> None:
    for point in points:
        polish(pointer(forms), pointer(heap), point)
