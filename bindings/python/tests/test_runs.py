"""status, results and verify."""

import contextlib
import json
import pathlib
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable

import pytest

import medial

Command = Callable[..., str]


class Enough(Exception):
    pass


def test_a_finished_run(tmp_path: pathlib.Path, command: Command) -> None:
    db = tmp_path / "run.db"
    counts = medial.counts("1..12", ["medial", "latin"], db=db)
    assert medial.results(db, ["medial", "latin"]) == counts
    assert medial.results(db)["2-reductive"][12] == 20837171
    # There is no latin quandle of size 6.
    assert medial.results(db, "latin", by="orbits") == medial.counts("1..12", "latin", by="orbits")
    assert medial.status(db) == json.loads(command("status", "--db", db, "--format=json"))
    assert medial.status(db)["state"] == "finished"
    found = medial.verify(db, seed=1)
    assert found == json.loads(command("verify", "--db", db, "--seed=1", "--format=json"))
    assert (found["faults"], found["unchecked"], found["complete"]) == ([], [], True)


def test_a_run_is_seen_from_its_own_process_while_it_goes_on(tmp_path: pathlib.Path) -> None:
    def look(share: float) -> None:
        if share > 0:
            seen.append(medial.status(db))
            raise Enough

    db = tmp_path / "run.db"
    seen = []
    medial.count(6, db=db)
    with pytest.raises(Enough):
        medial.count(72, db=db, threads=1, progress=look)
    assert seen[0]["state"] == "running" and seen[0]["jobs_done"] < seen[0]["jobs_total"]
    assert medial.status(db)["state"] == "stopped"
    assert medial.results(db, "medial") == {"medial": {6: 58}}
    found = medial.verify(db, budget=0.1)
    assert found["faults"] == [] and found["unchecked"] != [] and not found["complete"]


def test_a_fault_is_listed(tmp_path: pathlib.Path, command: Command) -> None:
    db = tmp_path / "run.db"
    medial.count(8, db=db)
    with contextlib.closing(sqlite3.connect(db)) as connection, connection:
        connection.execute("UPDATE results SET partial_sum = '7' WHERE job = (SELECT max(job) FROM results)")
    found = medial.verify(db, seed=1)
    assert len(found["faults"]) == 1 and not found["complete"]
    assert found == json.loads(command("verify", "--db", db, "--seed=1", "--format=json", status=1))


def test_the_status_of_a_coordinator(tmp_path: pathlib.Path) -> None:
    words = [sys.executable, "-m", "medial", "coordinator", "10", "--db=run.db", "--access-file=access"]
    with subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.DEVNULL) as coordinator:
        try:
            deadline = time.monotonic() + 60
            while not (tmp_path / "access").exists() and time.monotonic() < deadline:
                time.sleep(0.05)
            status = medial.status(access_file=tmp_path / "access")
        finally:
            coordinator.kill()
    assert (status["state"], status["jobs_done"]) == ("running", 0) and status["jobs_total"] > 0


def test_refusals(tmp_path: pathlib.Path) -> None:
    db = tmp_path / "run.db"
    medial.count(20, db=db)
    for call, start in [
        (lambda: medial.status(), "give either"),
        (lambda: medial.status(db, access_file=db), "give either"),
        (lambda: medial.status(tmp_path / "nothing"), "argument 'db': "),
        (lambda: medial.status(access_file=db), "argument 'access_file': "),
        (lambda: medial.results(__file__), "argument 'db': "),
        (lambda: medial.results(db, "lattin"), "argument 'cls': "),
        (lambda: medial.results(db, by="fibres"), '.* has no sum by fibres: count with by="fibres"'),
        (lambda: medial.verify(db, sample=2), "argument 'sample': "),
        (lambda: medial.verify(db, budget=-1), "argument 'budget': "),
        (lambda: medial.verify(db, reach=41), "argument 'reach': "),
    ]:
        with pytest.raises(ValueError, match=f"^{start}"):
            call()
