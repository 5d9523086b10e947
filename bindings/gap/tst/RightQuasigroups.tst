gap> START_TEST("RightQuasigroups.tst");

# The translations of Aff(Z7, 2) have order 3, and those of its transpose order 2.
gap> theirs := AffineQuandle(7, 2);;
gap> [Size(RightMultiplicationGroup(theirs)), MedialProperties(theirs).multiplications];
[ 21, 21 ]
gap> ours := MedialQuandleByLabel(MedialLabel(theirs));;
gap> copy := RightQuasigroupByCayleyTable(MultiplicationTable(theirs));;
gap> [IsQuandle(copy), IsomorphismQuandles(ours, copy) <> fail];
[ true, true ]
gap> p := IsomorphismMedialQuandles(ours, theirs);;
gap> a := MultiplicationTable(ours);; b := MultiplicationTable(theirs);;
gap> ForAll(Tuples([1 .. 7], 2), xy -> a[xy[1]][xy[2]] ^ p = b[xy[1] ^ p][xy[2] ^ p]);
true
gap> IsomorphismMedialQuandles(theirs, RightQuasigroupByCayleyTable(TransposedMat(b)));
fail

# Its library has the same medial racks.
gap> labels := [];; for r in MedialRacks(5) do if IsRack(RightQuasigroupByCayleyTable(MultiplicationTable(r))) then Add(labels, MedialLabel(r)); fi; od;
gap> [Length(labels), Set(labels) = Set(Filtered(SmallRacks(5), IsMedialRack), MedialLabel)];
[ 68, true ]

# Its methods take our objects at once.
gap> racks := [];; for r in MedialRacks(4) do Add(racks, r); od;
gap> [Length(RacksUpToIsomorphism(racks)), Number(racks, IsQuandle)];
[ 18, 6 ]
gap> STOP_TEST("RightQuasigroups.tst");
