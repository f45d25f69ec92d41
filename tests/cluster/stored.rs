//! What an earlier release stored still opens. The folders in `tests/stored/` must never be made again.

use std::process::Command;

use crate::binary;
use crate::cluster::Cluster;

const COUNT: &str = "1191585309926546660928\n";

fn copy_stored(name: &str, to: &str) {
    let from = format!("{}/tests/stored/{name}", env!("CARGO_MANIFEST_DIR"));
    assert!(Command::new("cp").args(["-R", &from, to]).status().unwrap().success());
}

#[test]
fn a_checkpoint_of_version_1_resumes() {
    let cluster = Cluster::planned(&[]);
    copy_stored("checkpoint-1", &cluster.path("checkpoint"));
    let run = binary::run(&["count", "cb:5,4,3", "--checkpoint", &cluster.path("checkpoint")]);
    assert!(run.stdout == COUNT && run.stderr.contains("resuming"), "{run:?}");
}

#[test]
fn a_ledger_with_shards_of_version_1_carries_on() {
    let mut cluster = Cluster::planned(&[]);
    copy_stored("state-1", &cluster.path("state"));
    cluster.restart_coordinator();
    assert_eq!(cluster.run(&["count", "cb:4,3,2,1"]).stdout, "44176168\n", "a finished job needs no worker");
    cluster.add_workers(1);
    cluster.json(&["jobs", "resume", "2"]);
    assert_eq!(cluster.run(&["jobs", "wait", "2"]).stdout, COUNT);
    assert_eq!(cluster.json(&["jobs", "show", "2"])["checks"]["rollbacks"], 0);
}
