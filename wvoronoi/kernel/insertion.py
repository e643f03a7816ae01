"""The diagram of a tile's candidates, built by inserting them heaviest first.

No earlier form has a greater a, so the newcomer beats each on a disc or a half-plane, and its cell
is convex. Its conflicts are therefore connected, and a search from any one of them finds all.
"""

import math
from typing import NamedTuple

from .cutting import GRAZED, REMOVED, SPLIT, cut
from .jit import Array, Pointer, Record, entry, inner
from .pointers import pointer
from .predicates import ERROR, bounding_disc, difference, gradient, is_curve, shifted, sign_near
from .records import NO_END, record

# The heads of a site's lists, and the last newcomers to take it as a rival and to search its edges.
# Its heirs are the later sites that took ground from it, in order.
SITE = record("", "edge first_heir last_heir rival_of searched_by")
HEIR = record("", "site next")
# A row of three lists: sites to search, the newcomer's rivals, and those that bound its cell.
LISTS = record("", "queue rival bounding")
GONE = -1  # as an edge's cut_by
NIL = -1
_PROBES = 8


class Work(NamedTuple):
    forms: Pointer
    heap: Pointer
    points: Pointer
    edges: Pointer
    cell: Pointer  # the edges of the newcomer's cell against its rivals so far
    sites: Pointer
    heirs: Pointer
    lists: Pointer
    tally: Record


@inner
def _cut_cell(work: Work, first: int, site: int) -> bool:
    """Cut the cell's edges from `first` on by a site, and say whether any changed."""
    tally, cell, changed = work.tally, work.cell, False
    for at in range(tally.cell - 1, first - 1, -1):
        outcome = cut(work.forms, work.heap, work.points, tally, cell[at], site, cell[tally.cell])
        changed |= outcome > GRAZED
        if outcome == SPLIT:
            tally.cell += 1
        elif outcome == REMOVED:
            tally.cell -= 1
            cell[at] = cell[tally.cell]
    return changed


@inner
def _add_rival(work: Work, k: int, rival: int) -> None:
    """Shrink the cell of k to where it beats this rival too."""
    tally, cell, count = work.tally, work.cell, work.tally.cell
    if work.sites[rival].rival_of == k or (tally.rivals and not count) or not tally.room:
        return
    work.sites[rival].rival_of = k
    work.lists[tally.rivals].rival = rival
    tally.rivals += 1
    for at in range(count):
        work.lists[at].bounding = cell[at].right
    # A line can bound the plane, a half-plane or a strip without meeting any edge of it.
    unbounded = count == 0 or cell[0].start == cell[0].end == NO_END
    if (_cut_cell(work, 0, rival) or unbounded) and is_curve(work.forms, work.heap, k, rival):
        new = tally.cell
        cell[new].left, cell[new].right, cell[new].start, cell[new].end = k, rival, NO_END, NO_END
        tally.cell += 1
        for at in range(count - 1, -1, -1):
            _cut_cell(work, new, work.lists[at].bounding)


@inner
def _link(work: Work, k: int) -> None:
    """Enter the edge that stands just past the last into its two sites' lists."""
    at = work.tally.edges
    edge = work.edges[at]
    left, right = work.sites[edge.left], work.sites[edge.right]
    edge.next_left, edge.next_right, edge.cut_by = left.edge, right.edge, k
    edge.x, edge.y, edge.radius = bounding_disc(work.forms, work.points, edge)
    left.edge = right.edge = at
    work.tally.edges += 1


@inner
def _enqueue(work: Work, k: int, site: int) -> None:
    if work.sites[site].searched_by != k:
        work.sites[site].searched_by = k
        work.lists[work.tally.queue].queue = site
        work.tally.queue += 1


@inner
def _search(work: Work, k: int, site: int) -> bool:
    """Cut a site's edges by k, queue the sites across those that change, and say if any did."""
    forms, edges, tally = work.forms, work.edges, work.tally
    h = difference(forms, k, site)
    previous, at, changed = NIL, work.sites[site].edge, False
    while at != NIL:
        edge = edges[at]
        following = edge.next_left if edge.left == site else edge.next_right
        if edge.cut_by != GONE:
            previous = at
        elif previous == NIL:
            work.sites[site].edge = following
        elif edges[previous].left == site:
            edges[previous].next_left = following
        else:
            edges[previous].next_right = following
        at = following
        tally.steps += 1
        if edge.cut_by == GONE or edge.cut_by == k or sign_near(h, edge.x, edge.y, edge.radius) > 0:
            continue
        outcome = cut(forms, work.heap, work.points, tally, edge, k, edges[tally.edges])
        edge.cut_by = GONE if outcome == REMOVED else k
        other = edge.left + edge.right - site
        if outcome == GRAZED:
            _add_rival(work, k, other)
        elif outcome > GRAZED:
            changed = True
            _enqueue(work, k, other)
            if outcome != REMOVED:
                edge.x, edge.y, edge.radius = bounding_disc(forms, work.points, edge)
            if outcome == SPLIT:
                _link(work, k)
    return changed


