"""Checking outputs before the work, and replacing them whole after it."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from itertools import combinations
from pathlib import Path

from wvoronoi.common.extras import gis

PathLike = str | os.PathLike[str]

GIS_DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".fgb": "FlatGeobuf"}
ENDINGS = {
    "features": (".geojson", ".json", *GIS_DRIVERS),
    "graph": (".graphml", ".gexf", ".json", ".csv"),
    "figure": (".png", ".pdf", ".svg"),
    "table": (".csv",),
}
# Left over from an older Shapefile, these would describe the new one wrongly.
_SHAPEFILE_EXTRAS = (".prj", ".cpg", ".qix", ".sbn", ".sbx")

_batch: ContextVar[tuple[ExitStack, list[tuple[Path, Path]]] | None] = ContextVar(
    "batch", default=None
)


def check_outputs(
    outputs: Iterable[tuple[PathLike | None, str]], *, inputs: Iterable[PathLike] = ()
) -> None:
    """Refuse paths that could not be written, or that are inputs or each other.

    Each comes with its kind: "features", "graph", "figure" or "table". None is passed over.
    """
    paths = [_checked(Path(path), kind) for path, kind in outputs if path is not None]
    for source in map(Path, inputs):
        for path in paths:
            if _same(path, source):
                raise ValueError(
                    f"{path} is an input, and would be overwritten: choose another name"
                )
    for first, second in combinations(paths, 2):
        if _same(first, second):
            raise ValueError(f"{first} is named for two outputs")


@contextmanager
def together() -> Iterator[None]:
    """Hold back the files that are written inside, and replace them only if all succeed."""
    if _batch.get():
        yield
        return
    drafts: list[tuple[Path, Path]] = []
    with ExitStack() as cleanup:
        cleanup.callback(_batch.reset, _batch.set((cleanup, drafts)))
        yield
        for draft, path in drafts:
            _publish(draft, path)


@contextmanager
def drafted(path: PathLike, kind: str) -> Iterator[Path]:
    """Where to write instead of `path`: in a folder beside it, so that moving is atomic."""
    name = _checked(Path(path), kind).name
    target = Path(path).resolve()
    with together():
        cleanup, drafts = _batch.get()  # type: ignore[misc]
        folder = cleanup.enter_context(
            tempfile.TemporaryDirectory(prefix=".draft-", dir=target.parent)
        )
        yield Path(folder, name)
        drafts.append((Path(folder, name), target))


def _checked(path: Path, kind: str) -> Path:
    ending, folder = path.suffix.lower(), path.resolve().parent
    if ending not in ENDINGS[kind]:
        raise ValueError(f"{path}: the name must end in {', '.join(ENDINGS[kind])}")
    if ending == ".shp" and (
        path.suffix != ending or (path.with_suffix(".SHP").exists() and not path.exists())
    ):
        raise ValueError(
            f"{path}: Shapefiles are written with endings in lower case; choose a new name"
        )
    if ending in GIS_DRIVERS:
        for module in ("geopandas", "pyogrio"):
            gis(module, f"Writing {path}")
    if not folder.is_dir():
        raise ValueError(f"{path}: there is no folder {path.parent}")
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is a folder or a device, not a file")
    if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise ValueError(f"{path}: no permission to write it")
    if ending == ".gpkg" and path.exists():
        with path.open("rb") as file:
            if file.read(6) not in (b"SQLite", b""):
                raise ValueError(f"{path} exists and is no GeoPackage, so no layer can be added")
        if Path(f"{path}-wal").exists():
            raise ValueError(f"{path} is open in another program: close it there first")
    return path


def _same(first: Path, second: Path) -> bool:
    if first.suffix.lower() == second.suffix.lower() == ".shp":  # their other files would clash
        first, second = first.with_suffix(".shp"), second.with_suffix(".shp")
    if first.exists() and second.exists():
        return first.samefile(second)
    return first.resolve() == second.resolve()


def _publish(draft: Path, path: Path) -> None:
    written = {file.suffix.lower(): file for file in draft.parent.iterdir()}
    for ending, file in written.items():
        target = path if ending == draft.suffix.lower() else path.with_suffix(ending)
        if target.exists():
            shutil.copymode(target, file)
        with file.open("rb+") as handle:
            os.fsync(handle.fileno())
        file.replace(target)
    if ".shp" in written:
        for ending in set(_SHAPEFILE_EXTRAS) - set(written):
            path.with_suffix(ending).unlink(missing_ok=True)
