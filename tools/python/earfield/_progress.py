"""What long work shows."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Report = Callable[[str, float], None]
Progress = Report | bool | None

_WIDTH = 30
_PATIENCE_SECONDS = 1.0


class _Bar:
    def __init__(self, patience_seconds: float) -> None:
        self._due = time.monotonic() + patience_seconds
        self._line = ""

    def show(self, task: str, done: float) -> None:
        if time.monotonic() >= self._due:
            self._write(f"{task} [{'#' * round(done * _WIDTH):<{_WIDTH}}] {done:4.0%}")

    def clear(self) -> None:
        if self._line:
            self._write("")
            sys.stderr.write("\r")

    def _write(self, line: str) -> None:
        if line != self._line:
            print("\r" + line.ljust(len(self._line)), end="", file=sys.stderr, flush=True)
            self._line = line


def _someone_watches() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def reporting(progress: Progress) -> Iterator[Report | None]:
    """The function that the engine is to tell, if any."""
    if callable(progress):
        yield progress
    elif progress or (progress is None and _someone_watches()):
        bar = _Bar(0 if progress else _PATIENCE_SECONDS)
        try:
            yield bar.show
        finally:
            bar.clear()
    else:
        yield None
