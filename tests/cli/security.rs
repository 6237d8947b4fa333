//! Tokens, addresses and TLS.

use pumpsynth_proto::latest::jobs_client::JobsClient;
use pumpsynth_proto::latest::work_client::WorkClient;
use pumpsynth_proto::latest::{self, Chunk};
use pumpsynth_proto::{Bearer, MAX_MESSAGE};
use tonic::Code;
use tonic::transport::Endpoint;

use crate::support::service::{Process, Service, eventually};
use crate::support::{Scratch, command, finish, run};

const TOKEN: &str = "correct-horse";
/// `any:correct-horse`, as a browser sends it.
const BASIC: &str = "YW55OmNvcnJlY3QtaG9yc2U=";

fn guarded(scratch: &Scratch) -> (Service, String) {
    let flag = format!(
        "--token-file {}",
        scratch.write("token", format!("\u{feff}{TOKEN}\r\n"))
    );
    (Service::start(&flag), flag)
}

#[tokio::test]
async fn every_call_refuses_a_missing_or_wrong_token() {
    let (service, _) = guarded(&Scratch::new());
    let channel = Endpoint::from_shared(format!("http://{}", service.grpc))
        .unwrap()
        .connect_lazy();
    for bearer in [
        Bearer::default(),
        Bearer::new("correct-hors").unwrap(),
        Bearer::new("").unwrap(),
    ] {
        let link = bearer.on(channel.clone());
        let mut jobs = JobsClient::new(link.clone());
        let mut work = WorkClient::new(link);
        let refusals = [
            jobs.submit(latest::SubmitRequest::default()).await.err(),
            jobs.refine(latest::RefineRequest::default()).await.err(),
            jobs.get_status(latest::StatusRequest::default())
                .await
                .err(),
            jobs.list(latest::ListRequest {}).await.err(),
            jobs.get_result(latest::JobRef::default()).await.err(),
            jobs.cancel(latest::JobRef::default()).await.err(),
            jobs.delete(latest::JobRef::default()).await.err(),
            work.lease(latest::WorkerInfo::default()).await.err(),
            work.heartbeat(latest::HeartbeatRequest::default())
                .await
                .err(),
            work.fetch(latest::FetchRequest::default()).await.err(),
            work.report(tokio_stream::iter([Chunk::default()]))
                .await
                .err(),
        ];
        assert_eq!(
            refusals.map(|refusal| refusal.map(|status| status.code())),
            [Some(Code::Unauthenticated); 11]
        );
    }
    let mut jobs = JobsClient::new(Bearer::new(TOKEN).unwrap().on(channel));
    let oversized = latest::SubmitRequest {
        text: "#".repeat(MAX_MESSAGE + 1),
        ..Default::default()
    };
    assert_eq!(
        jobs.submit(oversized).await.unwrap_err().code(),
        Code::OutOfRange
    );
    assert!(jobs.list(latest::ListRequest {}).await.is_ok());
}

#[test]
fn the_token_opens_commands_and_pages_and_is_never_logged() {
    let scratch = Scratch::new();
    let (service, flag) = guarded(&scratch);
    service
        .worker("")
        .wait()
        .exits(2)
        .says("token is missing or wrong");
    service
        .client("status")
        .exits(2)
        .says("token is missing or wrong");
    let worker = service.worker(&flag);
    finish(
        command(&["submit", "examples/interior.toml", "--wait"])
            .env("PUMPSYNTH_TOKEN", TOKEN)
            .env("PUMPSYNTH_COORDINATOR", &service.grpc),
    )
    .exits(0);
    for page in ["/", "/metrics", "/jobs/any/report", "/jobs/any/result.json"] {
        for header in [
            "",
            "Authorization: Bearer wrong\r\n",
            "Authorization: Basic YW55Ondyb25n\r\n",
        ] {
            assert!(
                service.get(page, header).starts_with("HTTP/1.0 401"),
                "{page}"
            );
        }
    }
    for header in [
        format!("Authorization: Bearer {TOKEN}\r\n"),
        format!("Authorization: Basic {BASIC}\r\n"),
    ] {
        assert!(
            service
                .get("/metrics", &header)
                .contains("pumpsynth_jobs{state=\"done\"} 1")
        );
    }
    assert!(service.get("/healthz", "").starts_with("HTTP/1.0 200"));
    assert!(!(service.process.log() + &worker.log()).contains(TOKEN));
}

