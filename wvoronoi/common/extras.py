"""Optional dependencies."""

from importlib import import_module
from types import ModuleType


def gis(module: str, purpose: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {module}, which comes with the extra 'gis': "
            'run pip install ".[gis]" in the wvoronoi folder'
        ) from error
