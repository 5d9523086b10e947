import copy
import gzip
import io
import itertools
import json
import math
import pathlib
import pickle
import re
from xml.etree import ElementTree

import numpy
import pytest

import medial
from medial import Quandle, Rack

DIHEDRAL = [[0, 3, 2, 1], [2, 1, 0, 3], [0, 3, 2, 1], [2, 1, 0, 3]]
TETRAHEDRAL = [[0, 2, 3, 1], [3, 1, 0, 2], [1, 3, 2, 0], [2, 0, 1, 3]]


class Integer:
    """Like Sage's, it is no int."""

    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


class Vector:
    """Like Sage's, it has no __iter__. Its indices wrap around, so only its length says where it ends."""

    def __init__(self, items: list) -> None:
        self.items = items

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, index: int) -> object:
        return self.items[index % len(self.items)]


def vectors(value: object) -> object:
    return Vector([vectors(item) for item in value]) if isinstance(value, list) else value


class Named(Quandle):
    __slots__ = ("__dict__", "slot")

    def __new__(cls, name: str, table: list[list[int]]) -> "Named":
        return super().__new__(cls, table, names=list("abcd"))

    def __init__(self, name: str, table: list[list[int]]) -> None:
        self.name = name
        self.slot = [name]


def tables(text):
    return [json.loads(line) for line in text.splitlines()]


def transposed(table):
    return [list(column) for column in zip(*table)]


def test_lists_and_draws_are_the_commands(command):
    assert [q.table for q in medial.quandles(8)] == tables(command("list", 8))
    racks = list(medial.racks(5))
    assert [r.table for r in racks] == tables(command("list", 5, "--of=racks"))
    assert (len(racks), sum(isinstance(r, Quandle) for r in racks)) == (68, 18)
    assert {q for i in range(3) for q in medial.quandles(7, shard=(i, 3))} == set(medial.quandles(7))
    draws = medial.random(20, "non-2-reductive", count=5)
    expected = command("random", 20, "--class=non-2-reductive", "--count=5", "--seed", draws.seed)
    assert [q.table for q in draws] == tables(expected)


def test_a_list_is_lazy():
    assert len(set(itertools.islice(medial.quandles(16), 1000))) == 1000
    with pytest.raises(ValueError, match="limit"):
        medial.quandles(40)
    with pytest.raises(ValueError, match="nothing to draw"):
        medial.random(6, "latin")


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_a_table_is_anything_with_integers():
    q = Quandle(DIHEDRAL)
    array = numpy.array(DIHEDRAL, dtype=numpy.uint8)
    sage = [tuple(map(Integer, row)) for row in DIHEDRAL]
    assert all(Quandle(table) == q for table in (array, numpy.matrix(array), list(array), sage, q))
    assert Quandle(array.T, convention="right").table == DIHEDRAL
    assert (len(q), q.product(Integer(0), 1), q.orbits) == (4, 3, [[0, 2], [1, 3]])


@pytest.mark.parametrize(
    "table, kind, message",
    [
        ([], ValueError, "size 0"),
        ([[0, 1], [0]], ValueError, "row 1 has 1 entries"),
        ([[1, 2], [1, 2]], ValueError, "subtract 1"),
        ([[-1]], ValueError, "not from 0 to 0"),
        ([[2**70]], ValueError, "not from 0 to 0"),
        ([[0.0]], TypeError, "float"),
        (5, TypeError, "int"),
        (itertools.repeat([0]), ValueError, "limit"),
        ([[1, 0], [1, 0]], ValueError, "not a quandle: x.x ≠ x"),
        (transposed(DIHEDRAL), ValueError, 'convention="right"'),
    ],
)
def test_bad_tables(table, kind, message):
    with pytest.raises(kind, match=message):
        Quandle(table)


def test_they_are_values():
    listed = list(medial.racks(4))
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        copies = pickle.loads(pickle.dumps(listed, protocol))
        assert copies == listed and list(map(type, copies)) == list(map(type, listed))
    assert len({*listed, *copies, *(Rack(r.table) for r in listed)}) == 18
    assert [r.table for r in sorted(listed)] == sorted(r.table for r in listed)
    assert all(eval(repr(r)) == r and r != r.table for r in listed)


def test_vectors_are_taken_wherever_lists_are() -> None:
    q = Quandle(DIHEDRAL)
    assert Quandle(vectors(DIHEDRAL)) == q and q.is_isomorphic(vectors(DIHEDRAL))
    assert Quandle.affine("Z2xZ2", vectors([[0, 1], [1, 1]])).is_isomorphic(TETRAHEDRAL)
    assert Quandle.from_mesh({key: vectors(value) for key, value in q.mesh.items()}) == q.canonical()
    assert medial.counts(Vector([3, 4])) == {"medial": {3: 3, 4: 6}}


def test_a_subclass_keeps_its_attributes() -> None:
    q = Named("square", DIHEDRAL)
    q.itself = q
    pickled = [pickle.loads(pickle.dumps(q, protocol)) for protocol in range(pickle.HIGHEST_PROTOCOL + 1)]
    for other in [copy.copy(q), copy.deepcopy(q), *pickled]:
        assert type(other) is Named and other == q
        assert (other.name, other.slot, other.names) == ("square", ["square"], list("abcd"))
    assert all(other.itself is other for other in pickled)


