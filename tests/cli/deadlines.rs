//! Coordinators that do not answer. A client that waited for ever would fail these by the harness's
//! own deadline.

use std::path::Path;
use std::time::Duration;

use futures_util::stream::{BoxStream, StreamExt, once};
use pumpsynth_proto::SHORT_DEADLINE;
use pumpsynth_proto::latest::admin_server::{Admin, AdminServer};
use pumpsynth_proto::latest::{BackupRequest, Chunk};
use tokio::net::TcpListener;
use tokio::runtime::Runtime;
use tonic::body::Body;
use tonic::codegen::http;
use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;
use tonic::{Request, Response, Status};
use tower::ServiceExt;

use crate::support::Scratch;
use crate::support::service::{Process, Service, eventually};

/// Starts every command that calls a coordinator, all at once.
fn every_client(remote: &str, backup: &str) -> [Process; 8] {
    let backup = format!("backup --to {backup}");
    let submit = "submit examples/interior.toml";
    [
        "status",
        "health",
        submit,
        "refine JOB --step 1",
        "result JOB",
        "cancel JOB",
        "delete JOB",
        &backup,
    ]
    .map(|line| Process::start(&format!("{line} {remote}")))
}

#[test]
fn clients_give_up_on_a_frozen_coordinator_with_or_without_tls() {
    let scratch = Scratch::new();
    let identity = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let certificate = scratch.write("cert.pem", identity.cert.pem());
    let key = scratch.write("key.pem", identity.signing_key.serialize_pem());
    let secure = Service::start(&format!("--tls-cert {certificate} --tls-key {key}"));
    let plain = Service::start("");
    let trust = format!("--tls-ca {certificate}");

    secure.process.signal("STOP");
    plain.process.signal("STOP");
    let worker = secure.worker(&trust);
    let clients = [
        format!("--coordinator {} {trust}", secure.grpc),
        format!("--coordinator {}", plain.grpc),
    ]
    .map(|remote| every_client(&remote, &scratch.path("backup")));
    for mut client in clients.into_iter().flatten() {
        client
            .wait()
            .exits(3)
            .says("cannot reach a coordinator")
            .says("may be frozen");
    }
    eventually("the worker to say so", || {
        worker.log().contains("may be frozen").then_some(())
    });

    secure.process.signal("CONT");
    secure
        .client(&format!("submit examples/interior.toml --wait {trust}"))
        .exits(0)
        .prints("4933/896");
}

/// A backup that begins, says nothing for longer than a quick call may take, and then fails.
struct SlowBackup(Duration);

#[tonic::async_trait]
impl Admin for SlowBackup {
    type BackupStream = BoxStream<'static, Result<Chunk, Status>>;

    async fn backup(
        &self,
        _: Request<BackupRequest>,
    ) -> Result<Response<Self::BackupStream>, Status> {
        let silence = self.0;
        let end = async move {
            tokio::time::sleep(silence).await;
            Err(Status::data_loss("the last word"))
        };
        Ok(Response::new(
            once(async { Ok(Chunk { data: vec![0] }) })
                .chain(once(end))
                .boxed(),
        ))
    }
}

/// A server that answers pings and begins backups. It refuses other calls, or if it `hangs`, never
/// answers them.
fn mock(runtime: &Runtime, hangs: bool) -> String {
    let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
    let address = listener.local_addr().unwrap();
    let silence = if hangs {
        Duration::MAX
    } else {
        SHORT_DEADLINE + Duration::from_secs(4)
    };
    let service = tower::service_fn(move |request: http::Request<Body>| async move {
        if hangs && !request.uri().path().ends_with("/Backup") {
            std::future::pending::<()>().await;
        }
        AdminServer::new(SlowBackup(silence)).oneshot(request).await
    });
    runtime.spawn(Server::builder().serve_with_incoming(service, TcpIncoming::from(listener)));
    format!("--coordinator {address}")
}

#[test]
fn a_coordinator_that_answers_only_pings_is_given_up_but_a_slow_one_is_not() {
    let scratch = Scratch::new();
    let runtime = Runtime::new().unwrap();
    let hung = mock(&runtime, true);
    let mut patient = Process::start(&format!(
        "backup --to {} {}",
        scratch.path("slow"),
        mock(&runtime, false)
    ));
    let worker = Process::start(&format!("worker --jobs 1 {hung}"));
    for mut client in every_client(&hung, &scratch.path("backup")) {
        client.wait().exits(3).says("no answer came in 30 seconds");
    }
    assert!(
        !Path::new(&scratch.path("backup")).exists(),
        "half a backup was left"
    );
    eventually("the worker to say so", || {
        worker.log().contains("no answer came").then_some(())
    });
    patient.wait().exits(3).says("the last word");
}
