"""formualizer turns whatever a callback raises, Ctrl-C included, into #VALUE! and carries on."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


class Watch:
    """Keeps what went wrong inside an evaluation, to raise it once that has returned."""

    def __init__(self) -> None:
        self._fault: BaseException | None = None

    def over(self, callback: Callable[..., Any]) -> Callable[..., Any]:
        def watched(*arguments: Any) -> Any:
            try:
                return None if self._fault else callback(*arguments)
            except BaseException as fault:
                self._fault = self._fault or fault
                return None

        return watched

    @contextmanager
    def evaluating(self) -> Iterator[None]:
        # Ctrl-C can also land just outside a callback's try, or in a nested evaluation.
        ours = threading.current_thread() is threading.main_thread()
        ours = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if ours:
            signal.signal(signal.SIGINT, self._interrupt)
        try:
            yield
        finally:
            if ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            if self._fault:
                raise self._fault

    def _interrupt(self, *_: object) -> None:
        self._fault = KeyboardInterrupt()
        raise self._fault
