"""pyogrio reads a path as a URL, and would write `Wow!/park.gpkg` to `/park.gpkg`."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from blockplan._write.atomic import new_folder

_MISREAD = re.compile(r"[!;?\t\r\n]|^//")


@contextmanager
def plain_path(draft: Path, suffix: str) -> Iterator[Path]:
    """Yields a path that is safe to write to, and then moves it and its parts to `draft`."""
    is_misread = _MISREAD.search(str(draft.parent))
    folder = new_folder(Path(tempfile.gettempdir()) if is_misread else draft.parent)
    # A file that is moved out of the temporary folder would keep that folder's permissions.
    bring = shutil.copyfile if is_misread else shutil.move
    try:
        yield folder / f"draft{suffix}"
        for part in list(folder.iterdir()):
            bring(part, draft if part.suffix == suffix else draft.with_suffix(part.suffix))
    finally:
        shutil.rmtree(folder, ignore_errors=True)
