"""What the native half hands over, as Python's values."""

from __future__ import annotations

import inspect
import json
import operator
import threading
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypedDict

from ._native import Quandle, Rack

ORDERS = ("automorphisms", "multiplications", "displacements")
ON_THE_FILE = ("table", "line", "convention", "order", "convention_guessed")
# Python refuses to read more than 640 digits at once, at its strictest.
DIGITS_AT_ONCE = 600


class Congruence(NamedTuple):
    """A congruence: its blocks by their least elements, and the quotient, whose element i is block i."""

    blocks: list[list[int]]
    quotient: Rack


class Record(TypedDict):
    """What there is of one class at one size: a count in decimal, or one for each part of a breakdown."""

    cls: str
    size: int
    value: str | list[tuple[int | str, str]]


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


def items_of(value: Any) -> Iterator[Any] | None:
    """The items of anything that has some, or None. Sage's vectors have only `__len__` and `__getitem__`."""
    kind = type(value)
    if not hasattr(kind, "__iter__") and hasattr(kind, "__len__") and hasattr(kind, "__getitem__"):
        return (value[i] for i in range(len(value)))
    try:
        items: Iterator[Any] = iter(value)
    except TypeError:
        return None
    return items


def _plain(value: Any) -> object:
    """NumPy's and Sage's integers, vectors and matrices, as JSON has them."""
    try:
        return operator.index(value)
    except TypeError:
        if isinstance(value, Mapping):
            return dict(value)
        if hasattr(value, "tolist"):
            return value.tolist()
        items = items_of(value)
        if items is None:
            raise
        return list(items)


def json_of(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=_plain)


def is_main_thread() -> bool:
    return threading.get_ident() == threading.main_thread().ident


def state_of(rack: Rack) -> object:
    """What an instance of a subclass holds beside its table, in the form that `pickle` and `copy` restore."""
    if hasattr(rack, "__getstate__"):
        return rack.__getstate__()
    # Before Python 3.11, `object` has no such method.
    slots = {}
    for name, member in inspect.getmembers(type(rack)):
        if inspect.ismemberdescriptor(member) and hasattr(rack, name):
            slots[name] = getattr(rack, name)
    attributes = getattr(rack, "__dict__", None) or None
    return (attributes, slots) if slots else attributes


def restored(cls: type[Rack], table: list[list[int]], names: list[str] | None) -> Rack:
    """An instance of a subclass, made without its own constructor, which may take any arguments.

    Pickles name this function, so it stays where it is.
    """
    if issubclass(cls, Quandle):
        return Quandle.__new__(cls, table, "left", names)
    return Rack.__new__(cls, table, "left", names)
