"""Counts, lists and compares medial quandles and racks up to isomorphism.

>>> import medial
>>> medial.count(13)
466087635
>>> sum(q.properties["affine"] for q in medial.quandles(8))
7
>>> medial.Quandle.affine("Z6", -1).label
'6.j9c8m-j2pg'

Bad input raises ValueError, and any other failure RuntimeError, with the message of the command `medial`.
"""

from ._counting import count, counts, meaning
from ._making import inspect, quandles, racks, random, read
from ._native import VERSION as _VERSION
from ._native import Quandle, Rack
from ._values import Congruence, ReadingWarning

__version__: str = _VERSION

__all__ = [
    "Congruence",
    "Quandle",
    "Rack",
    "ReadingWarning",
    "count",
    "counts",
    "inspect",
    "meaning",
    "quandles",
    "racks",
    "random",
    "read",
]
