"""Calling the native half in a process of its own.

Only such a child ever opens a database. SQLite's locks belong to a whole process, so Python's own `sqlite3`, or any
code that closes the file, would silently release ours. A long count runs there too, since a process can be ended at
once and a job cannot.

The parent sends the call, and then asks again and again how far it is. Each question has one answer. Anything but a
question, such as the end of the pipe when the parent has died, tells the child to stop.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import IO, Any, NamedTuple

from . import _native

ASK = b"?"
STOP = b"!"
# How long the child may take to answer a question, and to make its last commit.
ANSWER_SECONDS = 0.05
STOP_SECONDS = 0.8

# Ctrl-C reaches the child as well, but only the parent knows what it is to mean.
BOOT = """
import sys
sys.path[:] = sys.argv[1:]
import signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
from medial._child import serve
serve()
"""


class Running(NamedTuple):
    share: float


class Returned(NamedTuple):
    value: Any


class Raised(NamedTuple):
    error: Exception


class Stopped(Exception):
    """Raised in the child's count, to end it."""


def call(function: str, *arguments: object, progress: Callable[[float], object] | None = None) -> Any:
    """What a function of the native half gives. With `progress`, it gets a last argument that stands for that."""
    with _start() as child:
        try:
            _send(child, pickle.dumps((function, arguments, progress is not None)))
            while isinstance(answer := _ask(child), Running):
                if progress is not None:
                    progress(answer.share)
        finally:
            _end(child)
    if isinstance(answer, Raised):
        raise answer.error
    return answer.value


def _start() -> subprocess.Popen[bytes]:
    # The module may have been found by an import hook, which the child does not have.
    home = os.path.dirname(os.path.dirname(__file__))
    path = [entry for entry in sys.path if isinstance(entry, str)]
    command = [sys.executable or "", "-S", "-c", BOOT, *path, home]
    try:
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    except OSError as error:
        raise RuntimeError(f"cannot start another Python, {sys.executable!r}: {error}") from error


def _send(child: subprocess.Popen[bytes], message: bytes) -> None:
    """If the child has gone, the next read says so."""
    assert child.stdin is not None
    # Past the buffer, which would fail again when it is closed.
    with contextlib.suppress(OSError):
        while message:
            message = message[os.write(child.stdin.fileno(), message) :]


def _ask(child: subprocess.Popen[bytes]) -> Running | Returned | Raised:
    assert child.stdout is not None
    _send(child, ASK)
    try:
        answer: Running | Returned | Raised = pickle.load(child.stdout)
    except (EOFError, pickle.UnpicklingError):
        raise RuntimeError(f"the process that did the work has died, with status {child.wait()}") from None
    return answer


def _end(child: subprocess.Popen[bytes]) -> None:
    # Closing the pipe would not do, since a fork may hold a copy of it.
    _send(child, STOP)
    try:
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(STOP_SECONDS)
    finally:
        child.kill()
        child.wait()


class Work(threading.Thread):
    """The call, in the child."""

    def __init__(self, function: str, arguments: tuple[object, ...], has_progress: bool) -> None:
        super().__init__(daemon=True)
        self.function = getattr(_native, function)
        self.arguments = (*arguments, self.on_progress) if has_progress else arguments
        self.can_be_stopped = has_progress
        self.must_stop = False
        self.state: Running | Returned | Raised = Running(0.0)

    def on_progress(self, share: float) -> None:
        if self.must_stop:
            raise Stopped
        self.state = Running(share)

    def run(self) -> None:
        try:
            self.state = Returned(self.function(*self.arguments))
        except Exception as error:
            self.state = Raised(error)
        except BaseException as panic:
            self.state = Raised(RuntimeError(f"{panic}; this is a bug"))


def _answer(work: Work, questions: IO[bytes], answers: IO[bytes]) -> None:
    while questions.read(1) == ASK:
        work.join(ANSWER_SECONDS)
        pickle.dump(work.state, answers)
        answers.flush()


def serve() -> None:
    """All that the child does."""
    work = Work(*pickle.load(sys.stdin.buffer))
    work.start()
    with contextlib.suppress(OSError):
        _answer(work, sys.stdin.buffer, sys.stdout.buffer)
    work.must_stop = True
    if work.can_be_stopped:
        work.join(STOP_SECONDS)
    # Threads may still compute, and the interpreter cannot be shut down under them.
    os._exit(0)
