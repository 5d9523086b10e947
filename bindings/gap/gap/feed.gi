# A feed: the lines that a running program prints, one at a time.
#
# The output is the same each time. So a feed that has no stream of its own starts the program
# again, and passes over the lines that it has given. That is how it outlives all of these:
#
# - GAP has 64 streams to programs, and does not close that of an iterator which a loop has left. So
#   only the newest few stay open.
# - The stream of a forked child's feed is its parent's, and that of a saved workspace is gone.
# - Ctrl-C ends the programs of all feeds, and can come between reading some text and storing it.

MEDIAL.MostStreams := 8;
MEDIAL.BytesAtOnce := 16384;
# The feeds that have a stream, oldest first, and the process that opened those streams.
MEDIAL.Feeds := [];
MEDIAL.FeedsProcess := fail;

# GAP itself cannot say, but it can fork only through the package IO or inside another program.
MEDIAL.ProcessId := function()
  local file, status;
  if IsBoundGlobal("IO_getpid") then
    return ValueGlobal("IO_getpid")();
  elif IsReadableFile("/proc/self/stat") = true then
    # StringFile would believe that the file is empty.
    file := InputTextFile("/proc/self/stat");
    status := ReadLine(file);
    CloseStream(file);
    return Int(SplitString(status, " ")[1]);
  fi;
  return fail;
end;

# Closing them would end the programs of another process.
MEDIAL.ForgetStreams := function()
  local feed;
  for feed in MEDIAL.Feeds do
    feed.stream := fail;
  od;
  MEDIAL.Feeds := [];
  MEDIAL.FeedsProcess := MEDIAL.ProcessId();
end;

CallAndInstallPostRestore(MEDIAL.ForgetStreams);

MEDIAL.ForgetInheritedStreams := function()
  if MEDIAL.FeedsProcess <> MEDIAL.ProcessId() then
    MEDIAL.ForgetStreams();
  fi;
end;

# A chunk has the whole lines of one read, how many came before them, and the start of the next.
MEDIAL.NoChunk := Immutable(rec(before := 0, lines := [], rest := ""));

MEDIAL.NewFeed := function(arguments, taken)
  return rec(arguments := arguments, taken := taken, stream := fail, chunk := MEDIAL.NoChunk,
             isReading := false);
end;

MEDIAL.Close := function(feed)
  local stream;
  MEDIAL.ForgetInheritedStreams();
  stream := feed.stream;
  feed.stream := fail;
  MEDIAL.Feeds := Filtered(MEDIAL.Feeds, other -> not IsIdenticalObj(other, feed));
  if stream <> fail then
    CloseStream(stream);
  fi;
end;

MEDIAL.Open := function(feed)
  local program, arguments;
  program := MEDIAL.Program();
  arguments := MEDIAL.Framed(feed.arguments);
  if Length(MEDIAL.Feeds) >= MEDIAL.MostStreams then
    MEDIAL.Close(MEDIAL.Feeds[1]);
  fi;
  feed.chunk := MEDIAL.NoChunk;
  Add(MEDIAL.Feeds, feed);
  feed.stream := InputOutputLocalProcess(DirectoryCurrent(), program, arguments);
  if feed.stream = fail then
    MEDIAL.Close(feed);
    ErrorNoReturn("medial: GAP cannot start the program");
  fi;
end;

# Replaces the feed's chunk by the next. It gives false if the program has ended.
MEDIAL.ReadChunk := function(feed)
  local text, chunk;
  MEDIAL.ForgetInheritedStreams();
  if feed.isReading then
    # The last call was interrupted, and may have lost some text.
    MEDIAL.Close(feed);
  fi;
  feed.isReading := true;
  if feed.stream = fail then
    MEDIAL.Open(feed);
  fi;
  text := ReadAll(feed.stream, MEDIAL.BytesAtOnce);
  if text = fail or text = "" then
    MEDIAL.Close(feed);
    feed.isReading := false;
    return false;
  fi;
  chunk := rec(before := feed.chunk.before + Length(feed.chunk.lines), rest := "");
  chunk.lines := SplitString(Concatenation(feed.chunk.rest, text), "", "\r\n");
  if Last(text) <> '\n' and not IsEmpty(chunk.lines) then
    chunk.rest := Remove(chunk.lines);
  fi;
  feed.chunk := chunk;
  feed.isReading := false;
  return true;
end;

# The next line, which is left in place.
MEDIAL.Peek := function(feed)
  local wasCutOff;
  wasCutOff := false;
  while feed.taken >= feed.chunk.before + Length(feed.chunk.lines) do
    if not MEDIAL.ReadChunk(feed) then
      # An earlier Ctrl-C explains one early end, but not two.
      if wasCutOff then
        MEDIAL.CheckEnding(fail);
      fi;
      wasCutOff := true;
    fi;
  od;
  return feed.chunk.lines[feed.taken - feed.chunk.before + 1];
end;

# It raises the program's error, if that is how the lines end.
MEDIAL.IsDone := function(feed)
  if not MEDIAL.IsFrame(MEDIAL.Peek(feed)) then
    return false;
  fi;
  MEDIAL.Close(feed);
  MEDIAL.CheckEnding(MEDIAL.Peek(feed));
  return true;
end;
