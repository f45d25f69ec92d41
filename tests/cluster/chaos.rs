//! Processes are killed and frozen at random while a client waits.
//!
//! In the long form a blow falls about once a second, whatever has become of the last:
//! `SHELLCOUNT_CHAOS="20 cb:7,4,3" cargo test --test cluster killed_and_frozen -- --nocapture`.
//! With `5..10` in place of `20`, only the runs of those seeds are made.

use std::time::Duration;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::cluster::{Cluster, LONG, Process, local, until};

const WORKERS: usize = 3;

/// Strikes until the client ends, and returns how many workers were killed and frozen, and coordinators.
///
/// Unless it `is_relentless`, each blow waits for a unit to be accepted, so that a slow machine gets to the end.
fn wreak_havoc(cluster: &mut Cluster, client: &mut Process, seed: u64, is_relentless: bool) -> [u32; 4] {
    let (mut random, mut blows) = (StdRng::seed_from_u64(seed), [0; 4]);
    let (mut frozen, mut units_done) = (None, Value::Null);
    while !client.has_ended() {
        let pause = if is_relentless { 500..1500 } else { 0..300 };
        std::thread::sleep(Duration::from_millis(random.random_range(pause)));
        if !is_relentless {
            let job = cluster.job();
            if job["state"] != "running"
                || std::mem::replace(&mut units_done, job["units_done"].clone()) == units_done
            {
                continue;
            }
        }
        // The first four are one of each kind.
        let struck: u32 = blows.iter().sum();
        let kind = if struck < 4 { (struck as usize + seed as usize) % 4 } else { random.random_range(0..4) };
        let victim = random.random_range(0..cluster.workers.len());
        match kind {
            0 => cluster.workers[victim] = cluster.worker(),
            1 => {
                frozen.replace(victim).into_iter().for_each(|thawed| cluster.workers[thawed].signal("CONT"));
                cluster.workers[victim].signal("STOP");
            }
            2 => cluster.restart_coordinator(),
            _ => {
                let coordinator = cluster.coordinator.as_ref().unwrap();
                coordinator.signal("STOP");
                std::thread::sleep(Duration::from_millis(random.random_range(0..500)));
                coordinator.signal("CONT");
            }
        }
        blows[kind] += 1;
    }
    frozen.into_iter().for_each(|thawed| cluster.workers[thawed].signal("CONT"));
    blows
}

#[test]
fn a_count_is_exact_though_processes_are_killed_and_frozen_at_random() {
    let setting = std::env::var("SHELLCOUNT_CHAOS").ok();
    let (runs, count) = match setting.as_ref().and_then(|setting| setting.split_once(' ')) {
        Some((runs, input)) => {
            let (first, end) = runs.split_once("..").unwrap_or(("0", runs));
            (first.parse().unwrap()..end.parse().unwrap(), vec!["count", input])
        }
        None => (0..2, LONG.to_vec()),
    };
    let (expected, mut all_blows) = (local(&count[..2])["count"].clone(), 0);
    for seed in runs {
        let (route, shards) =
            if seed % 2 == 0 { (&[][..], "state/shards") } else { (&["--store", "{}/store"][..], "store") };
        let mut cluster = Cluster::start(&[&["--lease", "2"], route].concat(), WORKERS);
        let mut client = cluster.spawn(&[&count[..], &["--json"]].concat());
        let blows = wreak_havoc(&mut cluster, &mut client, seed, setting.is_some());
        assert_eq!(client.finish().json()["count"], expected, "run {seed}");
        assert_eq!(cluster.job()["checks"]["rollbacks"], 0, "a crash damaged a shard in run {seed}");
        until("the shards to be deleted", || cluster.shards(shards).is_empty().then_some(()));
        println!(
            "run {seed} is exact after [workers killed, frozen, coordinators killed, frozen] = {blows:?}"
        );
        all_blows += blows.iter().sum::<u32>();
    }
    assert!(all_blows > 0, "the counts were over too soon");
}
