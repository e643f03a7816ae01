"""A diagram as stored data: a version number and its inputs, naming none of our modules."""

from __future__ import annotations

from typing import Any

import numpy as np

from wvoronoi.earth.crs import as_crs
from wvoronoi.earth.setting import Setting
from wvoronoi.inputs.chart import FLAT
from wvoronoi.inputs.clips import Area
from wvoronoi.inputs.sites import MobiusSites, PowerSites, Sites, WeightedSites

from . import migration

VERSION = 3  # version 2 had no `resolution` among the arguments, and opens as it is
_KINDS: dict[str, Any] = {"weighted": WeightedSites, "power": PowerSites, "mobius": MobiusSites}


def state_of(sites: Sites, clip: Area | None, setting: Setting) -> dict[str, Any]:
    return {
        "version": VERSION,
        "kind": next(name for name, kind in _KINDS.items() if type(sites) is kind),
        "arguments": sites.arguments(),
        "removed": np.flatnonzero(~sites.present),
        "clip": None if clip is None else clip.wkb,
        "crs": None if setting.crs is None else setting.crs.to_wkt(),
        "centre": getattr(sites.chart, "centre", None),  # of `planar_crs`, for degrees
        "frame": setting.frame,
    }


def inputs_of(state: dict[str, Any]) -> tuple[Sites, Area | None, Setting]:
    state = state if "version" in state else migration.upgraded(state)
    if state["version"] > VERSION:
        raise ValueError("this Diagram was stored by a later release: upgrade wvoronoi")
    setting, clip = Setting(state["frame"], state["crs"] and as_crs(state["crs"])), None
    if state["clip"] is not None:
        import shapely

        clip = shapely.from_wkb(state["clip"])
    arguments = state["arguments"] | ({} if state["kind"] == "mobius" else {"chart": FLAT})
    if setting.is_geographic:
        from wvoronoi.earth.globe import Globe

        arguments["chart"] = Globe(setting.crs, state["centre"])
    sites = _KINDS[state["kind"]](**arguments)
    return sites.without(state["removed"]) if len(state["removed"]) else sites, clip, setting
