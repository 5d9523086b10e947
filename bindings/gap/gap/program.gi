# Finding and running the program. No shell is involved: each argument reaches it as it is.

MEDIAL.Advice := Concatenation(
  "Install it with 'pip install .' or 'cargo install --locked --path .' at the root of its repository, and put it on ",
  "the PATH; or name it with SetUserPreference(\"medial\", \"MedialProgram\", \"/path/to/medial\");");

# Its path, or fail.
MEDIAL.FindProgram := function()
  local path;
  path := UserPreference("medial", "MedialProgram");
  if path = "" and IsBound(GAPInfo.SystemEnvironment.MEDIAL) then
    path := GAPInfo.SystemEnvironment.MEDIAL;
  fi;
  if path = "" then
    path := Filename(DirectoriesSystemPrograms(), "medial");
  fi;
  if path = fail or IsExecutableFile(UserHomeExpand(path)) <> true or IsDirectoryPath(UserHomeExpand(path)) then
    return fail;
  fi;
  return UserHomeExpand(path);
end;

MEDIAL.Program := function()
  local path;
  path := MEDIAL.FindProgram();
  if path = fail then
    ErrorNoReturn("medial: the program is missing. ", MEDIAL.Advice);
  fi;
  return path;
end;

# GAP cannot read a program's standard error. With --framed, the output ends with a line "#STATUS
# MESSAGE".
MEDIAL.Framed := function(arguments)
  if ForAny(arguments, argument -> '\000' in argument) then
    ErrorNoReturn("medial: an argument holds a null character");
  fi;
  return List(Concatenation(["--framed"], arguments), CopyToStringRep);
end;

MEDIAL.IsFrame := line -> StartsWith(line, "#");

# Raises the error of a last line, unless that is a yes or a no. It is fail if there was none.
MEDIAL.CheckEnding := function(line)
  if line = fail or not MEDIAL.IsFrame(line) then
    ErrorNoReturn("medial: the program was cut off, or is too old for this package");
  elif not (StartsWith(line, "#0 ") or StartsWith(line, "#1 ")) then
    ErrorNoReturn("medial: ", line{[Position(line, ' ') + 1 .. Length(line)]});
  fi;
end;

# A new file with this text, which the caller removes. Each call has its own, since any name that is
# kept would be shared with the children of a fork. Process keeps such names for streams on strings.
MEDIAL.TemporaryFile := function(text)
  local path;
  path := TmpName();
  if path = fail or FileString(path, text) = fail then
    ErrorNoReturn("medial: cannot write a temporary file");
  fi;
  return path;
end;

# What Process gives for a program that a signal has ended. GAP ignores Ctrl-C while it waits.
MEDIAL.EndedBySignal := -1;

# The lines that the program prints for this input. Further texts are put in files, whose paths
# become its last arguments.
MEDIAL.Run := function(arguments, input, texts...)
  local program, paths, inputPath, outputPath, source, sink, status, lines;
  program := MEDIAL.Program();
  arguments := MEDIAL.Framed(arguments);
  paths := List(texts, MEDIAL.TemporaryFile);
  inputPath := MEDIAL.TemporaryFile(input);
  outputPath := MEDIAL.TemporaryFile("");
  source := InputTextFile(inputPath);
  sink := OutputTextFile(outputPath, true);
  status := Process(DirectoryCurrent(), program, source, sink, Concatenation(arguments, paths));
  CloseStream(source);
  CloseStream(sink);
  if status <> MEDIAL.EndedBySignal then
    lines := SplitString(StringFile(outputPath), "", "\r\n");
  fi;
  Perform(Concatenation(paths, [inputPath, outputPath]), RemoveFile);
  if status = MEDIAL.EndedBySignal then
    ErrorNoReturn("medial: the program was interrupted");
  fi;
  MEDIAL.CheckEnding(Last(lines));
  Remove(lines);
  return lines;
end;

if MEDIAL.FindProgram() = fail then
  Info(InfoWarning, 1, "medial: the program is missing. ", MEDIAL.Advice);
fi;
