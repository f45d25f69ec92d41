//! Every language goes through a coordinator.

use crate::cluster::Cluster;
use crate::samples::SAMPLES;

#[test]
fn each_language_has_the_same_count_on_a_cluster() {
    let cluster = Cluster::start(&["--unit-states", "3"], 2);
    let path = cluster.path("input.txt");
    for (options, input, words) in SAMPLES {
        std::fs::write(&path, input).unwrap();
        for method in ["bfs", "dfs"] {
            let counted = cluster.json(&[&["count", &path, "--method", method], options].concat());
            assert_eq!(counted["count"], words.to_string(), "{options:?} {method}");
        }
    }
}
