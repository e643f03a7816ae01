"""What a page says of the point under the pointer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Readout(NamedTuple):
    """For the page of a `mobius_diagram` whose forms are `unit` times squared distances.

    `point` names the point, which is shown as a complex number, and `nearest` its distance. `next`
    names the distance to the nearest of its region's neighbours along edges. With that, the region
    is shown divided among them, unless it is one of the `undivided`.
    """

    point: str
    nearest: str
    unit: float = 1.0
    next: str | None = None
    undivided: Sequence[int] = ()
