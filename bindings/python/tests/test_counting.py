import multiprocessing
import pathlib
import signal
import sqlite3
import subprocess
import sys
import threading

import numpy
import pytest

import medial

ROOT = pathlib.Path(__file__).parents[3]


def test_published_counts():
    # The paper's Table 2, and OEIS A383144.
    assert [medial.count(n) for n in (1, 6, 13)] == [1, 58, 466087635]
    assert medial.count(numpy.int64(17), "2reductive", laws=["x*(x*y) = y"]) == 801710433900516
    assert medial.counts(numpy.arange(6, 9), of="racks") == {"medial": {6: 329, 7: 1965, 8: 15455}}


def test_a_table_is_the_commands(command):
    table = medial.counts("1..30", "all")
    rows = [line.split("\t") for line in command("count", "1..30", "--class=all", "--format=tsv").splitlines()[1:]]
    assert len(rows) == 420 and all(table[cls][int(size)] == int(count) for size, cls, count in rows)


def test_breakdowns_add_up():
    by_orbits, by_fibres = medial.count(12, by="orbits"), medial.count(12, by="fibres")
    assert sum(by_orbits.values()) == sum(by_fibres.values()) == 20837439
    assert medial.count(12, orbits=range(2, 5)) == by_orbits[2] + by_orbits[3] + by_orbits[4]
    assert by_fibres["Z6,Z6"] == sum(1 for q in medial.quandles(12, fibres="Z6,Z6")) > 1
    assert medial.count(6, "latin") == sum(medial.count(6, "latin", by="fibres").values()) == 0


def test_errors_have_the_commands_causes(command):
    for call, name, arguments in [
        (lambda: medial.count(161), "size", ["161"]),
        (lambda: medial.count(5, "mediall"), "cls", ["5", "--class", "mediall"]),
        (lambda: medial.count(5, laws="x*y*z = y"), "laws", ["5", "--law", "x*y*z = y"]),
        (lambda: medial.count(41, by="fibres"), "size", ["41", "--by", "fibres"]),
        (lambda: medial.count(5, db=__file__), "db", ["5", "--db", __file__]),
    ]:
        with pytest.raises(ValueError) as error:
            call()
        argument, cause = str(error.value).split(": ", 1)
        assert argument == f"argument '{name}'"
        assert command("count", *arguments, status=2).endswith(f": {cause}\n")


@pytest.mark.parametrize(
    "call, start",
    [
        (lambda: medial.count(5, orbits=0), "argument 'orbits': give one or more numbers of orbits"),
        (lambda: medial.random(5, seed=-1), "argument 'seed': it must not be negative"),
        (lambda: medial.random(5, count=2**64), "argument 'count': it must be less than"),
        (lambda: medial.counts([]), "argument 'sizes': give at least one size"),
        (lambda: medial.counts(5, "lattin"), "argument 'classes': unknown class"),
        (lambda: medial.count(5, of="groups"), "argument 'of': "),
        (lambda: medial.count(5, by="sizzle"), "argument 'by': 'sizzle' is not one of size, orbits, fibres"),
        (lambda: medial.count(5, by="fibres", method="cycles"), 'by="fibres" needs the sum by fibres'),
        (lambda: medial.quandles(5, fibres="Z2"), "argument 'fibres': the fibres have 2 elements"),
        (lambda: medial.quandles(5, shard=(3, 3)), "argument 'shard': "),
        (lambda: medial.read(__file__, order="odd"), "argument 'order': "),
    ],
)
def test_an_error_names_the_argument_as_python_does(call, start):
    with pytest.raises(ValueError) as error:
        call()
    assert str(error.value).startswith(start) and "--" not in str(error.value)


@pytest.mark.parametrize(
    "call, kind",
    [
        (lambda: medial.count(2.0), TypeError),
        (lambda: medial.count(-1), ValueError),
        (lambda: medial.count(5, "all"), ValueError),
        (lambda: medial.count(5, "--help"), ValueError),
        (lambda: medial.counts("--help"), ValueError),
        (lambda: medial.counts(range(1, 10**15)), ValueError),
        (lambda: medial.count(5, orbits=[]), ValueError),
        (lambda: medial.count(5, threads=0), ValueError),
    ],
)
def test_bad_arguments(call, kind):
    with pytest.raises(kind):
        call()


class Enough(Exception):
    pass


def test_a_stopped_count_resumes(tmp_path, command):
    def stop(share):
        if share > 0:
            raise Enough

    db = tmp_path / "it's a run.db"
    with pytest.raises(Enough):
        medial.count(56, db=db, threads=1, progress=stop)
    resumed = medial.count(56, db=db)
    assert sqlite3.connect(db).execute("SELECT outcome FROM runs").fetchall() == [("stopped",), ("finished",)]
    assert command("results", "--db", db, "--class=medial", "--format=bfile") == f"56 {resumed}\n"
    assert f"56 {resumed}" in (ROOT / "docs/tables/b165200.txt").read_text().splitlines()


def test_other_threads_run_during_a_count():
    def meet(share):
        glances.append(other_has_run.is_set())
        if glances[-1] or len(glances) > 400:
            raise Enough

    glances, other_has_run, usual = [], threading.Event(), sys.getswitchinterval()
    # Now a thread gets the GIL only if another lets go of it.
    sys.setswitchinterval(1000)
    try:
        threading.Timer(0.2, other_has_run.set).start()
        with pytest.raises(Enough):
            medial.count(90, threads=1, progress=meet)
    finally:
        sys.setswitchinterval(usual)
    assert glances[-1]


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_ctrl_c_leaves_the_database_whole(tmp_path):
    # A shell's background job inherits an ignored SIGINT, and Python then installs no handler.
    handler = "signal.signal(signal.SIGINT, signal.default_int_handler)"
    script = f"import medial, signal; {handler}; medial.count(90, db='run.db')"
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, stderr=subprocess.PIPE, text=True) as child:
        try:
            assert child.stderr.readline().startswith("Counting: ")
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[1].endswith("KeyboardInterrupt\n")
        finally:
            child.kill()
    assert sqlite3.connect(tmp_path / "run.db").execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def work(size):
    q = next(medial.random(size, seed=1))
    return medial.count(size), q.is_isomorphic(q), q


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_child_of_fork_can_work():
    expected = [work(size) for size in (10, 20)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(work, (10, 20)).get(timeout=60) == expected


def test_racks_that_need_not_be_medial():
    # OEIS A181769, A181770 and A178432.
    assert medial.count(11, "medial-or-not") == 1275419
    assert medial.count(8, "medial-or-not", of="racks") == 16023
    assert medial.count(10, "kei") == 36455
    listed = list(medial.quandles(7, "medial-or-not"))
    assert [q.properties["medial"] for q in listed] == [True] * 251 + [False] * 47
    assert len(list(medial.racks(6, "non-medial"))) == 353 - 329
    with pytest.raises(ValueError, match="limit of 18"):
        medial.count(19, "kei")
    with pytest.raises(ValueError, match="needs a mesh"):
        medial.random(5, "non-medial")
