"""Telling how far a run has come."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

Report = Callable[[int, int], object]
"""Is called now and then with the step that has been reached, and the last one."""

# Seconds between two lines.
_INTERVAL = 0.2


@contextlib.contextmanager
def reporter(progress: bool | Report) -> Iterator[Report]:
    """`True` keeps a line on standard error up to date, in a terminal or a notebook."""
    if callable(progress) or not progress:
        yield progress if callable(progress) else lambda step, end: None
        return
    began, shown, line = time.monotonic(), -_INTERVAL, ""

    def show(step: int, end: int) -> None:
        nonlocal shown, line
        seconds = time.monotonic() - began
        line = f"\rthrong: step {step:,} of at most {end:,}, after {seconds:.0f} s"
        if seconds - shown >= _INTERVAL:
            shown = seconds
            print(line, end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(line, file=sys.stderr, flush=True)
