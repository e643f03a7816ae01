"""numba's cache of compiled code, made to pass over damaged files and write them anew."""

import hashlib
import pickle
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile


class HealingCache(FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file.__class__ = _CheckedFiles

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Without first importing all of the compiler, which loaded code does not need."""
        with suppress(OSError):
            return self._load_overload(signature, context)
        return None


class _CheckedFiles(IndexDataCacheFile):
    """Machine code is stored with a digest, since a wrong byte in it would crash the process.

    It also holds its key: processes that compile at once can give unlike code one file name.
    """

    def save(self, key: Any, data: Any) -> None:
        payload = self._dump((key, data))
        with suppress(OSError):  # a full disk costs only the next run's time
            super().save(key, (hashlib.sha256(payload).digest(), payload))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # a damaged pickle fails in any number of ways
            digest, payload = super().load(key)
            if hashlib.sha256(payload).digest() == digest:
                own_key, data = pickle.loads(payload)
                return data if own_key == key else None
        return None

    def _load_index(self) -> Any:
        with suppress(Exception):
            return super()._load_index()
        return {}
