# The iterator over a list of racks or quandles.

MEDIAL.IsIterator := NewFilter("IsMedialIterator", IsIterator);
MEDIAL.IteratorType := NewType(IteratorsFamily,
  MEDIAL.IsIterator and IsIterator and IsMutable and IsComponentObjectRep);

MEDIAL.Iterator := function(arguments, kind)
  local feed;
  feed := MEDIAL.NewFeed(arguments, 0);
  # Bad arguments are refused now, and not in the loop.
  MEDIAL.IsDone(feed);
  return Objectify(MEDIAL.IteratorType, rec(feed := feed, kind := kind));
end;

InstallMethod(IsDoneIterator, "for a list of medial racks", [MEDIAL.IsIterator],
  iterator -> MEDIAL.IsDone(iterator!.feed));

InstallMethod(NextIterator, "for a list of medial racks", [MEDIAL.IsIterator and IsMutable],
function(iterator)
  local feed, object;
  feed := iterator!.feed;
  if MEDIAL.IsDone(feed) then
    ErrorNoReturn("medial: the iterator is exhausted");
  fi;
  object := MEDIAL.Object(MEDIAL.Peek(feed), iterator!.kind);
  feed.taken := feed.taken + 1;
  return object;
end);

InstallMethod(ShallowCopy, "for a list of medial racks", [MEDIAL.IsIterator],
function(iterator)
  local feed;
  feed := MEDIAL.NewFeed(iterator!.feed.arguments, iterator!.feed.taken);
  return Objectify(MEDIAL.IteratorType, rec(feed := feed, kind := iterator!.kind));
end);

# GAP has List for any iterator, but none of the following. Like List, they use up what they look
# at.

InstallOtherMethod(FilteredOp, "for a list of medial racks", [MEDIAL.IsIterator, IsFunction],
function(iterator, test)
  local kept, q;
  kept := [];
  for q in iterator do
    if test(q) then
      Add(kept, q);
    fi;
  od;
  return kept;
end);

InstallOtherMethod(NumberOp, "for a list of medial racks", [MEDIAL.IsIterator, IsFunction],
function(iterator, test)
  local number, q;
  number := 0;
  for q in iterator do
    if test(q) then
      number := number + 1;
    fi;
  od;
  return number;
end);

InstallOtherMethod(NumberOp, "for a list of medial racks", [MEDIAL.IsIterator],
  iterator -> Number(iterator, ReturnTrue));

InstallOtherMethod(First, "for a list of medial racks", [MEDIAL.IsIterator, IsFunction],
function(iterator, test)
  local q;
  for q in iterator do
    if test(q) then
      return q;
    fi;
  od;
  return fail;
end);

InstallOtherMethod(First, "for a list of medial racks", [MEDIAL.IsIterator],
  iterator -> First(iterator, ReturnTrue));

InstallOtherMethod(ForAnyOp, "for a list of medial racks", [MEDIAL.IsIterator, IsFunction],
  {iterator, test} -> not IsIdenticalObj(First(iterator, test), fail));

InstallOtherMethod(ForAllOp, "for a list of medial racks", [MEDIAL.IsIterator, IsFunction],
  {iterator, test} -> not ForAny(iterator, q -> not test(q)));
