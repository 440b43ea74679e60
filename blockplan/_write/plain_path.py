"""pyogrio reads a path as a URL, and would write `Wow!/park.gpkg` to `/park.gpkg`."""

from __future__ import annotations

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_MISREAD = re.compile(r"[!;?\t\r\n]|^//")


@contextmanager
def plain_path(draft: Path, suffix: str) -> Iterator[Path]:
    """Yields a path that is safe to write to, and then moves it and its parts to `draft`."""
    nearby = None if _MISREAD.search(str(draft.parent)) else draft.parent
    with tempfile.TemporaryDirectory(dir=nearby, ignore_cleanup_errors=True) as folder:
        yield Path(folder, f"draft{suffix}")
        for part in list(Path(folder).iterdir()):
            shutil.move(part, draft if part.suffix == suffix else draft.with_suffix(part.suffix))
