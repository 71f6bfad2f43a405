"""Compiled kernels on disk. The cache only saves time, so no fault in it may stop a run.

Numba would notice a change only in a kernel's own file, though the kernel's code includes the
`@inner` functions of others.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Numba would run whatever code its index points to: damaged, stale or another process's."""

    def save(self, key: Any, data: Any) -> None:
        content = self._dump((self._source_stamp, key, data))
        super().save(key, (sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        if (stored := super().load(key)) is None:
            return None
        digest, content = stored
        if sha256(content).digest() != digest:
            return None
        stamp, stored_key, data = pickle.loads(content)
        return data if (stamp, stored_key) == (self._source_stamp, key) else None


class KernelCache(FunctionCache):  # type: ignore[misc]
    """Raises RuntimeError or OSError if no folder to cache in can be written."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = _sources_digest(Path(function.__code__.co_filename))
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def is_filled(self) -> bool:
        with suppress(Exception):
            return bool(self._cache_file._load_index())
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # Numba's own method first imports all that compiling needs, which takes 0.4 s.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # a damaged pickle can raise almost anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


@cache
def _sources_digest(own: Path) -> str:
    """Hash every file of this folder, and the kernel's own: the checks keep theirs apart."""
    sources = [*sorted(Path(__file__).parent.glob("*.py")), own]
    return sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
