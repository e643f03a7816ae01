"""The topology of a small diagram by brute force, in Python's exact numbers.

It shares no method with the engine: every curve between two forms is tried against every rival.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from itertools import combinations, count
from math import isqrt, lcm

WIDE = Context(prec=40, Emax=10**6, Emin=-(10**6))


def sign(x):
    return (x > 0) - (x < 0)


def weighted_forms(points, weights, max_distance=None):
    """A limit on distance is the form of site -1."""
    forms = {}
    for i, ((x, y), w) in enumerate(zip(points, weights, strict=True)):
        x, y, w = Fraction(x), Fraction(y), Fraction(w)
        if w:
            forms[i] = tuple(c / w**2 for c in (1, -2 * x, -2 * y, x * x + y * y))
    if max_distance is not None:
        forms[-1] = (0, 0, 0, Fraction(max_distance) ** 2)
    return forms


def power_forms(points, weights):
    forms = weighted_forms(points, [1] * len(points))
    return {i: (*f[:3], f[3] - Fraction(weights[i])) for i, f in forms.items()}


def value(form, x, y):
    x, y = Fraction(x), Fraction(y)
    return form[0] * (x * x + y * y) + form[1] * x + form[2] * y + form[3]


def whole(form):
    scale = lcm(*(Fraction(c).denominator for c in form))
    return tuple(int(c * scale) for c in form)


def minus(f, g):
    return whole([a - b for a, b in zip(f, g, strict=True)])


@dataclass(frozen=True)
class Point:
    """((x, y) + (u, v)√d) / t, with t > 0."""

    x: int
    y: int
    u: int
    v: int
    d: int
    t: int

    def sign_of(self, form):
        a, b, c, e = form
        x, y, u, v, d, t = self.x, self.y, self.u, self.v, self.d, self.t
        plain = a * (x * x + y * y + (u * u + v * v) * d) + t * (b * x + c * y + e * t)
        surd = (2 * a * (x * u + y * v) + t * (b * u + c * v)) * sign(d)
        if sign(plain) * sign(surd) >= 0:
            return sign(plain + surd)
        return sign(plain) * sign(plain * plain - surd * surd * d)

    def key(self):
        """The same for equal points, however they are written."""
        root = isqrt(self.d)
        pairs = (self.x, self.u), (self.y, self.v)
        if root * root == self.d:
            return tuple((Fraction(p + q * root, self.t), 0) for p, q in pairs)
        return tuple(
            (Fraction(p, self.t), Fraction(q * abs(q) * self.d, self.t**2)) for p, q in pairs
        )

    def rounded(self):
        def coordinate(p, q):
            surd = WIDE.multiply(Decimal(q), WIDE.sqrt(Decimal(self.d)))
            if sign(p) * sign(q) < 0:
                top = WIDE.divide(Decimal(p * p - q * q * self.d), WIDE.subtract(Decimal(p), surd))
            else:
                top = WIDE.add(Decimal(p), surd)
            return float(WIDE.divide(top, Decimal(self.t)))

        return coordinate(self.x, self.u), coordinate(self.y, self.v)


def common_points(g, h):
    if g[0] == 0:
        g, h = h, g
    _, b, c, e = [g[0] * q - h[0] * p for p, q in zip(g, h, strict=True)] if g[0] else h
    n = b * b + c * c
    if n == 0:
        return []
    # Put (−e(b, c) + s(−c, b)) / n into g, and solve for s.
    second, first = g[0], g[2] * b - g[1] * c
    constant = g[0] * e * e - e * (g[1] * b + g[2] * c) + g[3] * n
    if second == 0:
        top, under, d = -constant, first, 0
    else:
        top, under, d = -first, 2 * second, first * first - 4 * second * constant
    if under == 0 or d < 0:
        return []
    top, under = top * sign(under), abs(under)
    x, y = -e * b * under - c * top, -e * c * under + b * top
    return [Point(x, y, -c * way, b * way, d, n * under) for way in ((1, -1) if d else (0,))]


def sign_onwards(point, g, h, way):
    """The sign of h just along g from the point, by its Taylor series."""
    slope = (
        0,
        2 * (g[0] * h[2] - h[0] * g[2]),
        2 * (h[0] * g[1] - g[0] * h[1]),
        g[1] * h[2] - g[2] * h[1],
    )
    # Along g the second derivative is a multiple of h.a‖∇g‖² − g.a ∇g·∇h.
    b, c = h[0] * g[1] - g[0] * h[1], h[0] * g[2] - g[0] * h[2]
    bend = (0, 2 * g[0] * b, 2 * g[0] * c, g[1] * b + g[2] * c)
    return point.sign_of(h) or way * point.sign_of(slope) or point.sign_of(bend)


def multiple(g, h):
    """h / g if that is a constant, or else None."""
    if any(g[p] * h[q] != g[q] * h[p] for p, q in combinations(range(4), 2)):
        return None
    return next(Fraction(q, p) for p, q in zip(g, h, strict=True) if p)


def free_point(g, rivals):
    """A point of g at which no rival is 0."""
    for step in count(1):
        line = (
            (0, 2 * g[0] * step, 2 * g[0], g[1] * step + g[2]) if g[0] else (0, -g[2], g[1], step)
        )
        for point in common_points(g, line):
            if all(point.sign_of(h) for h in rivals):
                return point


@dataclass
class Truth:
    vertices: list  # (x, y)
    edge_counts: Counter  # by pair of sites; meaningful only without a clip
    rook: set
    queen: set


def solve(forms, corners=()):
    """`forms` by site; `corners` of a convex clip, counterclockwise."""
    corners = [tuple(map(Fraction, corner)) for corner in corners]
    sides = [
        whole((0, y0 - y1, x1 - x0, x0 * y1 - x1 * y0))
        for (x0, y0), (x1, y1) in zip(corners, corners[1:] + corners[:1], strict=True)
        if (x0, y0) != (x1, y1)
    ]
    forms = {i: f for i, f in forms.items() if i == next(j for j in forms if forms[j] == f)}
    gap = {(i, j): minus(forms[i], forms[j]) for i in forms for j in forms if i != j}
    germs, places, ends, rook = defaultdict(list), {}, Counter(), set()
    for i, j in combinations(sorted(forms), 2):
        g = gap[i, j]
        if g[1] ** 2 + g[2] ** 2 <= 4 * g[0] * g[3] or any(multiple(g, h) for h in sides):
            continue
        others = [k for k in forms if k not in (i, j)]
        along = [k for k in others if multiple(g, gap[k, i])]
        if any(not multiple(g, gap[k, i]) < 0 < multiple(g, gap[k, j]) for k in along):
            continue
        rivals = [gap[k, i] for k in others if k not in along] + sides
        seen = set()
        for point in (p for h in rivals for p in common_points(g, h)):
            if all(point.sign_of(h) >= 0 for h in rivals) and (key := point.key()) not in seen:
                seen.add(key)
                places[key] = point
                for way in (1, -1):
                    if all(sign_onwards(point, g, h, way) > 0 for h in rivals):
                        germs[key].append((i, j))
                        rook.add((i, j))
        point = free_point(g, rivals)
        if all(point.sign_of(h) > 0 for h in rivals):
            rook.add((i, j))
        for way in (1, -1) if g[0] == 0 else ():
            far = ((h[0], way * (g[1] * h[2] - g[2] * h[1]), point.sign_of(h)) for h in rivals)
            ends[i, j] += all(terms > (0, 0, 0) for terms in far)

    vertices, queen = [], set(rook)
    for key, pairs in germs.items():
        around = sorted({site for pair in pairs for site in pair})
        if len(around) >= 3:
            vertices.append(places[key].rounded())
            queen.update(combinations(around, 2))
            ends.update(pairs)
    return Truth(vertices, Counter({pair: ends[pair] // 2 or 1 for pair in rook}), rook, queen)
