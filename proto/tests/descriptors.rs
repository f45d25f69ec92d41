//! The descriptors that the build makes, and that reflection serves.

use prost::Message;
use prost_types::FileDescriptorSet;
use shellcount_proto::wire::DESCRIPTORS;

#[test]
fn they_are_those_of_a_full_compiler() {
    let compiled = protox::compile(["cluster.proto"], [env!("CARGO_MANIFEST_DIR")]).unwrap();
    assert_eq!(FileDescriptorSet::decode(DESCRIPTORS).unwrap(), compiled);
}
