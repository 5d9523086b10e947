"""What the native half hands over, as Python's values."""

from __future__ import annotations

import json
import operator
import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

from ._native import Rack

ORDERS = ("automorphisms", "multiplications", "displacements")
ON_THE_FILE = ("table", "line", "convention", "order", "convention_guessed")
# Python refuses to read more than 640 digits at once, at its strictest.
DIGITS_AT_ONCE = 600


class Congruence(NamedTuple):
    """A congruence: its blocks by their least elements, and the quotient, whose element i is block i."""

    blocks: list[list[int]]
    quotient: Rack


class ReadingWarning(UserWarning):
    """Something in a file was guessed at, or passed over."""


def warn(message: str) -> None:
    warnings.warn(message, ReadingWarning, stacklevel=2)


def integer(digits: str) -> int:
    value = 0
    for start in range(0, len(digits), DIGITS_AT_ONCE):
        part = digits[start : start + DIGITS_AT_ONCE]
        value = value * 10 ** len(part) + int(part)
    return value


def report_of(line: bytes) -> dict[str, Any]:
    report: dict[str, Any] = json.loads(line)
    for key in ORDERS:
        if key in report:
            report[key] = integer(report[key])
    return report


def properties_of(line: bytes) -> dict[str, Any]:
    """The report on a table that comes from no file, and whose elements are numbers."""
    properties = report_of(line)
    for key in ON_THE_FILE:
        del properties[key]
    lists = [*properties.get("elements", ()), *properties["witnesses"].values()]
    lists += [properties[key]["elements"] for key in ("violation", "rack_violation") if key in properties]
    for elements in lists:
        elements[:] = map(int, elements)
    return properties


def _plain(value: Any) -> object:
    """NumPy's and Sage's integers, vectors and matrices."""
    try:
        return operator.index(value)
    except TypeError:
        if hasattr(value, "tolist") or isinstance(value, Iterable):
            return value.tolist() if hasattr(value, "tolist") else list(value)
        raise


def json_of(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=_plain)
