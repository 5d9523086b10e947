gap> START_TEST("errors.tst");
gap> NrMedialQuandles(161);
Error, medial: invalid value '161' for '<SIZES>': size 161 is past the limit of 160
gap> NrMedialQuandles("5");
Error, medial: the size must be an integer
gap> NrMedialQuandles(5, "all");
Error, medial: a count has one class
gap> MedialQuandles(5, rec(seed := 1));
Error, medial: there is no option seed here; there are class, laws, orbits, threads, as, fibres, shard
gap> MedialQuandles(5, rec(fibres := "Z2"));
Error, medial: the fibres have 2 elements, not 5
gap> MedialLabel([[0, 1], [0, 1]]);
Error, medial: a table with 2 rows has 2 entries in each, from 1 to 2
gap> MedialQuandleByLabel("6.jeqq9-ejyy");
Error, medial: standard input: line 1: the label '6.jeqq9-ejyy' is mistyped: its last four characters do not match the rest
gap> MedialQuandleByLabel(MedialLabel([[2, 1], [2, 1]]));
Error, medial: that is the label of a rack that is no quandle

# Text stays text.
gap> directory := DirectoryTemporary();;
gap> name := "a b; $(echo c) 'd' \"e\" `f`.db";;
gap> NrMedialQuandles(9, rec(db := Filename(directory, name)));
10311
gap> Difference(DirectoryContents(directory), [".", ".."]) = [name];
true

# A missing program.
gap> earlier := UserPreference("medial", "MedialProgram");;
gap> SetUserPreference("medial", "MedialProgram", Filename(directory, "nothing"));
gap> NrMedialQuandles(3);
Error, medial: the program is missing. Install it with 'pip install .' or 'cargo install --locked --path .' at the root of its repository, and put it on the PATH; or name it with SetUserPreference("medial", "MedialProgram", "/path/to/medial");
gap> SetUserPreference("medial", "MedialProgram", earlier);
gap> STOP_TEST("errors.tst");
