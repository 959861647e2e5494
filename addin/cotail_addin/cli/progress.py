"""A sign of life on the error stream while a large file is worked on."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_LARGE = 5_000_000  # bytes


@contextmanager
def working(doing: str, path: Path) -> Iterator[None]:
    """A terminal shows the time taken so far, and a log gets one line."""
    if not path.is_file() or path.stat().st_size < _LARGE:
        yield
        return
    text = f"{doing} {path.name} ({path.stat().st_size / 1e6:,.0f} MB)"
    if not sys.stderr.isatty():
        print(f"{text}...", file=sys.stderr, flush=True)
        yield
        return
    from rich import console, progress

    label = progress.TextColumn("{task.description}", markup=False)
    columns = label, progress.BarColumn(), progress.TimeElapsedColumn()
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        bar.add_task(text, total=None)
        yield
