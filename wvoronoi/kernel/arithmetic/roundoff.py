"""Sums and products with what rounding drops, for arrays or, once compiled, for doubles."""

from typing import Any


def exact_sum(a: Any, b: Any) -> tuple[Any, Any]:
    """a + b, rounded, and what rounding dropped (Knuth)."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def exact_product(a: Any, b: Any) -> tuple[Any, Any]:
    """a · b, rounded, and what rounding dropped (Dekker)."""
    a_spread, b_spread = a * (2.0**27 + 1), b * (2.0**27 + 1)
    a_high, b_high = a_spread - (a_spread - a), b_spread - (b_spread - b)
    a_low, b_low, product = a - a_high, b - b_high, a * b
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low
