# Reading the program's JSON, which has no spaces between its tokens, no fractions and, here, no
# escapes. GAP's package json is not among those that every installation has.

MEDIAL.FromJson := function(text)
  local place, Token, Items, Value;
  place := 1;

  # The text up to one of these characters.
  Token := function(stops)
    local start;
    start := place;
    while place <= Length(text) and not text[place] in stops do
      place := place + 1;
    od;
    return CopyToStringRep(text{[start .. place - 1]});
  end;

  # A key and its value count as two.
  Items := function(closing)
    local items;
    items := [];
    while text[place] <> closing do
      Add(items, Value());
      if text[place] in ",:" then
        place := place + 1;
      fi;
    od;
    place := place + 1;
    return items;
  end;

  Value := function()
    local opening, value, items, i;
    opening := text[place];
    if not opening in "[{\"" then
      value := Token(",]}");
      if value in ["true", "false"] then
        return value = "true";
      fi;
      # null becomes fail.
      return Int(value);
    fi;
    place := place + 1;
    if opening = '[' then
      return Items(']');
    elif opening = '"' then
      value := Token("\"");
      place := place + 1;
      return value;
    fi;
    items := Items('}');
    value := rec();
    for i in [2, 4 .. Length(items)] do
      value.(items[i - 1]) := items[i];
    od;
    return value;
  end;

  return Value();
end;
