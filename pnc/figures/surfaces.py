"""l_min and d_min over the plane of gains, each as a surface and as contours."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pnc.algebra.field import Prime
from pnc.algebra.gaussian import Complexes
from pnc.coding.optimum import optimal
from pnc.region_map import RegionMap, Window

from .maps import around, as_map, outlines, region_at
from .style import PAGE, new_figure, styled, tex

_SURFACE_STEPS, _CONTOUR_STEPS = 121, 401
_USUAL = (-2.0, -2.0, 2.0, 2.0)


@styled
def l_min(q: Prime | RegionMap = 3, *, window: Window = _USUAL) -> Figure:
    """The least distance between any two superimposed symbols."""
    chart = as_map(q)
    return _both_views(
        chart, window, lambda gains: optimal(chart.field, gains).l_min, r"$l_{\min}$"
    )


@styled
def d_min(q: Prime | RegionMap = 3, *, window: Window = _USUAL) -> Figure:
    """The least distance between network-coded symbols under the optimal mapping."""
    chart = as_map(q)
    return _both_views(
        chart, window, lambda gains: optimal(chart.field, gains).d_min, r"$d_{\min}$"
    )


@styled
def d_min_in_region(
    q: Prime | RegionMap = 3, *, eta: complex | str | None = None, window: Window | None = None
) -> Figure:
    """d_min inside the region of a gain, and l_min outside it."""
    chart = as_map(q)
    i = region_at(chart, eta)

    def height(gains: Complexes) -> np.ndarray:
        best = optimal(chart.field, gains)
        return np.where(chart.diagram.locate(gains) == i, best.d_min, best.l_min)

    title = rf"$d_{{\min}}$ in the region of ${tex(*chart.differences[i])}$, $l_{{\min}}$ outside"
    return _both_views(chart, window or around(chart, i, 0.75), height, "Distance", title)


def _both_views(
    chart: RegionMap,
    window: Window,
    height: Callable[[Complexes], np.ndarray],
    name: str,
    title: str | None = None,
) -> Figure:
    def sampled(steps: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        x, y = np.meshgrid(np.linspace(*window[::2], steps), np.linspace(*window[1::2], steps))
        return x, y, height(x + 1j * y)

    figure = new_figure(PAGE, 3.1)
    solid, flat = figure.add_subplot(121, projection="3d"), figure.add_subplot(122)
    x, y, z = sampled(_CONTOUR_STEPS)
    levels = MaxNLocator(16, steps=[1, 2, 5, 10]).tick_values(0, z.max())
    contours = flat.contourf(x, y, z, levels, cmap="viridis")
    outlines(
        flat,
        chart.diagram,
        window,
        edgecolor="white",
        linewidth=min(0.45, 5 / len(chart.gains) ** 0.5),
    )
    figure.colorbar(contours, cax=flat.inset_axes((1.04, 0, 0.05, 1)), label=name)
    flat.set_title("(b) Contours, and the regions' edges")

    solid.plot_surface(
        *sampled(_SURFACE_STEPS),
        rstride=1,
        cstride=1,
        cmap="viridis",
        vmin=0,
        vmax=levels[-1],
        linewidth=0,
        antialiased=False,
    )
    solid.set(
        xlabel=r"$\mathrm{Re}\,\eta$",
        ylabel=r"$\mathrm{Im}\,\eta$",
        zlabel=name,
        zlim=(0, levels[-1]),
    )
    solid.set_title(f"(a) {title or name}, $q = {tex(chart.field.q)}$")
    solid.view_init(48, -60)
    solid.set_box_aspect((1, 1, 0.45), zoom=0.98)
    solid.tick_params(pad=-1)
    for axis in (solid.xaxis, solid.yaxis, solid.zaxis):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axis.labelpad = -2
    return figure
