gap> START_TEST("rig.tst");

# The translations of Aff(Z7, 2) have order 3, and those of its transpose order 2.
gap> theirs := AffineCyclicRack(7, 2);;
gap> [Size(InnerGroup(theirs)), MedialProperties(theirs).multiplications];
[ 21, 21 ]
gap> ours := MedialQuandleByLabel(MedialLabel(theirs));;
gap> [IsRack(ours), IsomorphismRacks(ours, theirs) <> fail];
[ true, true ]
gap> IsIsomorphicByPermutation(ours, theirs, IsomorphismMedialQuandles(ours, theirs));
true
gap> IsomorphismMedialQuandles(theirs, Rack(TransposedMat(theirs.matrix)));
fail
gap> agreeing := 0;;
gap> for r in MedialRacks(5) do
>   if IsRack(r) and Size(InnerGroup(r)) = MedialProperties(r).multiplications then agreeing := agreeing + 1; fi;
> od;
gap> agreeing;
68
gap> STOP_TEST("rig.tst");
