"""numba's cache of compiled kernels, made so that trouble with it costs time and nothing else."""

import hashlib
import logging
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_log = logging.getLogger(__name__)


class ForgivingCache(FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFile(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception as error:  # a damaged pickle may raise anything
            _log.info("The cached %s is damaged, and is compiled anew: %r", self._name, error)
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception as error:  # the disk is full, or a damaged index could not be emptied
            _log.info("%s cannot be cached in %s: %r", self._name, self._cache_path, error)


class _CheckedFile(IndexDataCacheFile):
    """Damaged machine code may still unpickle, and then crash. So each file has a checksum."""

    def _save_data(self, name: str, data: Any) -> None:
        super()._save_data(name, data)
        with self._open_for_write(f"{self._data_path(name)}.sum") as file:
            file.write(self._checksum(name))

    def _load_data(self, name: str) -> Any:
        if Path(f"{self._data_path(name)}.sum").read_bytes() != self._checksum(name):
            raise ValueError("its checksum is wrong")
        return super()._load_data(name)

    def _checksum(self, name: str) -> bytes:
        return hashlib.sha256(Path(self._data_path(name)).read_bytes()).digest()
