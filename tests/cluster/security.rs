//! The token, TLS, and calls that make no sense.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use shellcount_proto::access::Access;
use shellcount_proto::token::Present;
use shellcount_proto::wire::{Goal, JobKey, Submission};
use shellcount_transport::channel::{connect, open};
use tonic::Code;
use tonic_reflection::pb::v1::ServerReflectionRequest;
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
use tonic_reflection::pb::v1::server_reflection_request::MessageRequest;

use crate::binary;
use crate::cluster::{Cluster, Process};

#[test]
fn a_wrong_token_is_refused_and_no_token_is_logged() {
    let mut cluster = Cluster::start(&["-vv"], 0);
    let access = cluster.access();
    let (address, token) = (access["address"].as_str().unwrap(), access["token"].as_str().unwrap());
    let with_token = |token: &str, arguments: &[&str]| {
        let mut command = binary::command(&[arguments, &["-vv"]].concat());
        command.env("SHELLCOUNT_COORDINATOR", address).env("SHELLCOUNT_TOKEN", token);
        Process::start(command)
    };
    for arguments in [&["count", "cb:3,2,2,1"][..], &["worker"], &["jobs", "list"]] {
        with_token("not-the-token", arguments).finish().assert_fails(4, "the token is wrong");
        with_token("", arguments).finish().assert_fails(2, "no token");
    }
    assert_eq!(with_token("", &["health"]).finish().stdout, "serving\n");
    assert_eq!(cluster.run(&["jobs", "list", "--json"]).stdout, "");

    let worker = with_token(token, &["worker"]);
    let run = binary::run(&[
        "count",
        "cb:4,3,2,1",
        "--json",
        "--coordinator",
        address,
        "--token-file",
        &cluster.path("state/token"),
    ]);
    assert_eq!(run.json()["count"], "44176168");
    for log in [run.stderr, worker.log(), cluster.coordinator.as_ref().unwrap().log()] {
        assert!(!log.contains(token) && !log.contains("not-the-token"), "{log}");
    }
    for secret in ["state/token", "state/access.json"] {
        assert_eq!(fs::metadata(cluster.path(secret)).unwrap().permissions().mode() & 0o777, 0o600);
    }
    cluster.restart_coordinator();
    assert_eq!(cluster.access()["token"], token);
}

#[test]
fn a_copied_access_file_outlasts_a_restart_and_another_certificate_is_not_trusted() {
    let mut cluster = Cluster::start(&["--tls", "--unit-states", "300"], 2);
    assert!(cluster.access()["address"].as_str().unwrap().starts_with("https://"));
    fs::write(cluster.path("old.pem"), cluster.access()["certificate"].as_str().unwrap()).unwrap();
    cluster.restart_coordinator();
    let count = cluster.json(&["count", "cb:3,3,2,2,1", "--tls-ca", &cluster.path("old.pem")]);
    assert_eq!(count["count"], "116916202200752");
    assert_eq!(fs::metadata(cluster.path("state/tls-key.pem")).unwrap().permissions().mode() & 0o777, 0o600);

    let other = Cluster::start(&["--tls"], 0);
    other.run(&["jobs", "list", "--tls-ca", &cluster.path("old.pem")]).assert_fails(4, "certificate");
}

#[test]
fn a_given_certificate_carries_a_count_whoever_signed_it() {
    let mut issuer = CertificateParams::default();
    issuer.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    issuer.distinguished_name.push(DnType::CommonName, "the authority");
    let issuer = CertifiedIssuer::self_signed(issuer, KeyPair::generate().unwrap()).unwrap();
    let (own, key) =
        (CertificateParams::new(["127.0.0.1".to_owned()]).unwrap(), KeyPair::generate().unwrap());
    let cases: [(_, &[&str], _); 2] = [
        (own.self_signed(&key).unwrap(), &[], "cert.pem"),
        (own.signed_by(&key, &issuer).unwrap(), &["--tls-ca", "{}/ca.pem"], "ca.pem"),
    ];
    for (certificate, options, trusted) in cases {
        let mut cluster =
            Cluster::planned(&[&["--tls-cert", "{}/cert.pem", "--tls-key", "{}/key.pem"], options].concat());
        fs::write(cluster.path("cert.pem"), certificate.pem()).unwrap();
        fs::write(cluster.path("key.pem"), key.serialize_pem()).unwrap();
        fs::write(cluster.path("ca.pem"), issuer.pem()).unwrap();
        cluster.restart_coordinator();

        // The worker and its probe have no access file, as in a pod.
        let (access, trusted, token) = (cluster.access(), cluster.path(trusted), cluster.path("state/token"));
        let address = access["address"].as_str().unwrap();
        assert!(address.starts_with("https://"));
        let health = binary::run(&["health", "--coordinator", address, "--tls-ca", &trusted]);
        assert_eq!(health.stdout, "serving\n", "{health:?}");
        let worker = ["worker", "--coordinator", address, "--tls-ca", &trusted, "--token-file", &token];
        cluster.workers.push(Process::start(binary::command(&worker)));
        assert_eq!(cluster.json(&["count", "cb:4,3,2,1"])["count"], "44176168");
    }
}

#[test]
fn malformed_calls_are_refused_and_the_coordinator_goes_on() {
    let cluster = Cluster::start(&[], 1);
    let access = Access::read(cluster.path("state/access.json").as_ref()).unwrap();
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let mut client = connect(&access, Default::default()).await.unwrap();
        for goal in [Goal::Count.into(), Goal::Find.into(), Goal::List.into(), 99] {
            for problem in [&b""[..], b"\xff\xff\xff", b"\x00\x00\x01\x01\x05"] {
                let submission = Submission { goal, problem: problem.into(), ..Submission::default() };
                assert_eq!(client.submit(submission).await.unwrap_err().code(), Code::InvalidArgument);
            }
        }
        assert_eq!(client.fetch_plan(JobKey::default()).await.unwrap_err().code(), Code::NotFound);
        let huge =
            Submission { name: "x".repeat(shellcount_proto::MAX_MESSAGE_BYTES), ..Submission::default() };
        let refusal = client.max_encoding_message_size(usize::MAX).submit(huge).await.unwrap_err();
        assert_eq!(refusal.code(), Code::OutOfRange);
    });
    assert_eq!(cluster.json(&["count", "cb:4,3,2,1"])["count"], "44176168");
}

#[test]
fn reflection_describes_the_service_to_a_caller_with_the_token() {
    let cluster = Cluster::start(&[], 0);
    let access = Access::read(cluster.path("state/access.json").as_ref()).unwrap();
    let question = || {
        let message_request = Some(MessageRequest::ListServices(String::new()));
        tokio_stream::once(ServerReflectionRequest { message_request, ..Default::default() })
    };
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let channel = open(&access.address, None, Default::default()).await.unwrap();
        let refusal = ServerReflectionClient::new(channel.clone()).server_reflection_info(question()).await;
        assert_eq!(refusal.unwrap_err().code(), Code::Unauthenticated);
        let mut client = ServerReflectionClient::with_interceptor(channel, Present(access.token));
        let answer = client.server_reflection_info(question()).await.unwrap().into_inner().message().await;
        assert!(format!("{answer:?}").contains("shellcount.v1.Cluster"));
    });
}
