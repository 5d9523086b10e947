# Between the program's tables and GAP's objects.
#
# A plain table is from 1, and its row x is the translation by x. So is the matrix of a rack of rig.
# In RightQuasigroups the translations are the columns.

MEDIAL.Kinds := ["RightQuasigroups", "rig", "table"];

MEDIAL.IsAvailable := kind -> kind = "table" or IsPackageLoaded(kind);

# What the option "as" asks for; without it, the first kind that is available.
MEDIAL.Kind := function(options)
  if not IsBound(options.as) then
    return First(MEDIAL.Kinds, MEDIAL.IsAvailable);
  elif not options.as in MEDIAL.Kinds then
    ErrorNoReturn("medial: the option as is one of ", JoinStringsWithSeparator(MEDIAL.Kinds, ", "));
  elif not MEDIAL.IsAvailable(options.as) then
    ErrorNoReturn("medial: the package ", options.as, " is not loaded");
  fi;
  return options.as;
end;

InstallGlobalFunction(MedialTable, function(object)
  local table, n;
  if IsPackageLoaded("RightQuasigroups") and ValueGlobal("IsRightQuasigroup")(object) then
    table := TransposedMat(MultiplicationTable(object));
  elif IsRecord(object) and IsBound(object.matrix) then
    table := object.matrix;
  else
    table := object;
  fi;
  if not IsDenseList(table) or IsEmpty(table) then
    ErrorNoReturn("medial: give a table, a rack of rig, or a right quasigroup of RightQuasigroups");
  fi;
  n := Length(table);
  if not ForAll(table, row -> IsDenseList(row) and Length(row) = n and ForAll(row, z -> IsPosInt(z) and z <= n)) then
    ErrorNoReturn("medial: a table with ", n, " rows has ", n, " entries in each, from 1 to ", n);
  fi;
  return List(table, ShallowCopy);
end);

MEDIAL.ReadingFlags := ["--convention=left", "--order=plain"];

MEDIAL.Text := function(object)
  local rows;
  rows := List(MedialTable(object), row -> Concatenation("[", JoinStringsWithSeparator(row, ","), "]"));
  return Concatenation("[", JoinStringsWithSeparator(rows, ","), "]\n");
end;

# That package's methods for racks and quandles apply only to an object that knows what it is.
MEDIAL.RightQuasigroup := function(table)
  local rack;
  rack := ValueGlobal("RightQuasigroupByCayleyTable")(TransposedMat(table));
  Setter(ValueGlobal("IsRack"))(rack, true);
  Setter(ValueGlobal("IsQuandle"))(rack, ForAll([1 .. Length(table)], x -> table[x][x] = x));
  return rack;
end;

# From a line of the format jsonl.
MEDIAL.Object := function(line, kind)
  local table;
  if not IsSubset(",0123456789[]", Set(line)) then
    ErrorNoReturn("medial: the program printed something that is no table");
  fi;
  table := EvalString(line) + 1;
  if kind = "RightQuasigroups" then
    return MEDIAL.RightQuasigroup(table);
  elif kind = "rig" then
    return ValueGlobal("RackFromAMatrix")(table);
  fi;
  return table;
end;
