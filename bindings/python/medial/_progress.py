"""Showing how far a count is."""

from __future__ import annotations

import sys
import time

FIRST_SECONDS = 1.0
# A terminal or a notebook has one line that changes, and a log gets a new line ever less often.
REDRAW_SECONDS = 0.25
LONGEST_GAP_SECONDS = 600.0


class Progress:
    """Writes the share that is done to standard error, once a count has taken a second."""

    def __init__(self) -> None:
        self.stream = sys.stderr
        self.redraws = self.stream is not None and (self.stream.isatty() or "ipykernel" in sys.modules)
        self.start = time.monotonic()
        self.due = FIRST_SECONDS
        self.width = 0

    def __call__(self, share: float) -> None:
        seconds = time.monotonic() - self.start
        if seconds < self.due or self.stream is None:
            return
        line = f"Counting: {int(100 * share)}% after {seconds:.0f} s"
        if self.redraws:
            self.due, self.width = seconds + REDRAW_SECONDS, len(line)
            print(f"\r{line}", end="", file=self.stream, flush=True)
        else:
            self.due = seconds + min(seconds, LONGEST_GAP_SECONDS)
            print(line, file=self.stream, flush=True)

    def clear(self) -> None:
        if self.width:
            print(f"\r{' ' * self.width}\r", end="", file=self.stream, flush=True)
