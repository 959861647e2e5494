"""Sizes past which a file is refused before any work is done on it."""

import zipfile
from pathlib import Path

from cotail import CotailError

MOST_ROWS = 10_000_000
MOST_CELLS = 200_000_000
MOST_BYTES = 2 * 1024**3
_WORST_PACKING = 200  # ordinary sheets unpack to 5 to 30 times their size


def check_size(path: Path) -> None:
    if not path.is_file():
        raise CotailError(f"There is no file {path}. Check its name and folder.")
    if path.name.startswith(("~$", ".~lock.")):
        raise CotailError(
            f"{path.name} is the lock file of an open workbook. Give the workbook's own name."
        )
    size = path.stat().st_size
    if size > MOST_BYTES:
        raise CotailError(f"{path.name} is larger than the limit of 2 GB. Export only the amounts.")
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > min(MOST_BYTES, max(_WORST_PACKING * size, 50 * 1024**2)):
            raise CotailError(
                f"{path.name} would unpack to {unpacked / 1024**2:,.0f} MB, too large for a real "
                "workbook of its size. Save the claims to a new file."
            )


def check_extent(name: str, rows: int, columns: int = 1) -> None:
    if rows > MOST_ROWS + 100 or rows * columns > MOST_CELLS:
        raise CotailError(
            f"{name} is too large: {rows:,} rows of {columns:,} columns. The limit is 10 million "
            "rows and 200 million cells. Export only the large claims and their amounts."
        )
