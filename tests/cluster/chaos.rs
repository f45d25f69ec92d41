//! Processes are killed and frozen at random while a client waits.
//!
//! The long form is
//! `SHELLCOUNT_CHAOS="20 cb:7,4,3" cargo test --release --test cluster killed_and_frozen -- --nocapture`.

use std::time::Duration;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::cluster::{Cluster, LONG, Process, local};

const WORKERS: usize = 3;

/// Strikes until the client ends, and returns how many workers were killed and frozen, and coordinators killed.
///
/// Each blow waits for a unit to be accepted since the last, so a slow machine still gets to the end.
fn wreak_havoc(cluster: &mut Cluster, client: &mut Process, seed: u64) -> [u32; 3] {
    let (mut random, mut blows) = (StdRng::seed_from_u64(seed), [0; 3]);
    let (mut frozen, mut progress) = (None, None);
    while !client.has_ended() {
        std::thread::sleep(Duration::from_millis(random.random_range(0..300)));
        let job = cluster.run(&["jobs", "list", "--json"]).json_lines().pop();
        let Some(job) = job.filter(|job| job["state"] == "running") else { continue };
        if progress.replace(job["units_done"].clone()).as_ref() == Some(&job["units_done"]) {
            continue;
        }
        // The first three are one of each kind.
        let struck: u32 = blows.iter().sum();
        let kind = if struck < 3 { (struck as usize + seed as usize) % 3 } else { random.random_range(0..3) };
        let victim = random.random_range(0..cluster.workers.len());
        match kind {
            0 => cluster.workers[victim] = cluster.worker(),
            1 => {
                frozen.replace(victim).into_iter().for_each(|thawed| cluster.workers[thawed].signal("CONT"));
                cluster.workers[victim].signal("STOP");
            }
            _ => cluster.restart_coordinator(),
        }
        blows[kind] += 1;
    }
    blows
}

#[test]
fn a_count_is_exact_though_processes_are_killed_and_frozen_at_random() {
    let setting = std::env::var("SHELLCOUNT_CHAOS").ok();
    let (runs, count, tuning) = match setting.as_ref().and_then(|setting| setting.split_once(' ')) {
        Some((runs, input)) => (runs.parse().unwrap(), vec!["count", input], &[][..]),
        None => (2, LONG.to_vec(), &["--lease", "2"][..]),
    };
    let (expected, mut all_blows) = (local(&count[..2])["count"].clone(), 0);
    for seed in 0..runs {
        let route = if seed % 2 == 0 { &[][..] } else { &["--store", "{}/store"] };
        let mut cluster = Cluster::start(&[tuning, route].concat(), WORKERS);
        let mut client = cluster.spawn(&[&count[..], &["--json"]].concat());
        let blows = wreak_havoc(&mut cluster, &mut client, seed);
        assert_eq!(client.finish().json()["count"], expected, "run {seed}");
        assert_eq!(cluster.job()["checks"]["rollbacks"], 0, "a crash cost a shard in run {seed}");
        println!(
            "run {seed} is exact after [workers killed, workers frozen, coordinators killed] = {blows:?}"
        );
        all_blows += blows.iter().sum::<u32>();
    }
    assert!(all_blows > 0, "the counts were over too soon");
}
