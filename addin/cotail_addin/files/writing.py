"""Writes that either finish or leave the old file exactly as it was."""

import os
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path

from cotail import CotailError


def check_destination(out: Path, source: Path, suffix: str = ".xlsx") -> None:
    """Fail early, before the work that would be written."""
    if out.exists() and source.exists() and out.samefile(source):
        raise CotailError(
            f"--out would overwrite the input file {source.name}. Choose another name."
        )
    if out.suffix.lower() != suffix.lower():
        raise CotailError(f"--out must name an {suffix} file, not {out.name}.")
    if not out.parent.is_dir():
        raise CotailError(f"Cannot write {out}: the folder {out.parent} does not exist.")


def write_atomically(
    path: Path, content: bytes, when_ready: Callable[[], object] = lambda: None
) -> None:
    """``when_ready`` is called just before the file changes."""
    target = path.resolve()  # through a link, not over it
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        when_ready()
        draft.replace(target)
    except OSError as error:
        raise CotailError(
            f"Cannot write {path}: {error.strerror or error}. Nothing was changed. If it is open "
            "in a spreadsheet program, close it."
        ) from None
    finally:
        draft.unlink(missing_ok=True)
