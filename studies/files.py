"""Writing files so that no reader ever sees half of one."""

from __future__ import annotations

import os
import uuid
from pathlib import Path


def write_atomically(path: Path | str, data: str | bytes) -> None:
    """Replace `path` with `data` (text as UTF-8), or leave it untouched if anything fails."""
    path = Path(path)
    content = data.encode("utf-8") if isinstance(data, str) else data
    # Beside the target, since a rename is atomic only within one file system.
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        # The user knows the target's name, and has never heard of the draft.
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        if draft.exists():
            draft.unlink()
