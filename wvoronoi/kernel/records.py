"""The layout of the arrays that compiled code works on."""

import numpy as np


def _record(floats: str, integers: str = "") -> np.dtype:
    fields = [(name, np.float64) for name in floats.split()]
    return np.dtype(fields + [(name, np.int32) for name in integers.split()], align=True)


# The form a(u² + v²) + bu + cv + d, where (u, v) is the offset from (x, y). Each coefficient is
# exactly its two parts' sum, except that where `weight` is not 0, a is exactly 1/weight².
FORM = _record("x y a a_low b c d weight b_low c_low d_low")

# A point where g = form[i] − form[j] and h = form[k] − form[l] are both 0. Of the two such points
# it is the one where h, followed along g, falls (-1), touches (0) or rises (1), as `slope` says.
# It lies within `radius` of (x, y); at radius 0 it is (x, y), and the other fields are not read.
POINT = _record("x y radius", "i j k l slope")

# The open part of form[left] = form[right] between two points, with `left` the lesser on its left.
# `left` is the later row, so arcs run counterclockwise.
EDGE = _record("", "left right start end")

# The missing end of an edge: a line runs to infinity, and a circle is whole.
NO_END = -1
