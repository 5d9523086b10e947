"""A run that has been started, here or by the command: how far it is, its counts, and whether they are right."""

from __future__ import annotations

import json
import os
from typing import Any, SupportsIndex

from . import _arguments, _child
from ._arguments import Numbers, Path, VerifyArguments, Words
from ._counting import table_of


def status(db: Path | None = None, *, access_file: Path | None = None) -> dict[str, Any]:
    """How far a run is, with the keys of `medial status --format json`.

    Give either its database, or the access file of its coordinator. The run may be going on, here or elsewhere.
    Among the keys are "state", "jobs_total", "jobs_done", and "work_done", which is a share from 0 to 1. They
    measure the latest request, whose counts are known up to the size "counts_known_to".
    """
    if db is not None and access_file is None:
        text = _child.call("status_of", os.fsdecode(db))
    elif access_file is not None and db is None:
        text = _child.call("status_at", os.fsdecode(access_file))
    else:
        raise ValueError("give either db or access_file")
    found: dict[str, Any] = json.loads(text)
    return found


def results(
    db: Path,
    cls: Words | None = None,
    *,
    by: str = "size",
    of: str | None = None,
    laws: Words = (),
    orbits: Numbers | None = None,
) -> dict[str, dict[int, Any]]:
    """The counts that a database has finished, by class and then by size, as `counts` gives them.

    It computes no job, and leaves out a size that is not finished for all the classes. `cls` is one class or several;
    without it, the classes are those that `medial results` prints. Without `of`, `laws` and `orbits`, it takes the
    first of the families that the database was asked for, which is all quandles if they are among them.
    """
    family = _arguments.family(cls, of, laws, orbits)
    return table_of(_child.call("results", os.fsdecode(db), family, by))


def verify(
    db: Path,
    *,
    sample: float | None = None,
    budget: float | None = None,
    reach: SupportsIndex | None = None,
    seed: SupportsIndex | None = None,
) -> dict[str, Any]:
    """Check a database without changing it, and compute its numbers again by other routes.

    The keys are those of `medial verify --format json`. "faults" lists what is wrong, "unchecked" what could not be
    checked, and "checked" what was. "complete" is true when every total that was asked for is there and nothing is
    unchecked; there may be faults all the same. A fault raises nothing. "verdict" says in words what was confirmed,
    and "sizes_confirmed", "sizes_consistent" and "sizes_unfinished" as lists. "versions" names the programs that
    computed the counts.

    Args:
        sample: The share of the jobs to compute again; without it, as many as fit in the budget.
        budget: Rough CPU seconds for computing jobs again, and as many for the unfolded sum; without it, 10.
        reach: The sum by cycles is checked against the sum by fibres up to this size; without it, 24.
        seed: Fixes the choice of the sample.
    """
    arguments: VerifyArguments = {
        "sample": None if sample is None else float(sample),
        "budget": None if budget is None else float(budget),
        "reach": _arguments.optional_number(reach),
        "seed": _arguments.optional_number(seed),
    }
    found: dict[str, Any] = json.loads(_child.call("verify", os.fsdecode(db), arguments))
    return found
