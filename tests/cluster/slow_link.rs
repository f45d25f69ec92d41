//! Transfers that take longer than any time limit, on a link that is slow and sound.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use shellcount_proto::access::Access;
use shellcount_proto::wire::{ShardName, ShardPiece};

use crate::binary;
use crate::cluster::Cluster;

/// A way to the coordinator that passes so many bytes a second in each direction of each connection.
fn throttled(cluster: &Cluster, rate: usize) -> Access {
    let access = Access::read(cluster.path("state/access.json").as_ref()).unwrap();
    let (port, target) = (TcpListener::bind("127.0.0.1:0").unwrap(), access.address.replace("http://", ""));
    let address = format!("http://{}", port.local_addr().unwrap());
    let pass = move |mut from: TcpStream, mut to: TcpStream| -> io::Result<()> {
        let mut buffer = vec![0; rate / 20];
        while let length @ 1.. = from.read(&mut buffer)? {
            to.write_all(&buffer[..length])?;
            thread::sleep(Duration::from_secs_f64(length as f64 / rate as f64));
        }
        to.shutdown(std::net::Shutdown::Write)
    };
    thread::spawn(move || {
        for near in port.incoming().flatten() {
            let Ok(far) = TcpStream::connect(&target) else { return };
            for (from, to) in [(near.try_clone().unwrap(), far.try_clone().unwrap()), (far, near)] {
                thread::spawn(move || pass(from, to));
            }
        }
    });
    Access { address, ..access }
}

#[test]
fn a_shard_that_takes_over_half_a_minute_arrives() {
    let cluster = Cluster::start(&[], 0);
    let (access, name) = (throttled(&cluster, 125_000), Some(ShardName { job: 1, ..ShardName::default() }));
    let pieces = vec![ShardPiece { name, data: vec![vec![7; 425_000].into()] }; 10];
    let upload = async {
        shellcount_transport::channel::connect_lazily(&access)
            .unwrap()
            .upload(tokio_stream::iter(pieces))
            .await
    };
    assert_eq!(tokio::runtime::Runtime::new().unwrap().block_on(upload).unwrap().into_inner().failure, None);
    assert_eq!(cluster.shards("state/shards")[0].metadata().unwrap().len(), 4_250_000);
}

#[test]
fn a_report_that_takes_longer_than_the_lease_does_not_cost_its_worker() {
    let mut cluster = Cluster::start(&["--lease", "2", "--unit-states", "100000000"], 0);
    let (listing, here) =
        (["enumerate", "pm:3,3"], binary::run(&["enumerate", "pm:3,3"]).stdout.lines().count());
    // A word takes at least four bytes.
    let access = throttled(&cluster, here);
    cluster.workers.push(cluster.spawn(&["worker", "--threads=1", "--coordinator", &access.address]));
    assert_eq!(cluster.run(&listing).stdout.lines().count(), here);
    assert_eq!(cluster.status()["totals"]["workers_dropped"], 0);
}
