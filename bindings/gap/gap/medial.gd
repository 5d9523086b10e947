# doc/medial.xml describes these functions.

DeclareGlobalFunction("NrMedialQuandles");
DeclareGlobalFunction("NrMedialRacks");
DeclareGlobalFunction("MedialQuandles");
DeclareGlobalFunction("MedialRacks");
DeclareGlobalFunction("RandomMedialQuandle");
DeclareGlobalFunction("RandomMedialRack");
DeclareGlobalFunction("RandomMedialQuandles");
DeclareGlobalFunction("RandomMedialRacks");

DeclareGlobalFunction("MedialTable");
DeclareGlobalFunction("MedialLabel");
DeclareGlobalFunction("MedialRackByLabel");
DeclareGlobalFunction("MedialQuandleByLabel");
DeclareGlobalFunction("MedialProperties");
DeclareGlobalFunction("IsMedialRack");
DeclareGlobalFunction("IsMedialQuandle");
DeclareGlobalFunction("IsomorphismMedialRacks");
DeclareSynonym("IsomorphismMedialQuandles", IsomorphismMedialRacks);

# All that is internal.
BindGlobal("MEDIAL", rec());

DeclareUserPreference(rec(
  name := "MedialProgram",
  description := ["The path of the program medial. If it is empty, $MEDIAL is taken, or else the one on the PATH."],
  default := "",
  package := "medial",
  check := IsString));
