# Builds the manual. The PDF needs pdflatex.
LoadPackage("GAPDoc");
MakeGAPDocDoc("doc", "medial.xml", [], "medial");
CopyHTMLStyleFiles("doc");
QUIT;
