//! Workers hold their shards and serve them to one another.

use std::net::TcpListener;

use shellcount_proto::access::Access;
use shellcount_proto::token::Token;
use shellcount_proto::wire::{Input, Port, Wanted};
use shellcount_transport::channel::connect_to_worker;
use tonic::Code;

use crate::cluster::{Cluster, LONG, Process, long_count, until};

/// Starts the long count, and returns its client once the workers have read from one another.
fn under_way(cluster: &Cluster) -> Process {
    let client = cluster.spawn(&[&LONG[..], &["--json"]].concat());
    until("an exchange", || (cluster.job()["bytes_between_workers"] != 0).then_some(()));
    client
}

#[test]
fn shards_go_from_worker_to_worker_with_or_without_tls() {
    for tls in [&[][..], &["--tls"]] {
        let cluster = Cluster::start(&[tls, &["--save-interval", "3600"]].concat(), 3);
        assert_eq!(cluster.json(&LONG)["count"], long_count());
        let record = cluster.job();
        assert!(record["bytes_between_workers"] != 0 && record["core_seconds_waiting"] != 0.0, "{record}");
        assert!(record["bytes_written"] == 0 && record["bytes_read"] == 0, "{record}");
    }
}

#[test]
fn a_workers_port_is_on_loopback_and_needs_the_token_and_its_own_certificate() {
    for tls in [&[][..], &["--tls"]] {
        let cluster = Cluster::start(tls, 1);
        let number = until("the port", || {
            let log = cluster.workers[0].log();
            log.split_once("serving shards at ")?
                .1
                .lines()
                .next()?
                .strip_prefix("127.0.0.1:")
                .unwrap()
                .parse()
                .ok()
        });
        let access = Access::read(cluster.path("state/access.json").as_ref()).unwrap();
        let port = Port {
            host: "127.0.0.1".into(),
            number,
            certificate: access.certificate.clone().unwrap_or_default(),
        };
        let download = async |access: Access| {
            let wanted = Wanted { slice: None, inputs: vec![Input::default()] };
            connect_to_worker(&access, &port, Default::default())
                .unwrap()
                .exchange(tokio_stream::once(wanted))
                .await?
                .into_inner()
                .message()
                .await
        };
        tokio::runtime::Runtime::new().unwrap().block_on(async {
            if tls.is_empty() {
                let stranger = Access { token: Token::generate(), ..access.clone() };
                assert_eq!(download(stranger).await.unwrap_err().code(), Code::Unauthenticated);
                assert_eq!(
                    download(access).await.unwrap().unwrap().deliveries[0].failure.as_ref().unwrap().cause,
                    "is missing"
                );
            } else {
                let address = access.address.replace("https", "http");
                let in_the_clear = Access { address, certificate: None, ..access.clone() };
                assert!(download(in_the_clear).await.is_err(), "it spoke in the clear");
                assert!(download(access).await.is_err(), "it showed the coordinator's certificate");
            }
        });
    }
}

#[test]
fn the_shards_of_killed_workers_are_made_again() {
    let mut cluster = Cluster::start(&["--save-interval", "3600", "--unit-states", "5000"], 2);
    let client = under_way(&cluster);
    cluster.workers.clear();
    until("the rollback", || cluster.faults("holder_lost").pop());
    assert_eq!(cluster.job()["level"], cluster.job()["letters"]);
    cluster.add_workers(2);
    assert_eq!(client.finish().json()["count"], long_count());
    assert_eq!(cluster.job()["checks"]["holders_lost"], 1);
}

#[test]
fn a_saved_level_outlasts_every_worker() {
    for route in [&[][..], &["--store", "{}/store"]] {
        let mut cluster =
            Cluster::start(&[route, &["--save-interval", "0.01", "--unit-states", "20000"]].concat(), 2);
        let client = under_way(&cluster);
        let durable_level = || cluster.job()["durable_level"].as_u64();
        let saved = until("a save", || durable_level().filter(|&level| level < 27));
        cluster.workers.clear();
        until("the loss", || cluster.status()["workers"].as_array()?.is_empty().then_some(()));
        assert!(cluster.job()["durable_level"].as_u64() <= Some(saved));
        cluster.add_workers(2);
        assert_eq!(client.finish().json()["count"], long_count());
        assert_eq!(cluster.job()["checks"]["rollbacks"], 0);
    }
}

#[test]
fn nothing_is_lost_whether_the_workers_or_the_coordinator_are_stopped_first() {
    for is_coordinator_first in [false, true] {
        let mut cluster = Cluster::start(&["--unit-states", "5000"], 2);
        let client = under_way(&cluster);
        let stop = |process: Process| {
            process.signal("TERM");
            assert_eq!(process.finish().status, 0);
        };
        if is_coordinator_first {
            // A unit that ends after the coordinator has gone is simply done again.
            cluster.coordinator.take().into_iter().for_each(stop);
        }
        std::mem::take(&mut cluster.workers).into_iter().for_each(stop);
        cluster.coordinator.take().into_iter().for_each(stop);
        cluster.restart_coordinator();
        let job = cluster.job();
        assert!(job["durable_level"] == job["level"] && job["bytes_stored"] != 0, "{job}");
        cluster.add_workers(2);
        assert_eq!(client.finish().json()["count"], long_count());
        assert_eq!(cluster.job()["checks"]["holders_lost"], 0);
    }
}

#[test]
fn workers_that_cannot_reach_one_another_say_so_once_and_go_through_the_coordinator() {
    // Each worker names a port that takes connections only to close them.
    let wall = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = wall.local_addr().unwrap().to_string();
    std::thread::spawn(move || wall.incoming().for_each(drop));
    let mut cluster = Cluster::start(&["--lease", "3"], 0);
    cluster.workers =
        (0..2).map(|_| cluster.spawn(&["worker", "--threads", "1", "--advertise", &address])).collect();
    until("the workers", || cluster.status()["workers"].get(1).cloned());
    assert_eq!(cluster.json(&LONG)["count"], long_count());
    assert_eq!(cluster.faults("workers_unreachable").len(), 1);
    let record = cluster.job();
    assert!(record["bytes_between_workers"] == 0 && record["bytes_read"] != 0, "{record}");
}

#[test]
fn shards_that_do_not_fit_in_memory_are_served_from_the_scratch_folder() {
    let mut cluster = Cluster::start(&["--unit-states", "50000"], 0);
    cluster.workers =
        (0..2).map(|_| cluster.spawn(&["worker", "--threads", "1", "--memory", "1M"])).collect();
    until("the workers", || cluster.status()["workers"].get(1).cloned());
    let client = cluster.spawn(&[&LONG[..], &["--json"]].concat());
    // Each keeps a quarter of its memory for shards.
    until("more than fits", || (cluster.job()["bytes_held"].as_u64()? > 1 << 19).then_some(()));
    assert_eq!(client.finish().json()["count"], long_count());
    assert_ne!(cluster.job()["bytes_between_workers"], 0);
}

#[test]
fn a_port_that_cannot_be_opened_ends_the_worker_with_the_cause() {
    let (cluster, taken) = (Cluster::start(&[], 0), TcpListener::bind("127.0.0.1:0").unwrap());
    cluster
        .run(&["worker", "--listen", &taken.local_addr().unwrap().to_string()])
        .assert_fails(4, "cannot listen");
    cluster.run(&["worker", "--advertise", "http://node7"]).assert_fails(2, "--advertise takes");
}
