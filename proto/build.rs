//! Compiles the contract with protox, so that no system `protoc` is needed.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rerun-if-changed=medial.proto");
    let mut builder = tonic_prost_build::configure();
    for message in ["Status", "SizeStatus", "WorkerStatus"] {
        let attributes = "#[derive(serde::Serialize, serde::Deserialize)] #[serde(default)]";
        builder = builder.type_attribute(format!("medial.v1.{message}"), attributes);
    }
    Ok(builder.compile_fds(protox::compile(["medial.proto"], ["."])?)?)
}