#[test]
fn beyond_loopback_a_token_is_required() {
    let scratch = Scratch::new();
    for flags in [
        "--listen 0.0.0.0:0",
        "--listen 127.0.0.1:0 --http 0.0.0.0:0",
    ] {
        run(&format!(
            "coordinator {flags} --state {}",
            scratch.path("state")
        ))
        .exits(2)
        .says("needs a token")
        .says("--insecure");
    }
    run(&format!(
        "coordinator --state {} --token-file {}",
        scratch.path("state"),
        scratch.write("empty", "\n")
    ))
    .exits(2)
    .says("not empty");
}

#[test]
fn without_a_token_pages_answer_only_to_local_names() {
    let service = Service::start("");
    assert!(
        service
            .get("/metrics", "Host: rebound.example\r\n")
            .starts_with("HTTP/1.0 403")
    );
    assert!(
        service
            .get("/metrics", "Host: localhost:80\r\n")
            .starts_with("HTTP/1.0 200")
    );
}

#[test]
fn tls_carries_a_job_and_a_stranger_is_not_trusted() {
    let scratch = Scratch::new();
    let [ours, other] =
        [(); 2].map(|()| rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap());
    let certificate = scratch.write("cert.pem", ours.cert.pem());
    let key = scratch.write("key.pem", ours.signing_key.serialize_pem());
    let service = Service::start(&format!("--tls-cert {certificate} --tls-key {key}"));
    let _worker = service.worker(&format!("--tls-ca {certificate}"));
    service
        .client(&format!(
            "submit examples/interior.toml --wait --tls-ca {certificate}"
        ))
        .exits(0)
        .prints("4933/896");
    service
        .client(&format!(
            "status --tls-ca {}",
            scratch.write("other.pem", other.cert.pem())
        ))
        .exits(3)
        .says("certificate");
}

#[test]
fn a_refused_certificate_comes_with_its_remedy() {
    let scratch = Scratch::new();
    let serving = |name: &str, is_ca| {
        let mut fields = rcgen::CertificateParams::new([name.to_owned()]).unwrap();
        fields.is_ca = is_ca;
        let key = rcgen::KeyPair::generate().unwrap();
        let certificate = scratch.write(
            &format!("{name}.pem"),
            fields.self_signed(&key).unwrap().pem(),
        );
        let key = scratch.write("key.pem", key.serialize_pem());
        (
            Service::start(&format!("--tls-cert {certificate} --tls-key {key}")),
            format!("--tls-ca {certificate}"),
        )
    };
    let (authority, trust_authority) = serving(
        "127.0.0.1",
        rcgen::IsCa::Ca(rcgen::BasicConstraints::Unconstrained),
    );
    let (misnamed, trust_misnamed) = serving("elsewhere", rcgen::IsCa::NoCa);
    let plain = Service::start("");
    let worker = authority.worker(&trust_authority);
    let clients = [
        (&authority, trust_authority.as_str(), "CA:FALSE"),
        (&misnamed, &trust_misnamed, "subjectAltName"),
        (&plain, &trust_misnamed, "does not speak TLS"),
        (&misnamed, "", "try https://"),
    ]
    .map(|(service, trust, remedy)| {
        (
            Process::start(&format!("status --coordinator {} {trust}", service.grpc)),
            remedy,
        )
    });
    for (mut client, remedy) in clients {
        client.wait().exits(3).says(remedy);
    }
    eventually("the worker to say so", || {
        worker.log().contains("CA:FALSE").then_some(())
    });
}
