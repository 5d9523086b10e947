# Runs the manual's examples and the tests, and exits with their outcome. Those with rig or
# RightQuasigroups run if that is loaded.
LoadPackage("medial");
LoadPackage("GAPDoc");

CallFuncList(function()
  local tests, files, examples, kind;
  tests := DirectoriesPackageLibrary("medial", "tst");
  examples := ExtractExamples(DirectoriesPackageLibrary("medial", "doc")[1], "medial.xml", [], "Single");
  files := [Filename(DirectoryTemporary(), "manual.tst"), Filename(tests, "medial.tst"), Filename(tests, "errors.tst")];
  FileString(files[1], Concatenation(List(Concatenation(examples), example -> example[1]{[2 .. Length(example[1])]})));
  if LoadPackage("io", false) = true then
    Add(files, Filename(tests, "fork.tst"));
  else
    Print("The package IO is missing, so fork.tst is left out.\n");
  fi;
  for kind in Filtered(["rig", "RightQuasigroups"], IsPackageLoaded) do
    Add(files, Filename(tests, Concatenation(kind, ".tst")));
  od;
  TestDirectory(files, rec(exitGAP := true, testOptions := rec(compareFunction := "uptowhitespace")));
end, []);
