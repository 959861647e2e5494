"""Runs inside LibreOffice's own Python, which has no numpy: passes calls to a worker of ours.

This file is copied into the extension, so it may import only the standard library.
"""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import tempfile
import threading
from typing import Any

# LibreOffice sets these for its own Python; they would break ours.
_FOREIGN = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH")
_WORKER = ("-I", "-m", "cotail_addin.hosts.calc.worker")
TIME_LIMIT = 300  # seconds for one call, during which Calc does not respond
ASK_FOR_DATES = "dates?"  # the worker's question in the course of a call
_DATE_CELLS = 2  # com.sun.star.sheet.CellFlags.DATETIME


class Client:
    def __init__(self, python: str, time_limit: float = TIME_LIMIT) -> None:
        self._python, self._time_limit = python, time_limit
        self._lock, self._expired = threading.Lock(), threading.Event()
        self._worker: subprocess.Popen[bytes] | None = None
        self._resources = contextlib.ExitStack()

    def call(self, name: str, arguments: Any, book: Any = None) -> tuple[tuple[Any, ...], ...]:
        request = [name, arguments, book is not None and book.NullDate.Year == 1904]
        with self._lock:
            self._expired.clear()
            for _ in range(2):  # a worker that has ended is started again, once
                try:
                    return tuple(map(tuple, json.loads(self._exchange(request, book))))
                except (OSError, ValueError) as error:
                    cause = self._last_words() or str(error)
                    self.close()
                if self._expired.is_set():
                    return _message(
                        f"{name} was stopped after {self._time_limit:g} seconds. Give it fewer "
                        "rows or values."
                    )
        return _message(
            f"Cannot run {self._python[-80:]} ({cause[-120:]}). Run: cotail install calc"
        )

    def close(self) -> None:
        with contextlib.suppress(OSError), self._resources:
            if self._worker is not None:
                self._worker.kill()
        self._worker = None

    def _start(self) -> subprocess.Popen[bytes]:
        # A file, because a pipe that nobody reads would fill and block the worker.
        self._errors = self._resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        worker = subprocess.Popen(
            [self._python, *_WORKER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env={key: value for key, value in os.environ.items() if key not in _FOREIGN},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        return self._resources.enter_context(worker)

    def _exchange(self, request: list[Any], book: Any) -> bytes:
        worker = self._worker = self._worker or self._start()

        def reply_to(message: list[Any]) -> bytes:
            assert worker.stdin
            assert worker.stdout
            worker.stdin.write(json.dumps(message, default=str).encode() + b"\n")
            worker.stdin.flush()
            return bytes(worker.stdout.readline())

        def expire() -> None:
            self._expired.set()
            worker.kill()

        timer = threading.Timer(self._time_limit, expire)
        timer.start()
        try:
            reply = reply_to(request)
            while reply.strip() == ASK_FOR_DATES.encode():
                reply = reply_to(_formatted_dates(book))
            return reply
        finally:
            timer.cancel()

    def _last_words(self) -> str:
        if self._worker is None:
            return ""
        self._errors.seek(0)
        return self._errors.read().decode(errors="replace").strip().rpartition("\n")[2]


def _formatted_dates(book: Any) -> list[float]:
    """Calc passes a range without its formats, so the workbook is searched. Only typed values
    count, since reading a formula would calculate it in the middle of this call."""
    sheets = () if book is None else book.Sheets
    ranges = (cells for sheet in sheets for cells in sheet.queryContentCells(_DATE_CELLS))
    return [value for cells in ranges for row in cells.getDataArray() for value in row]


def _message(text: str) -> tuple[tuple[str]]:
    return (("#COTAIL! " + text,),)
