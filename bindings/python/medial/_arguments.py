"""Python's values as the command's arguments, which the program then checks as it checks its own."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import SupportsIndex, Union

from ._native import MAX_SIZE

Numbers = Union[SupportsIndex, Iterable[SupportsIndex], str]
Words = Union[Iterable[str], str]


def number(value: SupportsIndex) -> str:
    return str(operator.index(value))


def numbers(values: Numbers) -> str:
    if isinstance(values, str):
        return values
    try:
        return number(values)  # type: ignore[arg-type]
    except TypeError:
        # An array has __index__ too, which fails.
        if not isinstance(values, Iterable):
            raise
    taken = []
    for value in values:
        taken.append(number(value))
        # The program will refuse this one, and the rest may be endless.
        if not 1 <= operator.index(value) <= MAX_SIZE:
            break
    return ",".join(taken)


def words(values: Words) -> list[str]:
    return [values] if isinstance(values, str) else list(values)


def flags(**values: str | SupportsIndex | None) -> list[str]:
    """Each value is joined to its flag, so that it cannot pass for another."""
    given = {name: value for name, value in values.items() if value is not None}
    return [f"--{name}={value if isinstance(value, str) else number(value)}" for name, value in given.items()]


def family(cls: Words, of: str, laws: Words, orbits: Numbers | None) -> list[str]:
    chosen = flags(of=of, orbits=None if orbits is None else numbers(orbits))
    return [f"--class={','.join(words(cls))}", *chosen, *(f"--law={law}" for law in words(laws))]
