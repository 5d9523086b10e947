"""Counts."""

from __future__ import annotations

import contextlib
import operator
import os
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypedDict, overload

from . import _arguments, _child, _native
from ._arguments import CountArguments, Numbers, Words
from ._progress import Progress
from ._values import Record, integer

if TYPE_CHECKING:
    from typing_extensions import Unpack

    class Options(TypedDict, total=False):
        of: str
        laws: Words
        orbits: Numbers | None
        method: str
        db: str | os.PathLike[str] | None
        threads: SupportsIndex | None
        progress: bool | Callable[[float], object]


# Counts on one database take turns, since it has one writer at a time.
_turns: dict[str, threading.Lock] = {}
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_turns.clear)


def _turn(db: str | None) -> contextlib.AbstractContextManager[object]:
    if db is None:
        return contextlib.nullcontext()
    return _turns.setdefault(os.path.realpath(db), threading.Lock())


def table_of(records: list[Record]) -> dict[str, dict[int, Any]]:
    """The counts by class and then by size."""
    table: dict[str, dict[int, Any]] = {}
    for record in records:
        by_size = table.setdefault(record["cls"], {})
        value = record["value"]
        if isinstance(value, str):
            by_size[record["size"]] = integer(value)
        else:
            by_size[record["size"]] = {part: integer(digits) for part, digits in value}
    return table


def _run(arguments: CountArguments, progress: bool | Callable[[float], object]) -> dict[str, dict[int, Any]]:
    line = Progress()

    def show(share: float) -> None:
        if callable(progress):
            progress(share)
        elif progress:
            line(share)

    try:
        if not _native.needs_child(arguments):
            return table_of(_native.count(arguments, show))
        with _turn(arguments["db"]):
            return table_of(_child.call("count", arguments, progress=show))
    finally:
        line.clear()


@overload
def count(size: SupportsIndex, cls: str = ..., *, by: Literal["size"] = ..., **options: Unpack[Options]) -> int: ...
@overload
def count(
    size: SupportsIndex, cls: str = ..., *, by: Literal["orbits"], **options: Unpack[Options]
) -> dict[int, int]: ...
@overload
def count(
    size: SupportsIndex, cls: str = ..., *, by: Literal["fibres"], **options: Unpack[Options]
) -> dict[str, int]: ...
def count(
    size: SupportsIndex,
    cls: str = "medial",
    *,
    by: str = "size",
    of: str = "quandles",
    laws: Words = (),
    orbits: Numbers | None = None,
    method: str = "auto",
    db: str | os.PathLike[str] | None = None,
    threads: SupportsIndex | None = None,
    progress: bool | Callable[[float], object] = True,
) -> Any:
    """The number of medial quandles of a size, or of those in another class, up to isomorphism.

    Args:
        size: From 1 to 160. The cost doubles with about every five sizes.
        cls: A class, such as "2-reductive", "involutory-medial", "latin" or "3-symmetric". The members of
            "medial-or-not", "non-medial" and "kei" need not be medial. Those classes go to size 18, have no fibres,
            and take only laws that are written as L_x^N = 1.
        by: "orbits" gives a dict by the number of orbits, and "fibres" one by the tuple of orbit groups.
        of: "quandles", "racks", "gl-racks" or "legendrian-quandles".
        laws: One identity in * and \\, or several. Only those that obey them all are counted.
        orbits: Only those with this number of orbits, or with one of these numbers.
        method: "fibres" or "cycles" chooses the sum.
        db: An SQLite file for checkpoints. The same call resumes from it, and so does the command `medial`.
        threads: How many to compute on; without it, one for each core.
        progress: Whether a long count shows its progress; or a function to call with the share that is done.

    It lets other threads run, and Ctrl-C stops it within a second.

    >>> count(8, laws="x*(x*y) = y")
    597
    >>> count(4, by="orbits")
    {1: 1, 2: 2, 3: 2, 4: 1}
    """
    arguments: CountArguments = {
        "sizes": [operator.index(size)],
        "family": _arguments.family(cls, of, laws, orbits),
        "by": by,
        "method": method,
        "db": _arguments.optional_path(db),
        "threads": _arguments.optional_number(threads),
        "several": False,
    }
    (by_size,) = _run(arguments, progress).values()
    return by_size[operator.index(size)]


def counts(
    sizes: Numbers,
    classes: Words = "medial",
    *,
    by: str = "size",
    of: str = "quandles",
    laws: Words = (),
    orbits: Numbers | None = None,
    method: str = "auto",
    db: str | os.PathLike[str] | None = None,
    threads: SupportsIndex | None = None,
    progress: bool | Callable[[float], object] = True,
) -> dict[str, dict[int, Any]]:
    """What `count` gives, for each class and then for each size. One run serves them all.

    `sizes` are integers, or text such as "1..17". `classes` are names, or "all" for the paper's fourteen.

    >>> counts(range(3, 6), ["medial", "latin"])
    {'medial': {3: 3, 4: 6, 5: 18}, 'latin': {3: 1, 4: 1, 5: 3}}
    """
    arguments: CountArguments = {
        "sizes": _arguments.numbers(sizes),
        "family": _arguments.family(classes, of, laws, orbits),
        "by": by,
        "method": method,
        "db": _arguments.optional_path(db),
        "threads": _arguments.optional_number(threads),
        "several": True,
    }
    return _run(arguments, progress)


def meaning(laws: Words) -> str:
    """The ideal and the period that some laws come to. Laws with the same text mean the same for medial racks.

    >>> meaning("x*(x*(x*y)) = y")
    'J = (s^2 - 3s + 3); period 3'
    """
    return _native.meaning(_arguments.words(laws))
