"""Ctrl-C, forks, and a database that the same process has open."""

import contextlib
import io
import itertools
import multiprocessing
import os
import pathlib
import signal
import sqlite3
import sys
import threading
import time
from collections.abc import Callable, Iterator

import pytest

import medial

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="needs fork and signals"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]

ROOT = pathlib.Path(__file__).parents[3]
SLOW_FIBRES = "Z2xZ2xZ2xZ2,Z2xZ2xZ2xZ2"


def published(size: int) -> int:
    lines = (ROOT / "docs/tables/b165200.txt").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(f"{size} "))


def in_a_fork(work: Callable[[], object]) -> object:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(work()), daemon=True)
    child.start()
    sender.close()
    try:
        assert receiver.poll(60), "the child hangs"
        return receiver.recv()
    finally:
        child.kill()
        child.join()


@contextlib.contextmanager
def repeating(work: Callable[[], object]) -> Iterator[list[object]]:
    """Calls it again and again on another thread, and gives the list of its outcomes."""
    outcomes = []
    done = threading.Event()

    def repeat() -> None:
        while not done.is_set():
            outcomes.append(work())

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield outcomes
    finally:
        done.set()
        thread.join()


def test_a_count_is_right_while_a_thread_reads_its_database(tmp_path: pathlib.Path) -> None:
    db = tmp_path / "run.db"

    def peek() -> object:
        time.sleep(0.002)
        with contextlib.suppress(sqlite3.OperationalError):
            with contextlib.closing(sqlite3.connect(f"{db.as_uri()}?mode=rw", uri=True)) as connection:
                return connection.execute("SELECT count(*) FROM results").fetchone()
        return None

    with repeating(peek) as seen:
        assert medial.count(52, db=db, progress=False) == published(52)
    assert len(set(seen)) > 3
    assert sqlite3.connect(db).execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_list_that_is_at_work_does_not_hang_a_child() -> None:
    def work() -> list[medial.Quandle]:
        return list(medial.quandles(32, fibres=SLOW_FIBRES))

    unused = medial.quandles(32, fibres=SLOW_FIBRES)
    with repeating(work) as lists:
        time.sleep(0.02)
        in_the_child = in_a_fork(work)
    assert in_the_child == lists[0] == list(unused)


def test_a_child_goes_on_with_its_parents_iterators() -> None:
    def both() -> list[Iterator[medial.Rack]]:
        return [medial.quandles(8), medial.random(20, count=10, seed=3)]

    iterators = both()
    for iterator in iterators:
        next(iterator)
    rest = [list(iterator)[1:] for iterator in both()]
    assert in_a_fork(lambda: [list(iterator) for iterator in iterators]) == rest
    assert [list(iterator) for iterator in iterators] == rest


def test_forks_while_another_thread_works() -> None:
    def work(size: int) -> object:
        q = next(medial.random(size, "non-2-reductive", seed=size))
        return medial.count(size, "involutory-medial"), q.label, next(medial.quandles(size))

    sizes = range(12, 25, 2)
    turns = itertools.cycle(sizes)
    with repeating(lambda: work(next(turns))):
        in_children = [in_a_fork(lambda size=size: work(size)) for size in sizes]
    assert in_children == [work(size) for size in sizes]


def has_child() -> bool:
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def seconds_to_stop(work: Callable[[], object]) -> float:
    """Interrupts the work as Ctrl-C does. The timer needs no thread, so a call that keeps the GIL is caught too."""
    usual = signal.signal(signal.SIGALRM, signal.default_int_handler)
    due = time.monotonic() + 0.5
    signal.setitimer(signal.ITIMER_REAL, 0.5)
    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, usual)
    return time.monotonic() - due


def is_idle() -> bool:
    time.sleep(0.5)
    before = time.process_time()
    time.sleep(0.3)
    return time.process_time() - before < 0.02


def endless_search() -> None:
    mesh = {"fibres": ["Z75", "Z75"], "phi": [[15, 15], [15, 15]], "c": [[0, 1], [74, 0]]}
    medial.Quandle.from_mesh(mesh).canonical()


def silent_list() -> None:
    next(medial.quandles(24, shard=(10**12 - 1, 10**12)))


@pytest.mark.parametrize("work", [endless_search, silent_list, lambda: medial.count(120, progress=False)])
def test_ctrl_c_stops_a_call_and_its_work(work: Callable[[], object]) -> None:
    had_child = has_child()
    assert seconds_to_stop(work) < 1
    assert is_idle() and has_child() == had_child
    assert next(medial.random(20, seed=1)).properties["medial"]


def test_ctrl_c_stops_the_reading_of_a_long_file() -> None:
    tables = medial.read(io.BytesIO(b"there is no table in these words (1 or 2)\n" * 5_000_000))
    assert seconds_to_stop(lambda: next(tables)) < 1
    with pytest.raises(RuntimeError, match="interrupted"):
        next(tables)


def test_ctrl_c_spares_the_work_of_other_threads() -> None:
    with repeating(lambda: next(medial.random(30, seed=1))) as draws:
        seconds_to_stop(endless_search)
    assert set(draws) == {next(medial.random(30, seed=1))}