def test_the_stubs_give_the_class_that_a_subclass_gets() -> None:
    stubs = pathlib.Path(medial.__file__).with_name("_native.pyi").read_text()
    q = Named("square", DIHEDRAL)
    made = {"canonical": q.canonical(), "from_label": Named.from_label(q.label), "from_mesh": Named.from_mesh(q.mesh)}
    for method, rack in made.items():
        assert re.findall(rf"def {method}\(.*-> (\w+)", stubs) == ["Rack", "Quandle"]
        assert type(rack) is Quandle


def test_properties_are_those_of_inspect(command):
    racks = list(medial.racks(5))
    reports = tables(command("inspect", "-", "--format=jsonl", text="\n".join(str(r.table) for r in racks)))
    assert len(reports) == 68
    for rack, report in zip(racks, reports):
        for key in ("automorphisms", "multiplications", "displacements"):
            report[key] = int(report[key])
        different = {key for key, value in rack.properties.items() if report[key] != value}
        assert different <= {"elements", "witnesses", "violation"}
        assert rack.label == report["label"] and Rack.from_label(rack.label) == rack.canonical("quick")
        assert Rack.from_mesh(rack.mesh) == rack.canonical()
    assert Quandle(DIHEDRAL).properties["witnesses"]["faithful"] == [0, 2]


def test_an_order_may_have_more_digits_than_python_reads():
    assert medial._values.integer("1" + "0" * 5000) == 10**5000
    assert Quandle([range(400)] * 400).properties["automorphisms"] == math.factorial(400)


def test_isomorphisms():
    q = next(medial.random(24, "non-2-reductive", seed=2))
    p = numpy.random.default_rng(1).permutation(24)
    moved = numpy.empty((24, 24), dtype=int)
    moved[numpy.ix_(p, p)] = p[numpy.array(q.table)]
    f = q.isomorphism(moved)
    assert q != Quandle(moved) and q.difference(moved) is None
    assert all(f[q.product(x, y)] == moved[f[x], f[y]] for x in range(24) for y in range(24))
    latin = Quandle.affine("Z7", Integer(2))
    assert not latin.is_isomorphic(transposed(latin.table)) and latin.isomorphism(q) is None
    assert latin.difference(q) == "the sizes are 7 and 24"
    assert Quandle.affine("Z2xZ2", numpy.array([[0, 1], [1, 1]])).is_isomorphic(TETRAHEDRAL)


def test_a_quandle_that_is_not_medial():
    q = Quandle([[0, 1, 2, 3], [0, 1, 3, 2], [0, 3, 2, 1], [0, 2, 1, 3]])
    assert (q.is_medial, q.label, q.mesh, q.properties["multiplications"]) == (False, None, None, 6)
    with pytest.raises(ValueError, match="mistyped"):
        Quandle.from_label("6.jeqq9-ejyy")
    with pytest.raises(ValueError, match="no quandle"):
        Quandle.from_label(Rack([[1, 0], [1, 0]]).label)


def test_congruences():
    # The Bell number.
    assert sum(1 for _ in Quandle([range(5)] * 5).congruences()) == 52
    assert len(next(Quandle([range(100)] * 100).congruences()).blocks) == 100
    quotients = {tuple(map(tuple, blocks)): quotient.table for blocks, quotient in Quandle(DIHEDRAL).congruences()}
    assert len(quotients) == 5 and quotients[(0, 2), (1, 3)] == [[0, 1], [0, 1]]


def test_reading(tmp_path):
    path = tmp_path / "library.g.gz"
    library = [numpy.array(table) + 1 for table in (transposed(DIHEDRAL), [[0, 0], [0, 0]], TETRAHEDRAL)]
    path.write_bytes(gzip.compress(f"library := {[table.tolist() for table in library]};".encode()))
    found = medial.read(path)
    first = next(found)
    assert (first.table, first.names) == (DIHEDRAL, ["1", "2", "3", "4"])
    with pytest.raises(ValueError, match="line 1: the table is not a quandle, nor a rack"):
        next(found)
    with pytest.warns(medial.ReadingWarning, match="convention"):
        assert [q.table for q in found] == [TETRAHEDRAL]
    assert [report["rack"] for report in medial.inspect(path, convention="right")] == [True, False, True]
    assert next(medial.read(io.StringIO(str(TETRAHEDRAL)), convention="right")).table == transposed(TETRAHEDRAL)
    with pytest.raises(FileNotFoundError):
        medial.read(tmp_path / "nothing")
    with pytest.raises(ValueError, match="no table found"):
        list(medial.read(io.StringIO("only words")))


def test_names_stay_text_in_the_picture():
    picture = Quandle(DIHEDRAL, names=["<a>", "b&", "c", "d"])._repr_svg_()
    assert {"<a>", "b&"} <= set(ElementTree.fromstring(picture).itertext())
    assert Quandle.affine("Z101", 2)._repr_svg_() is None
