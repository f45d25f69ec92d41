//! Makes Rust from `cluster.proto`, with no `protoc` to install.

mod names;

use std::error::Error;
use std::path::PathBuf;

use prost::Message;
use prost_types::FileDescriptorSet;

/// The messages that are also printed or stored as JSON.
const AS_JSON: [&str; 9] =
    ["ClusterStatus", "Totals", "JobStatus", "Checks", "Share", "WorkerStatus", "Usage", "Fault", "Word"];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=cluster.proto");
    let mut file = protox_parse::parse("cluster.proto", include_str!("../cluster.proto"))?;
    names::resolve(&mut file)?;
    let descriptors = FileDescriptorSet { file: vec![file] };
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(out.join("descriptors.bin"), descriptors.encode_to_vec())?;

    let mut builder = tonic_prost_build::configure().bytes(".").btree_map(".").build_transport(false);
    for message in AS_JSON {
        builder = builder.message_attribute(
            format!(".shellcount.v1.{message}"),
            "#[derive(serde::Serialize, serde::Deserialize)] #[serde(default)]",
        );
    }
    Ok(builder.compile_fds(descriptors)?)
}
