"""Runs inside LibreOffice's own Python, which has no numpy: passes calls to a worker of ours.

This file is copied into the extension, so it may import only the standard library.
"""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import threading
from typing import Any

# LibreOffice sets these for its own Python; they would break ours.
_FOREIGN = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH")


class Client:
    def __init__(self, python: str) -> None:
        self._python = python
        self._lock = threading.Lock()
        self._worker: subprocess.Popen[bytes] | None = None

    def call(self, name: str, arguments: Any) -> tuple[tuple[Any, ...], ...]:
        request = json.dumps([name, arguments], default=str).encode() + b"\n"
        with self._lock:
            for _ in range(2):  # a worker that has ended is started again, once
                try:
                    return tuple(map(tuple, json.loads(self._exchange(request))))
                except (OSError, ValueError):
                    self.close()
        return ((f"#COTAIL! Cannot run {self._python[-150:]}. Run: cotail install calc",),)

    def close(self) -> None:
        if self._worker is not None:
            with contextlib.suppress(OSError), self._worker:
                self._worker.kill()
        self._worker = None

    def _exchange(self, request: bytes) -> bytes:
        if self._worker is None:
            self._worker = subprocess.Popen(
                [self._python, "-I", "-m", "cotail_addin.hosts.calc.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={key: value for key, value in os.environ.items() if key not in _FOREIGN},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        assert self._worker.stdin
        assert self._worker.stdout
        self._worker.stdin.write(request)
        self._worker.stdin.flush()
        return bytes(self._worker.stdout.readline())
