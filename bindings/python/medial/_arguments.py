"""Python's many kinds of argument as plain values, which the native half checks."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable
from typing import SupportsIndex, TypedDict, Union

from ._native import MAX_SIZE
from ._values import items_of

Numbers = Union[SupportsIndex, Iterable[SupportsIndex], str]
Words = Union[Iterable[str], str]
Path = Union[str, "os.PathLike[str]"]


class Family(TypedDict):
    """The arguments that choose a family. The names of the classes have commas between them."""

    classes: str | None
    of: str | None
    laws: list[str]
    orbits: str | list[int] | None


class CountArguments(TypedDict):
    """Those of `counts` if `several` is true, and else those of `count`."""

    sizes: str | list[int]
    family: Family
    by: str
    method: str
    db: str | None
    threads: int | None
    several: bool


class VerifyArguments(TypedDict):
    sample: float | None
    budget: float | None
    reach: int | None
    seed: int | None


def optional_number(value: SupportsIndex | None) -> int | None:
    return None if value is None else operator.index(value)


def optional_path(value: Path | None) -> str | None:
    return None if value is None else os.fsdecode(value)


def numbers(values: Numbers) -> str | list[int]:
    if isinstance(values, str):
        return values
    try:
        return [operator.index(values)]  # type: ignore[arg-type]
    except TypeError:
        # An array has __index__ too, which fails.
        items = items_of(values)
        if items is None:
            raise
    taken = []
    for item in items:
        taken.append(operator.index(item))
        # This one will be refused, and the rest may be endless.
        if not 1 <= taken[-1] <= MAX_SIZE:
            break
    return taken


def words(values: Words) -> list[str]:
    return [values] if isinstance(values, str) else list(values)


def family(cls: Words | None, of: str | None, laws: Words, orbits: Numbers | None) -> Family:
    return {
        "classes": None if cls is None else ",".join(map(str, words(cls))),
        "of": of,
        "laws": [str(law) for law in words(laws)],
        "orbits": None if orbits is None else numbers(orbits),
    }
