"""Times a list in Python beside the program's: listing.py PROGRAM, with the module installed."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import medial


def median_seconds(work: Callable[[], object]) -> float:
    runs = []
    for _ in range(11):
        start = time.perf_counter()
        work()
        runs.append(time.perf_counter() - start)
    return statistics.median(runs)


def iterate() -> None:
    for _ in medial.quandles(10):
        pass


def take_tables() -> None:
    for quandle in medial.quandles(10):
        _ = quandle.table


def main() -> None:
    quiet = subprocess.DEVNULL
    program = median_seconds(
        lambda: subprocess.run([sys.argv[1], "list", "10"], stdout=quiet, stderr=quiet, check=True)
    )
    print(f"medial list 10: {program:.3f} s")
    for name, work in [("quandles(10)", iterate), ("with each table", take_tables)]:
        seconds = median_seconds(work)
        print(f"{name}: {seconds:.3f} s, {seconds / program:.2f} times as long")


if __name__ == "__main__":
    main()
