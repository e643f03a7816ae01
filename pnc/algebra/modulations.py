"""The points of PSK, QAM and PAM, in proportion, as integers of any length."""

from __future__ import annotations

import math
import re

import numpy as np
from numpy.typing import NDArray

MAX_POINTS = 4096
BITS = 120  # binary places of an irrational point
_NAME = re.compile(r"([0-9]{1,9}|b|q)[-_ ]?(psk|qam|pam)|(psk|qam|pam)[-_ ]?([0-9]{1,9})")

Wholes = NDArray[np.object_]  # rows (x, y) of Python's integers


def named(text: str) -> tuple[str, Wholes]:
    """Its usual name, and its points by label."""
    if not (match := _NAME.fullmatch(text.strip().lower())):
        raise ValueError(f"{text[:60]!r} is no constellation such as qpsk, 8psk, 16qam or 4pam")
    size, family = match[1] or match[4], match[2] or match[3]
    order = {"b": 2, "q": 4}.get(size) or int(size)
    if not 2 <= order <= MAX_POINTS or (size in "bq" and family != "psk"):
        raise ValueError(f"{text!r} must have 2 to {MAX_POINTS:,} points, as 16{family} has")
    name = f"{order}{family}"
    points = {"psk": _psk, "qam": _qam, "pam": _pam}[family](order)
    return {"2psk": "bpsk", "4psk": "qpsk"}.get(name, name), np.array(points, object)


def _positions(count: int) -> list[int]:
    """Where each label stands in a row or a circle: in Gray's order, if that closes."""
    steps = np.arange(count)
    return (steps if count & (count - 1) else np.argsort(steps ^ steps >> 1)).tolist()


def _pam(order: int) -> list[tuple[int, int]]:
    return [(2 * at + 1 - order, 0) for at in _positions(order)]


def _qam(order: int) -> list[tuple[int, int]]:
    bits = order.bit_length() - 1
    if order & (order - 1) and math.isqrt(order) ** 2 != order:
        raise ValueError(f"QAM needs a square or a power of two, not {order}")
    if order & (order - 1) or bits % 2 == 0 or bits < 5:
        rows = math.isqrt(order) if order & (order - 1) else 2 ** (bits // 2)
        return [(x, y) for x, _ in _pam(order // rows) for y, _ in _pam(rows)]
    arm = math.isqrt(order // 2)
    steps = range(1 - 3 * arm // 2, 3 * arm // 2, 2)
    return [(x, y) for y in steps for x in steps if min(abs(x), abs(y)) < arm]


def _psk(order: int) -> list[tuple[int, int]]:
    """From 1, but for QPSK, which stands on the diagonals as 4-QAM does."""
    if order in (2, 4):
        corners = [(1, 0), (-1, 0)] if order == 2 else [(1, 1), (-1, 1), (-1, -1), (1, -1)]
        return [corners[at] for at in _positions(order)]
    one, guard = 1 << BITS + 32, 1 << 31

    def times(p: tuple[int, int], q: tuple[int, int]) -> tuple[int, int]:
        return (p[0] * q[0] - p[1] * q[1]) // one, (p[0] * q[1] + p[1] * q[0]) // one

    root = tuple(int(part(2 * math.pi / order) * one) for part in (math.cos, math.sin))
    for _ in range(4):  # Newton's steps on z^M = 1, each of which doubles the bits
        powers = [(one, 0)]
        for _ in range(order):
            powers.append(times(powers[-1], (root[0], root[1])))
        x, y = powers.pop()
        root = times((root[0], root[1]), (one - (x - one) // order, -y // order))
    return [
        ((powers[at][0] + guard) >> 32, (powers[at][1] + guard) >> 32) for at in _positions(order)
    ]