@inner
def _owner(work: Work, k: int, x: float, y: float) -> tuple[int, bool]:
    """Who holds (x, y), found by following heirs; and whether k surely takes it from them."""
    _, _, least, _, size = shifted(work.forms[0], x, y)
    owner, sure, at = 0, True, work.sites[0].first_heir
    while at != NIL:
        heir = work.heirs[at].site
        _, _, value, _, heir_size = shifted(work.forms[heir], x, y)
        sure &= abs(value - least) > ERROR * (size + heir_size)
        at = work.heirs[at].next
        if value < least:
            owner, least, size, at = heir, value, heir_size, work.sites[heir].first_heir
        work.tally.steps += 1
    _, _, value, _, own_size = shifted(work.forms[k], x, y)
    return owner, sure and least - value > ERROR * (size + own_size)


@inner
def _inner_point(work: Work, x: float, y: float) -> tuple[float, float]:
    """A guess at a point of the cell so far, given a point that is not in it."""
    total_x = total_y = count = 0.0
    for at in range(work.tally.cell):
        edge = work.cell[at]
        for end in (edge.start, edge.end):
            if end != NO_END:
                total_x, total_y = total_x + work.points[end].x, total_y + work.points[end].y
                count += 1
        g = difference(work.forms, edge.left, edge.right)
        gx, gy, _ = gradient(g, x, y, 0.0)
        excess = max(g.b * (x - g.x) + g.c * (y - g.y) + g.d, 0.0)
        step = 0.5 / g.a if g.a else 1.000001 * excess / (gx * gx + gy * gy)
        x, y = x - step * gx, y - step * gy
    return (total_x / count, total_y / count) if count else (x, y)


@inner
def _find_cell(work: Work, k: int) -> None:
    """Make the cell of k, and cut away the edges that it covers.

    A weighted site holds its own place, so one probe settles it. Other cells can lie anywhere or
    be empty: more probes close in on them, and as a last resort every site is searched.
    """
    tally, form = work.tally, work.forms[k]
    tally.cell = tally.queue = tally.rivals = searched = 0
    x, y = form.x - form.b / (2 * form.a), form.y - form.c / (2 * form.a)
    for probe in range(_PROBES + 1):
        if not math.isfinite(x + y):
            x, y = form.x, form.y
        owner, found = _owner(work, k, x, y)
        _enqueue(work, k, owner)
        for site in range(k if probe == _PROBES else 0):
            _enqueue(work, k, site)
        while searched < tally.queue:
            site = work.lists[searched].queue
            searched += 1
            _add_rival(work, k, site)
            if tally.cell == 0:
                return
            found |= _search(work, k, site)
        if found:
            return
        x, y = _inner_point(work, x, y)


@inner
def _commit(work: Work, k: int) -> None:
    tally = work.tally
    if max(tally.edges + tally.cell, tally.heirs + tally.rivals) > tally.room:
        tally.room = 0
        return
    for at in range(tally.cell):
        work.edges[tally.edges] = work.cell[at]
        _link(work, k)
    for at in range(tally.rivals if tally.cell else 0):
        rival = work.sites[work.lists[at].rival]
        work.heirs[tally.heirs].site, work.heirs[tally.heirs].next = k, NIL
        if rival.first_heir == NIL:
            rival.first_heir = tally.heirs
        else:
            work.heirs[rival.last_heir].next = tally.heirs
        rival.last_heir = tally.heirs
        tally.heirs += 1


@entry
def insert_all(
    forms: Array,
    heap: Array,
    points: Array,
    edges: Array,
    cell: Array,
    sites: Array,
    heirs: Array,
    lists: Array,
    tallies: Array,
    max_steps: float,
) -> bool:
    """Fill `edges` with the diagram of the sites, unless that takes too much room or work."""
    tally = tallies[0]
    work = Work(
        pointer(forms),
        pointer(heap),
        pointer(points),
        pointer(edges),
        pointer(cell),
        pointer(sites),
        pointer(heirs),
        pointer(lists),
        tally,
    )
    for k in range(1, len(sites)):
        _find_cell(work, k)
        _commit(work, k)
        if tally.room == 0 or tally.steps > max_steps:
            return False
    return True
