//! A cluster gives the counts of one machine.

use serde_json::Value;

use crate::cluster::{Cluster, LONG, local, long_count, until};

#[test]
fn every_way_of_cutting_the_work_gives_the_local_count() {
    let options: [&[&str]; 6] = [
        &[],
        &["--method", "dfs"],
        &["--method", "bfs", "--levels", "1"],
        &["--levels", "3", "--no-symmetry"],
        &["--method", "bfs", "--direction", "down"],
        &["--method", "bfs", "--recheck", "1", "--kernel", "rows"],
    ];
    let clusters: [(&[&str], &str); 3] = [
        (&["--unit-states", "100"], "cb:4,3,2,1"),
        (&["--unit-states", "150", "--store", "{}/store"], "pm:3,2,2"),
        (&[], "cb:3,3,2,2,1"),
    ];
    for (coordinator, input) in clusters {
        let mut cluster = Cluster::start(coordinator, 1);
        cluster.workers.push(cluster.spawn(&["worker", "--threads", "3"]));
        for input in [input, "cb:1"] {
            let expected = local(&["count", input]);
            for options in options {
                let counted = cluster.json(&[&["count", input], options].concat());
                assert_eq!(counted["count"], expected["count"], "{input} {options:?} {coordinator:?}");
            }
        }
    }
}

#[test]
fn other_languages_and_counts_by_letter_go_through_a_cluster() {
    let cluster = Cluster::start(&["--unit-states", "50"], 2);
    let cases: [(&[&str], &str); 5] = [
        (&["count", "grid:3,3,3"], "count"),
        (&["count", "cb:3,2,2,1", "--of", "peelings"], "count"),
        (&["count", "uniform:1,70"], "count"),
        (&["count", "cb:4,3,2,1", "--by", "first"], "by_first"),
        (&["count", "cb:4,3,2,1", "--by", "last"], "by_last"),
    ];
    for (arguments, field) in cases {
        let expected = &local(arguments)[field];
        assert!(!expected.is_null() && cluster.json(arguments)[field] == *expected, "{arguments:?}");
    }
}

#[test]
fn a_failure_type_gives_zero_with_no_worker() {
    let cluster = Cluster::start(&[], 0);
    std::fs::write(cluster.path("apart.facets"), "1 2\n3 4\n").unwrap();
    assert_eq!(cluster.json(&["count", &cluster.path("apart.facets")])["count"], "0");
}

#[test]
fn two_workers_share_the_levels_repeat_no_state_and_leave_a_record() {
    let cluster = Cluster::start(&[], 2);
    let counted = cluster.json(&[&LONG[..], &["--levels", "1"]].concat());
    assert_eq!(counted["count"], long_count());
    let (record, number) = (cluster.job(), |value: &Value| value.as_f64().unwrap());
    let states = number(&record["states"]);
    assert!(states <= 1.1 * number(&local(&LONG)["states"]));
    let shares = record["shares"].as_array().unwrap();
    assert!(
        shares.len() == 2 && shares.iter().all(|share| number(&share["states"]) > states / 4.0),
        "{shares:?}"
    );

    assert_eq!((&record["count"], record["input_hash"].as_str().unwrap().len()), (&counted["count"], 64));
    assert_eq!(
        (&record["options"]["levels"], &record["versions"][0]),
        (&1.into(), &env!("CARGO_PKG_VERSION").into())
    );
    assert!(number(&record["core_seconds"]) > 0.0 && number(&record["states_by_level"]["27"]) == 1.0);
    assert!(number(&record["checks"]["audited_steps"]) > 0.0 && record["checks"]["divisible"] == true);
    until("the shards to be deleted", || cluster.shards("state/shards").is_empty().then_some(()));
}

#[test]
fn a_worker_with_little_memory_spills_and_counts_right() {
    let mut cluster = Cluster::start(&["--unit-states", "1000000"], 0);
    cluster.workers.push(cluster.spawn(&["worker", "--threads", "2", "--memory", "2M"]));
    assert_eq!(cluster.json(&LONG)["count"], long_count());
}

#[test]
fn two_sound_workers_agree_on_every_unit() {
    let mut cluster = Cluster::start(&[], 1);
    cluster.workers.push(cluster.spawn(&["worker", "--threads", "3", "--memory", "64M"]));
    for method in ["bfs", "dfs"] {
        let count = ["count", "cb:3,3,2,2,1", "--no-split", "--recheck", "1", "--method", method];
        assert_eq!(cluster.json(&count)["count"], "116916202200752");
        let record = cluster.job();
        assert_eq!(record["checks"]["units_rechecked"], record["units_done"]);
    }
}
