# Counts, lists and random draws.

# The optional arguments, a class and then a record, as one record with only these components and
# the common ones.
MEDIAL.Options := function(optional, allowed)
  local options, name;
  optional := ShallowCopy(optional);
  options := rec();
  if not IsEmpty(optional) and IsRecord(Last(optional)) then
    options := ShallowCopy(Remove(optional));
  fi;
  if Length(optional) = 1 and IsString(optional[1]) then
    options.class := optional[1];
  elif not IsEmpty(optional) then
    ErrorNoReturn("medial: the optional arguments are the name of a class, and then a record");
  elif not IsBound(options.class) then
    options.class := "medial";
  fi;
  allowed := Concatenation(["class", "laws", "orbits", "threads"], allowed);
  for name in RecNames(options) do
    if not name in allowed then
      ErrorNoReturn("medial: there is no option ", name, " here; there are ", JoinStringsWithSeparator(allowed, ", "));
    fi;
  od;
  return options;
end;

MEDIAL.Arguments := function(command, structure, size, options)
  local arguments, name, value, law;
  if not IsInt(size) then
    ErrorNoReturn("medial: the size must be an integer");
  fi;
  arguments := [command];
  if not IsBound(options.of) then
    Add(arguments, Concatenation("--of=", structure));
  fi;
  for name in Difference(RecNames(options), ["as"]) do
    value := options.(name);
    if name = "laws" then
      if IsString(value) and not IsEmpty(value) then
        value := [value];
      fi;
      for law in value do
        Add(arguments, Concatenation("--law=", String(law)));
      od;
    elif IsList(value) and not IsString(value) then
      Add(arguments, Concatenation("--", name, "=", JoinStringsWithSeparator(value, ",")));
    else
      Add(arguments, Concatenation("--", name, "=", String(value)));
    fi;
  od;
  return Concatenation(arguments, ["--", String(size)]);
end;

MEDIAL.Count := function(structure, size, optional)
  local options, rows;
  options := MEDIAL.Options(optional, ["by", "db", "method", "of"]);
  options.format := "tsv";
  rows := List(MEDIAL.Run(MEDIAL.Arguments("count", structure, size, options), ""), line -> SplitString(line, "\t"));
  if Length(Set(rows, row -> row[2])) > 2 then
    ErrorNoReturn("medial: a count has one class");
  elif rows[1][3] = "count" then
    return Int(rows[2][3]);
  elif Remove(rows, 1)[3] = "orbits" then
    return List(rows, row -> [Int(row[3]), Int(row[4])]);
  fi;
  return List(rows, row -> [row[3], Int(row[4])]);
end;

MEDIAL.List := function(structure, size, optional)
  local options;
  options := MEDIAL.Options(optional, ["as", "fibres", "shard"]);
  return MEDIAL.Iterator(MEDIAL.Arguments("list", structure, size, options), MEDIAL.Kind(options));
end;

MEDIAL.Draws := function(structure, size, count, optional)
  local options, kind;
  options := MEDIAL.Options(optional, ["as", "fibres", "seed"]);
  kind := MEDIAL.Kind(options);
  options.count := count;
  if not IsBound(options.seed) then
    options.seed := Random(GlobalMersenneTwister, 0, 2 ^ 64 - 1);
  fi;
  return List(MEDIAL.Run(MEDIAL.Arguments("random", structure, size, options), ""), line -> MEDIAL.Object(line, kind));
end;

InstallGlobalFunction(NrMedialQuandles, {size, optional...} -> MEDIAL.Count("quandles", size, optional));
InstallGlobalFunction(NrMedialRacks, {size, optional...} -> MEDIAL.Count("racks", size, optional));
InstallGlobalFunction(MedialQuandles, {size, optional...} -> MEDIAL.List("quandles", size, optional));
InstallGlobalFunction(MedialRacks, {size, optional...} -> MEDIAL.List("racks", size, optional));
InstallGlobalFunction(RandomMedialQuandle, {size, optional...} -> MEDIAL.Draws("quandles", size, 1, optional)[1]);
InstallGlobalFunction(RandomMedialRack, {size, optional...} -> MEDIAL.Draws("racks", size, 1, optional)[1]);
InstallGlobalFunction(RandomMedialQuandles, {size, count, optional...} -> MEDIAL.Draws("quandles", size, count, optional));
InstallGlobalFunction(RandomMedialRacks, {size, count, optional...} -> MEDIAL.Draws("racks", size, count, optional));
