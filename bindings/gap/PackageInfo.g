# deploy/version writes the version and the date.
# GAP requires web addresses, and the package has none yet. The domain .invalid is reserved for that.
SetPackageInfo(rec(
  PackageName := "medial",
  Subtitle := "Medial quandles and racks up to isomorphism",
  Version := "0.2.0",
  Date := "24/12/2026",
  License := "MIT OR Apache-2.0",
  Status := "dev",
  PackageWWWHome := "https://medial.invalid/",
  README_URL := "https://medial.invalid/README.md",
  PackageInfoURL := "https://medial.invalid/PackageInfo.g",
  ArchiveURL := "https://medial.invalid/medial",
  ArchiveFormats := ".tar.gz",
  AbstractHTML := "Counts, lists, draws, names and compares medial quandles and racks, by calling the program medial.",
  PackageDoc := rec(
    BookName := "medial",
    ArchiveURLSubset := ["doc"],
    HTMLStart := "doc/chap0.html",
    PDFFile := "doc/manual.pdf",
    SixFile := "doc/manual.six",
    LongTitle := "Medial quandles and racks up to isomorphism"),
  # RightQuasigroups and rig are not suggested, since GAP would then load both, and they share names.
  Dependencies := rec(
    GAP := ">= 4.12",
    NeededOtherPackages := [],
    SuggestedOtherPackages := [],
    ExternalConditions := ["the program medial"]),
  # It loads without the program, so that it can say how to get it.
  AvailabilityTest := ReturnTrue,
  TestFile := "tst/testall.g",
  Keywords := ["quandle", "rack", "medial", "enumeration"]));
