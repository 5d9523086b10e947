ReadPackage("medial", "gap/medial.gd");
