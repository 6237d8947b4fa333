//! Connections that are not used, and more connections than there are file descriptors.

#![cfg(target_os = "linux")]

use std::io::{ErrorKind, Read, Write};
use std::net::TcpStream;
use std::process::Command;
use std::time::Duration;

use pumpsynth_proto::latest::jobs_client::JobsClient;
use pumpsynth_proto::latest::{ListRequest, StatusRequest, SubmitRequest};
use rustix::process::{Pid, Resource, Rlimit, getrlimit, prlimit};
use serde_json::Value;
use tokio::runtime::Runtime;
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint};

use crate::support::service::{Process, Service, eventually};
use crate::support::{Scratch, example};

/// Sets the soft limit of a running coordinator.
fn limit_files(service: &Service, files: u64) {
    let process = Pid::from_raw(service.process.id() as i32).unwrap();
    prlimit(
        Some(process),
        Resource::Nofile,
        Rlimit {
            current: Some(files),
            ..getrlimit(Resource::Nofile)
        },
    )
    .unwrap();
}

/// Waits for an event in a log of JSON lines.
#[track_caller]
fn logged(process: &Process, message: &str) -> Value {
    eventually(message, || {
        let log = process.log();
        log.lines()
            .filter_map(|line| serde_json::from_str::<Value>(line).ok())
            .find(|event| event["message"] == message)
    })
}

#[track_caller]
fn await_close(mut socket: &TcpStream) {
    socket.set_nonblocking(true).unwrap();
    eventually("the coordinator to close a connection", || {
        match socket.read(&mut [0; 4096]) {
            Ok(length) => (length == 0).then_some(()),
            Err(cause) => (cause.kind() != ErrorKind::WouldBlock).then_some(()),
        }
    });
}

fn small_job() -> SubmitRequest {
    SubmitRequest {
        text: example("interior.toml"),
        ..SubmitRequest::default()
    }
}

#[test]
fn the_soft_limit_on_open_files_is_raised() {
    let scratch = Scratch::new();
    let script = "ulimit -Sn 64; ulimit -Hn 300; \
                  exec \"$0\" coordinator --log-format json --listen 127.0.0.1:0 --state \"$1\"";
    let coordinator = Process::spawn(Command::new("sh").args([
        "-c",
        script,
        env!("CARGO_BIN_EXE_pumpsynth"),
        &scratch.path("state"),
    ]));
    assert_eq!(logged(&coordinator, "listening")["file_limit"], 300);
}

#[test]
fn a_crowd_of_connections_leaves_the_store_its_files_and_is_cleared() {
    let service = Service::start("");
    limit_files(&service, 64);
    let runtime = Runtime::new().unwrap();
    let mut jobs = runtime
        .block_on(JobsClient::connect(format!("http://{}", service.grpc)))
        .unwrap();
    runtime.block_on(jobs.list(ListRequest {})).unwrap();

    let _crowd: Vec<_> = (0..56)
        .map(|_| TcpStream::connect(&service.grpc).unwrap())
        .collect();
    let warning = logged(&service.process, "cannot accept connections");
    assert!(
        warning["cause"].as_str().unwrap().contains("ulimit -n"),
        "{warning}"
    );
    // The store writes a file for each job.
    let job = runtime
        .block_on(jobs.submit(small_job()))
        .unwrap()
        .into_inner()
        .job_id;

    // These wait behind the crowd, which never leaves by itself.
    let _worker = service.worker("");
    eventually("room for a client", || {
        (service.client("health").code == Some(0)).then_some(())
    });
    assert_eq!(service.result(&job)["value"]["exact"], "4933/896");
}

#[test]
fn failed_accepts_are_logged_and_tried_again_at_leisure() {
    let service = Service::start("");
    limit_files(&service, 3);
    let _waiting = TcpStream::connect(&service.grpc).unwrap();
    let warning = logged(&service.process, "cannot accept connections");
    assert!(
        warning["cause"].as_str().unwrap().contains("os error 24"),
        "{warning}"
    );
    // Long enough for a loop without pauses to count thousands.
    std::thread::sleep(Duration::from_millis(500));
    limit_files(&service, 256);
    let recovery = logged(&service.process, "accepting connections again");
    assert!(recovery["tries"].as_u64().unwrap() < 100, "{recovery}");
    service.client("health").exits(0);
}

#[test]
fn unused_connections_are_closed_and_their_clients_come_back() {
    let service = Service::start("--idle-timeout 1");
    let runtime = Runtime::new().unwrap();
    let mut jobs = runtime
        .block_on(JobsClient::connect(format!("http://{}", service.grpc)))
        .unwrap();
    runtime.block_on(jobs.list(ListRequest {})).unwrap();
    let sockets = [&service.grpc, &service.http, &service.http]
        .map(|address| TcpStream::connect(address).unwrap());
    write!(
        &sockets[2],
        "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"
    )
    .unwrap();
    sockets.iter().for_each(await_close);
    eventually("only the scrape to be connected", || {
        (service.metric("connections") == 1).then_some(())
    });
    runtime.block_on(jobs.list(ListRequest {})).unwrap();
}

#[test]
fn under_tls_a_missing_handshake_is_closed_and_a_long_call_is_not() {
    let scratch = Scratch::new();
    let identity = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let certificate = scratch.write("cert.pem", identity.cert.pem());
    let key = scratch.write("key.pem", identity.signing_key.serialize_pem());
    let service = Service::start(&format!(
        "--idle-timeout 1 --tls-cert {certificate} --tls-key {key}"
    ));
    let silent = TcpStream::connect(&service.grpc).unwrap();

    let tls = ClientTlsConfig::new().ca_certificate(Certificate::from_pem(identity.cert.pem()));
    let endpoint = Endpoint::from_shared(format!("https://{}", service.grpc))
        .unwrap()
        .tls_config(tls)
        .unwrap();
    Runtime::new().unwrap().block_on(async {
        let mut jobs = JobsClient::new(endpoint.connect_lazy());
        let job_id = jobs.submit(small_job()).await.unwrap().into_inner().job_id;
        // With no worker, the coordinator holds this call for all of its wait.
        jobs.get_status(StatusRequest {
            job_id,
            wait_millis: 3000,
        })
        .await
        .unwrap();
    });
    await_close(&silent);
}
