//! Jobs outlive their clients, their workers and their coordinator.

use crate::binary;
use crate::cluster::{Cluster, LONG, local, long_count, until};

#[test]
fn a_job_can_be_detached_paused_resumed_cancelled_and_removed() {
    let mut cluster = Cluster::start(&[], 0);
    let submit = |cluster: &Cluster, input| cluster.run(&["count", input, "--detach"]).stdout;
    let submitted = ["cb:4,3,2,1", "cb:3,3,2,2,1", "CB(4,3,2,1)"].map(|input| submit(&cluster, input));
    assert_eq!(submitted, ["1\n", "2\n", "1\n"]);
    assert_eq!(cluster.json(&["jobs", "pause", "1"])["state"], "paused");
    cluster.run(&["jobs", "remove", "2"]).assert_fails(2, "Cancel it first");
    assert_eq!(cluster.json(&["jobs", "cancel", "2"])["state"], "cancelled");
    cluster.run(&["jobs", "wait", "2"]).assert_fails(3, "cancelled");
    assert_eq!(submit(&cluster, "cb:3,3,2,2,1"), "3\n");

    cluster.restart_coordinator();
    cluster.add_workers(1);
    assert_eq!(cluster.json(&["jobs", "wait", "3"])["count"], "116916202200752");
    assert_eq!(cluster.json(&["jobs", "show", "1"])["units_done"], 0);
    cluster.json(&["jobs", "resume", "1"]);
    assert_eq!(cluster.run(&["jobs", "wait", "1"]).stdout, "44176168\n");
    assert!(cluster.run(&["jobs", "show", "1"]).stdout.contains("44176168"));

    cluster.json(&["jobs", "remove", "3"]);
    cluster.restart_coordinator();
    cluster.run(&["jobs", "show", "3"]).assert_fails(2, "no job 3");
    assert_eq!(cluster.run(&["jobs", "list"]).stdout.lines().count(), 3);
    assert_eq!(submit(&cluster, "cb:3,2,2,1"), "4\n");
}

#[test]
fn a_second_coordinator_on_the_same_folder_is_refused() {
    let cluster = Cluster::start(&[], 0);
    let access = cluster.access();
    binary::run(&cluster.coordinator_arguments()).assert_fails(4, "another coordinator");
    assert_eq!(cluster.access(), access);
}

#[test]
fn workers_and_clients_wait_for_a_coordinator_that_is_not_there_yet() {
    let mut cluster = Cluster::planned(&[]);
    cluster.add_workers(1);
    let client = cluster.spawn(&["count", "cb:3,2,2,1", "--json", "--connect-timeout", "300"]);
    until("a first try", || {
        (client.log() + &cluster.workers[0].log()).matches("trying again").nth(1).map(drop)
    });
    cluster.restart_coordinator();
    assert_eq!(client.finish().json()["count"], local(&["count", "cb:3,2,2,1"])["count"]);
}

#[test]
fn a_client_gives_up_on_a_coordinator_that_it_never_reaches() {
    let mut cluster = Cluster::start(&[], 0);
    cluster.coordinator = None;
    cluster.run(&["count", "cb:3,2,2,1", "--connect-timeout", "0"]).assert_fails(4, "cannot reach");
    cluster.run(&["health"]).assert_fails(4, "cannot reach");
    assert_eq!(cluster.run(&["worker", "--exit-when-idle", "0.2"]).status, 0);
    binary::run(&["count", "cb:3,2,2,1", "--detach"]).assert_fails(2, "need a cluster");
}

#[test]
fn a_client_with_no_job_yet_gives_up_on_a_frozen_coordinator() {
    let clusters = [Cluster::start(&[], 0), Cluster::start(&["--tls"], 0)];
    let mut clients = Vec::new();
    for cluster in &clusters {
        cluster.coordinator.as_ref().unwrap().signal("STOP");
        clients.push(cluster.spawn(&["jobs", "list", "--connect-timeout", "0"]));
        clients.push(cluster.spawn(&["count", "cb:3,2,2,1", "--connect-timeout", "1.5"]));
    }
    clients.into_iter().for_each(|client| client.finish().assert_fails(4, "does not answer"));
}

#[test]
fn signals_end_each_process_cleanly_and_lose_nothing() {
    let mut cluster = Cluster::start(&[], 2);
    let client = cluster.spawn(&LONG);
    cluster.await_units(1);
    for (worker, signal) in std::mem::take(&mut cluster.workers).into_iter().zip(["TERM", "USR1"]) {
        worker.signal(signal);
        assert_eq!(worker.finish().status, 0);
    }
    let (status, job) = (cluster.status(), cluster.job());
    assert_eq!((&status["totals"]["workers_dropped"], &job["units_running"]), (&0.into(), &0.into()));
    client.signal("INT");
    client.finish().assert_fails(3, "job 1 goes on");
    let coordinator = cluster.coordinator.take().unwrap();
    coordinator.signal("TERM");
    assert_eq!(coordinator.finish().status, 0);

    cluster.restart_coordinator();
    assert_eq!(cluster.job()["units_done"], job["units_done"]);
    cluster.add_workers(2);
    assert_eq!(cluster.json(&LONG)["count"], long_count());
    assert_eq!(cluster.job()["id"], 1);
}

#[test]
fn a_frozen_worker_is_dropped_and_comes_back_by_itself() {
    let cluster = Cluster::start(&["--lease", "1"], 1);
    cluster.workers[0].signal("STOP");
    let client = cluster.spawn(&["count", "cb:4,3,2,1", "--json"]);
    until("the lease to end", || (cluster.status()["faults"][0]["kind"] == "worker_silent").then_some(()));
    cluster.workers[0].signal("CONT");
    assert_eq!(client.finish().json()["count"], "44176168");
}
