"""Counts, lists and compares quandles and racks, medial or not, up to isomorphism.

>>> import medial
>>> medial.count(13)
466087635
>>> medial.count(8, "medial-or-not")
1581
>>> sum(q.properties["affine"] for q in medial.quandles(8))
7
>>> medial.Quandle.affine("Z6", -1).label
'6.j9c8m-j2pg'

Bad input raises ValueError, and any other failure RuntimeError.
"""

import os as _os

from ._counting import count, counts, meaning
from ._making import inspect, quandles, racks, random, read
from ._native import VERSION as _VERSION
from ._native import Quandle, Rack
from ._native import note_fork as _note_fork
from ._runs import results, status, verify
from ._values import Congruence, ReadingWarning

__version__: str = _VERSION

if hasattr(_os, "register_at_fork"):
    _os.register_at_fork(after_in_child=_note_fork)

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
    "results",
    "status",
    "verify",
]
