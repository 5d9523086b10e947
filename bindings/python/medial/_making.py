"""Where racks and quandles come from: lists, random draws and files."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterator
from typing import IO, Any, SupportsIndex, Union, cast

from . import _arguments, _native
from ._arguments import Family, Numbers, Words
from ._native import Quandle, Rack

Source = Union[str, "os.PathLike[str]", IO[str], IO[bytes]]
Shard = tuple[SupportsIndex, SupportsIndex]


def _listing(size: SupportsIndex, family: Family, fibres: str | None, shard: Shard | None) -> Iterator[Rack]:
    part = None
    if shard is not None:
        if len(shard) != 2:
            raise ValueError("argument 'shard': give a pair (i, m)")
        part = (operator.index(shard[0]), operator.index(shard[1]))
    return _native.Listing(operator.index(size), family, fibres, part)


def quandles(
    size: SupportsIndex,
    cls: str = "medial",
    *,
    laws: Words = (),
    orbits: Numbers | None = None,
    fibres: str | None = None,
    shard: Shard | None = None,
) -> Iterator[Quandle]:
    """One quandle of the class from each isomorphism class, lazily, in the order of `medial list`.

    `cls`, `laws` and `orbits` are those of `count`. `fibres` keeps one tuple of orbit groups, such as "Z4,Z2".
    The shards (0, m) to (m - 1, m) split a list among m processes. The size is at most 32, or more for latin factors.

    The classes "medial-or-not", "non-medial" and "kei" go to size 18, and take no `fibres`. Their medial members come
    first, and only those have a `label`.

    >>> [q.label for q in quandles(6, "reductive-not-2-reductive")]
    ['6.kxe6c0-962c', '6.jeqq8-ejyy']
    """
    return cast("Iterator[Quandle]", _listing(size, _arguments.family(cls, "quandles", laws, orbits), fibres, shard))


def racks(
    size: SupportsIndex,
    cls: str = "medial",
    *,
    laws: Words = (),
    orbits: Numbers | None = None,
    fibres: str | None = None,
    shard: Shard | None = None,
) -> Iterator[Rack]:
    """The same as `quandles`, for racks. Those with x*x = x come as `Quandle`.

    >>> sum(1 for r in racks(4))
    18
    >>> sum(1 for r in racks(4, "non-medial"))
    1
    """
    return _listing(size, _arguments.family(cls, "racks", laws, orbits), fibres, shard)


def random(
    size: SupportsIndex,
    cls: str = "medial",
    *,
    count: SupportsIndex = 1,
    seed: SupportsIndex | None = None,
    of: str = "quandles",
    laws: Words = (),
    orbits: Numbers | None = None,
    fibres: str | None = None,
) -> _native.Draws:
    """An iterator over `count` independent draws, in which each isomorphism class is exactly as likely as any other.

    A seed gives the draws of `medial random` on every platform; without one, the iterator's `seed` says which it took.
    `of` is "quandles" or "racks", and the rest is as for `quandles`. The size is at most 48, or more for latin factors.
    An empty class raises ValueError, and so does one whose members need not be medial.

    >>> len(next(random(30, "non-2-reductive", seed=1)))
    30
    """
    family = _arguments.family(cls, of, laws, orbits)
    return _native.Draws(operator.index(size), family, fibres, operator.index(count), _arguments.optional_number(seed))


def _input(source: Source) -> str | bytes:
    """A path, or the contents."""
    if isinstance(source, (str, bytes, os.PathLike)):
        # This raises the usual OSError for a file that is missing.
        os.stat(source)
        return os.fsdecode(source)
    contents = source.read()
    return contents.encode() if isinstance(contents, str) else contents


def read(source: Source, *, convention: str | None = None, order: str | None = None) -> Iterator[Rack]:
    """The racks and quandles of a file, lazily, in any form that the command `medial` reads.

    `source` is a path or an open file; wrap pasted text in `io.StringIO`. Each table is turned into the left convention
    and numbered from 0, and its `names` are the file's. A latin table reads both ways, and `convention` ("left" or
    "right") chooses. `order` is "plain" or "diagonal". Each guess, and all that is passed over, is a `ReadingWarning`.
    A table that is no rack raises ValueError, and the iterator can go on after it.
    """
    return _native.Tables(_input(source), convention, order)


def inspect(source: Source, *, convention: str | None = None, order: str | None = None) -> Iterator[dict[str, Any]]:
    """What `medial inspect` says of each table of a file, rack or not, in the file's names. Group orders are int.

    The arguments are those of `read`.
    """
    return _native.Reports(_input(source), convention, order)
