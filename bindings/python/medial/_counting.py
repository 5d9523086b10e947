"""Counts."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypedDict, overload

from . import _arguments, _native
from ._arguments import Numbers, Words
from ._progress import Progress
from ._values import integer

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


def _table(
    sizes: Numbers, flags: list[str], progress: bool | Callable[[float], object], *, one_class: bool
) -> dict[str, dict[int, Any]]:
    line = Progress()
    show = progress if callable(progress) else line if progress else lambda share: None
    try:
        records = _native.count([*flags, "--", _arguments.numbers(sizes)], one_class, show)
    finally:
        line.clear()
    table: dict[str, dict[int, Any]] = {}
    for cls, size, parts in records:
        if isinstance(parts, str):
            table.setdefault(cls, {})[size] = integer(parts)
        else:
            table.setdefault(cls, {})[size] = {part: integer(digits) for part, digits in parts}
    return table


def _run_flags(by: str, method: str, db: str | os.PathLike[str] | None, threads: SupportsIndex | None) -> list[str]:
    return _arguments.flags(by=by, method=method, db=None if db is None else os.fspath(db), threads=threads)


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
    """The number of medial quandles of a size, up to isomorphism.

    Args:
        size: From 1 to 160. The cost doubles with about every five sizes.
        cls: A class, such as "2-reductive", "involutory-medial", "latin" or "3-symmetric".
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
    flags = _arguments.family(cls, of, laws, orbits) + _run_flags(by, method, db, threads)
    (by_size,) = _table(operator.index(size), flags, progress, one_class=True).values()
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
    flags = _arguments.family(classes, of, laws, orbits) + _run_flags(by, method, db, threads)
    return _table(sizes, flags, progress, one_class=False)


def meaning(laws: Words) -> str:
    """The ideal and the period that some laws come to. Laws with the same text mean the same for medial racks.

    >>> meaning("x*(x*(x*y)) = y")
    'J = (s^2 - 3s + 3); period 3'
    """
    return _native.meaning(_arguments.words(laws))
