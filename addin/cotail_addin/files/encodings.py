"""A file's bytes as text, in the encodings that people save tables in."""

import codecs
import contextlib
from collections.abc import Sequence

from cotail import CotailError

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "cp932",
    "gbk",
    "latin-1",
)


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((ZIP, OLE))


def decode(name: str, content: bytes, wanted: Sequence[str]) -> str:
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    if not encodings and 4 * content[:400].count(0) > len(content[:400]):
        little = content[1:400:2].count(0) > content[:400:2].count(0)
        encodings = ["utf-16-le" if little else "utf-16-be"]
    # A code page is not marked in the file. Digits are the same in all of them, so only names
    # depend on it: take the first page in which the names asked for appear.
    readable: list[str] = []
    for encoding in encodings or ("utf-8-sig", *_CODE_PAGES):
        with contextlib.suppress(UnicodeDecodeError):
            text = content.decode(encoding)
            top = text[:20_000].casefold()
            if "\0" in text:
                break
            if encoding == "utf-8-sig" or all(each.strip().casefold() in top for each in wanted):
                return text
            readable = readable or [text]
    if not readable:
        raise CotailError(
            f"{name} is not a text file or a spreadsheet: it holds NUL or other binary bytes. "
            f"Save it again as CSV or xlsx."
        )
    return str(readable[0])
