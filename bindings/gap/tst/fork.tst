gap> START_TEST("fork.tst");
gap> plain := rec(as := "table");;
gap> jobs := rec(NumberJobs := 4);;

# The children share no file, even after the parent has used one.
gap> six := List(MedialQuandles(6, plain));;
gap> labels := List(six, MedialLabel);;
gap> IsomorphismMedialQuandles(six[1], six[1]) <> fail;
true
gap> Collected(ParListByFork(six, q -> IsomorphismMedialQuandles(q, q) <> fail, jobs));
[ [ true, 58 ] ]
gap> ParListByFork(six, MedialLabel, jobs) = labels;
true

# Each child goes on with its own copy of an open iterator, and leaves the parent's alone.
gap> all := List(MedialQuandles(8, plain));;
gap> open := MedialQuandles(8, plain);;
gap> List([1 .. 10], i -> NextIterator(open)) = all{[1 .. 10]};
true
gap> ParListByFork([1 .. 4], i -> List(open) = all{[11 .. 1410]}, jobs);
[ true, true, true, true ]
gap> List(open) = all{[11 .. 1410]};
true
gap> STOP_TEST("fork.tst");
