# Questions about one rack or quandle, and about two.

InstallGlobalFunction(MedialProperties, function(object)
  local arguments, report, key;
  arguments := Concatenation(["inspect", "-", "--format=jsonl"], MEDIAL.ReadingFlags);
  report := MEDIAL.FromJson(MEDIAL.Run(arguments, MEDIAL.Text(object))[1]);
  for key in ["table", "line", "order", "convention_guessed"] do
    Unbind(report.(key));
  od;
  for key in Intersection(RecNames(report), ["automorphisms", "multiplications", "displacements"]) do
    report.(key) := Int(report.(key));
  od;
  for key in Intersection(RecNames(report), ["violation", "rack_violation"]) do
    Apply(report.(key).elements, Int);
  od;
  if IsBound(report.witnesses) then
    for key in RecNames(report.witnesses) do
      Apply(report.witnesses.(key), Int);
    od;
  fi;
  if IsBound(report.elements) then
    Apply(report.elements, fibre -> List(fibre, Int));
  fi;
  return report;
end);

InstallGlobalFunction(IsMedialRack, object -> MedialProperties(object).medial_rack);
InstallGlobalFunction(IsMedialQuandle, object -> MedialProperties(object).medial);

InstallGlobalFunction(MedialLabel, function(object)
  return MEDIAL.Run(Concatenation(["canon", "-", "--format=label"], MEDIAL.ReadingFlags), MEDIAL.Text(object))[1];
end);

InstallGlobalFunction(MedialRackByLabel, function(label, options...)
  local kind;
  if not IsString(label) or IsEmpty(label) or not IsDigitChar(label[1]) or ForAny(label, c -> c in " \t\r\n") then
    ErrorNoReturn("medial: a label is one word, which starts with the size");
  elif not (IsEmpty(options) or Length(options) = 1 and IsRecord(options[1]) and IsSubset(["as"], RecNames(options[1]))) then
    ErrorNoReturn("medial: the optional argument is a record with the component as");
  fi;
  kind := MEDIAL.Kind(Concatenation(options, [rec()])[1]);
  # As an argument, it could be taken for the name of a file.
  return MEDIAL.Object(MEDIAL.Run(["build", "-"], CopyToStringRep(label))[1], kind);
end);

InstallGlobalFunction(MedialQuandleByLabel, function(arguments...)
  local rack, table;
  rack := CallFuncList(MedialRackByLabel, arguments);
  table := MedialTable(rack);
  if DiagonalOfMat(table) <> [1 .. Length(table)] then
    ErrorNoReturn("medial: that is the label of a rack that is no quandle");
  fi;
  return rack;
end);

InstallGlobalFunction(IsomorphismMedialRacks, function(first, second)
  local arguments, lines;
  arguments := Concatenation(["iso"], MEDIAL.ReadingFlags, ["--", "-"]);
  lines := MEDIAL.Run(arguments, MEDIAL.Text(first), MEDIAL.Text(second));
  if not StartsWith(Remove(lines, 1), "isomorphic") then
    return fail;
  fi;
  # Each line is "x -> y", in the order of x.
  return PermList(List(lines, line -> Int(Last(SplitString(line, " ")))));
end);
