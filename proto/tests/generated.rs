//! `src/generated.rs` is what `medial.proto` compiles to.
//!
//! That file is kept in the repository, so that a build needs no protobuf compiler. After a change
//! to the contract, run this test with `MEDIAL_REGENERATE=1` to write it again.

use std::fs;

const GENERATED: &str = "src/generated.rs";

/// Compiles the contract with protox, so that no system `protoc` is needed.
fn compile() -> String {
    let directory = tempfile::tempdir().unwrap();
    let mut builder = tonic_prost_build::configure().out_dir(directory.path());
    // The status is also written as JSON, which an earlier release wrote with fewer fields.
    for message in ["Status", "SizeStatus", "WorkerStatus"] {
        let attributes = "#[derive(serde::Serialize, serde::Deserialize)] #[serde(default)]";
        builder = builder.type_attribute(format!("medial.v1.{message}"), attributes);
    }
    let descriptors = protox::compile(["medial.proto"], ["."]).unwrap();
    builder.compile_fds(descriptors).unwrap();
    fs::read_to_string(directory.path().join("medial.v1.rs")).unwrap()
}

#[test]
fn the_generated_code_is_that_of_the_contract() {
    let fresh = compile();
    if std::env::var_os("MEDIAL_REGENERATE").is_some() {
        fs::write(GENERATED, &fresh).unwrap();
    }
    // By lines, since a checkout may have changed the line ends.
    let kept = fs::read_to_string(GENERATED).unwrap();
    assert!(
        kept.lines().eq(fresh.lines()),
        "{GENERATED} is out of date: run this test with MEDIAL_REGENERATE=1"
    );
}
