ReadPackage("medial", "gap/program.gi");
ReadPackage("medial", "gap/json.gi");
ReadPackage("medial", "gap/objects.gi");
ReadPackage("medial", "gap/feed.gi");
ReadPackage("medial", "gap/iterator.gi");
ReadPackage("medial", "gap/families.gi");
ReadPackage("medial", "gap/single.gi");
