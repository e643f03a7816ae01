"""How the sites' coordinates relate to the plane in which their diagram is computed."""

from __future__ import annotations

import numpy as np

from wvoronoi.common.arrays import Floats


class Chart:
    """The distance from a site at p to x is stretch(p) · ‖x − p‖ / √(1 + curvature · ‖x‖²).

    The root is the same for all sites, so the diagram is a planar one. This chart is the plane
    itself; `earth.globe` has the other.
    """

    curvature = 0.0

    def to_plane(self, xy: Floats) -> Floats:
        return xy

    def stretch(self, places: Floats) -> Floats:
        return np.ones(places.shape[:-1])

    def scale_between(self, places: Floats, xy: Floats) -> Floats | float:
        """The distances from sites to points, over their distances in the plane."""
        if not self.curvature:
            return 1.0
        return self.stretch(places) / np.sqrt(1 + self.curvature * (xy * xy).sum(axis=-1))


FLAT = Chart()
