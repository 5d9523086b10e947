# An iterator over the lines that a running program prints.
#
# GAP has 64 streams to programs, and does not close that of an iterator which a loop has left. So only the newest few stay
# open. The output is the same each time: an iterator that has lost its stream, or is a copy, starts the program again.

MEDIAL.MostStreams := 8;
MEDIAL.BytesAtOnce := 16384;
MEDIAL.Feeds := [];

MEDIAL.NewFeed := arguments -> rec(arguments := arguments, stream := fail, lines := [], next := 1, rest := "", taken := 0);

MEDIAL.Close := function(feed)
  if feed.stream <> fail then
    CloseStream(feed.stream);
    feed.stream := fail;
    MEDIAL.Feeds := Filtered(MEDIAL.Feeds, other -> not IsIdenticalObj(other, feed));
  fi;
end;

MEDIAL.Open := function(feed)
  if Length(MEDIAL.Feeds) >= MEDIAL.MostStreams then
    MEDIAL.Close(MEDIAL.Feeds[1]);
  fi;
  feed.stream := InputOutputLocalProcess(DirectoryCurrent(), MEDIAL.Program(), MEDIAL.Framed(feed.arguments));
  if feed.stream = fail then
    ErrorNoReturn("medial: GAP cannot start the program");
  fi;
  Add(MEDIAL.Feeds, feed);
  feed.lines := [];
  feed.rest := "";
  # This passes over the lines that were taken before.
  feed.next := feed.taken + 1;
end;

# The next line, which is left in place.
MEDIAL.Peek := function(feed)
  local text;
  while feed.next > Length(feed.lines) do
    if feed.stream = fail then
      MEDIAL.Open(feed);
    fi;
    text := ReadAll(feed.stream, MEDIAL.BytesAtOnce);
    if text = fail or text = "" then
      MEDIAL.Close(feed);
      MEDIAL.CheckEnding(fail);
    fi;
    feed.next := feed.next - Length(feed.lines);
    feed.lines := SplitString(Concatenation(feed.rest, text), "", "\r\n");
    feed.rest := "";
    if Last(text) <> '\n' and not IsEmpty(feed.lines) then
      feed.rest := Remove(feed.lines);
    fi;
  od;
  return feed.lines[feed.next];
end;

MEDIAL.IsDone := function(feed)
  if not MEDIAL.IsFrame(MEDIAL.Peek(feed)) then
    return false;
  fi;
  MEDIAL.Close(feed);
  MEDIAL.CheckEnding(MEDIAL.Peek(feed));
  return true;
end;

MEDIAL.Iterator := function(arguments, kind)
  local feed;
  feed := MEDIAL.NewFeed(arguments);
  # Bad arguments are refused now, and not in the loop.
  MEDIAL.IsDone(feed);
  return IteratorByFunctions(rec(
    feed := feed,
    IsDoneIterator := iterator -> MEDIAL.IsDone(iterator!.feed),
    NextIterator := function(iterator)
      local feed, line;
      feed := iterator!.feed;
      if MEDIAL.IsDone(feed) then
        ErrorNoReturn("medial: the iterator is exhausted");
      fi;
      line := MEDIAL.Peek(feed);
      feed.next := feed.next + 1;
      feed.taken := feed.taken + 1;
      return MEDIAL.Object(line, kind);
    end,
    ShallowCopy := function(iterator)
      local copy;
      copy := MEDIAL.NewFeed(arguments);
      copy.taken := iterator!.feed.taken;
      return rec(feed := copy);
    end));
end;
