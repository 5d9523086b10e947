gap> START_TEST("medial.tst");
gap> plain := rec(as := "table");;
gap> Drain := function(iterator) local all, q; all := []; for q in iterator do Add(all, q); od; return all; end;;

# The paper's Table 2, and OEIS A383144.
gap> List([1 .. 9], n -> NrMedialQuandles(n));
[ 1, 1, 3, 6, 18, 58, 251, 1410, 10311 ]
gap> NrMedialQuandles(13, "2-reductive");
466087624
gap> List([1 .. 8], n -> NrMedialRacks(n));
[ 1, 2, 6, 18, 68, 329, 1965, 15455 ]
gap> Sum(NrMedialQuandles(8, rec(by := "fibres")), part -> part[2]);
1410
gap> NrMedialQuandles(9, rec(orbits := [2 .. 4])) = Sum([2 .. 4], k -> NrMedialQuandles(9, rec(orbits := k)));
true
gap> NrMedialQuandles(8, rec(laws := ["x*y = x\\y", "(x*y)*y = y"]));
594

# OEIS A181769, A181770 and A178432.
gap> [NrMedialQuandles(9, "medial-or-not"), NrMedialRacks(7, "medial-or-not"), NrMedialQuandles(8, "kei")];
[ 11079, 2080, 665 ]
gap> List(Drain(MedialQuandles(5, "non-medial", plain)), IsMedialQuandle);
[ false, false, false, false ]

# Lists, and labels.
gap> List([1 .. 8], n -> Length(Set(Drain(MedialQuandles(n, plain)))));
[ 1, 1, 3, 6, 18, 58, 251, 1410 ]
gap> Drain(MedialQuandles(6, "latin"));
[  ]
gap> racks := Concatenation(List([1 .. 4], n -> Drain(MedialRacks(n))));;
gap> labels := List(racks, MedialLabel);;
gap> Length(Set(labels));
27
gap> ForAll([1 .. 27], i -> IsomorphismMedialRacks(racks[i], MedialRackByLabel(labels[i])) <> fail);
true

# An iterator is lazy, outlives its stream, and can be copied.
gap> all := Drain(MedialQuandles(8, plain));;
gap> early := MedialQuandles(8, plain);;
gap> List([1 .. 300], i -> NextIterator(early)) = all{[1 .. 300]};
true
gap> copy := ShallowCopy(early);;
gap> Set([1 .. 70], i -> Length(NextIterator(MedialQuandles(14, plain))));
[ 14 ]
gap> [Drain(early) = all{[301 .. 1410]}, Drain(copy) = all{[301 .. 1410]}];
[ true, true ]

# GAP's functions on lists take an iterator.
gap> IsLatin := q -> MedialProperties(q).latin;;
gap> Filtered(MedialQuandles(5, plain), IsLatin) = Drain(MedialQuandles(5, "latin", plain));
true
gap> [Number(MedialQuandles(5)), Number(MedialQuandles(5), IsLatin), Number(ShallowCopy(MedialRacks(3)))];
[ 18, 3, 6 ]
gap> [First(MedialQuandles(8, plain)) = all[1], IsLatin(First(MedialQuandles(4), IsLatin))];
[ true, true ]
gap> First(MedialQuandles(2), IsLatin);
fail
gap> [ForAll(MedialQuandles(4), IsMedialQuandle), ForAll(MedialRacks(2), IsMedialQuandle)];
[ true, false ]
gap> [ForAny(MedialQuandles(3), IsLatin), ForAny(MedialQuandles(2), IsLatin)];
[ true, false ]

# Draws.
gap> draws := RandomMedialRacks(12, 3, rec(seed := 5, as := "table"));;
gap> [Length(Set(draws)), draws[1] = RandomMedialRack(12, rec(seed := 5, as := "table"))];
[ 3, true ]
gap> Set([1 .. 40], i -> MedialLabel(RandomMedialQuandle(3))) = Set(Drain(MedialQuandles(3)), MedialLabel);
true

# An isomorphism goes from the first to the second.
gap> q := RandomMedialQuandle(12, "non-2-reductive", rec(seed := 1, as := "table"));;
gap> Moved := {t, p} -> Permuted(List(t, row -> Permuted(OnTuples(row, p), p)), p);;
gap> r := Moved(q, (1,5,9,2,12)(3,7,4));;
gap> [q = r, Moved(q, IsomorphismMedialQuandles(q, r)) = r];
[ false, true ]

# Aff(Z7, 2) is not isomorphic to its transpose, Aff(Z7, -1).
gap> latin := List([0 .. 6], x -> List([0 .. 6], y -> (2 * y - x) mod 7 + 1));;
gap> IsomorphismMedialQuandles(latin, TransposedMat(latin));
fail
gap> List([latin, TransposedMat(latin)], t -> MedialProperties(t).symmetry);
[ 3, 2 ]

# Properties of any table.
gap> MedialProperties(List([1 .. 30], x -> [1 .. 30])).automorphisms = Factorial(30);
true
gap> transpositions := AsList((1,2) ^ SymmetricGroup(4));;
gap> p := MedialProperties(List(transpositions, x -> List(transpositions, y -> Position(transpositions, y ^ x))));;
gap> [p.quandle, p.medial, p.connected, p.multiplications, p.displacements, p.violation.law];
[ true, false, true, 24, 12, "mediality" ]
gap> List([[[2, 1], [2, 1]], [[1, 1], [1, 1]], [[2, 2], [2, 2]], [[1]]], t -> [IsMedialRack(t), IsMedialQuandle(t)]);
[ [ true, false ], [ false, false ], [ false, false ], [ true, true ] ]
gap> STOP_TEST("medial.tst");
