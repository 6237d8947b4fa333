//! Another language's gRPC, which knows the service only from its `.proto` files.

use std::process::Command;

use crate::assert_oil_pump;
use crate::support::service::{Process, Service};
use crate::support::{Run, Scratch, in_project};

const TOKEN: &str = "a token for this test";

#[track_caller]
fn python(args: &[&str], token: &str) -> Run {
    let mut python = Command::new("python3");
    python
        .args(args)
        .current_dir(in_project(""))
        .env("PUMPSYNTH_TOKEN", token)
        .env("no_grpc_proxy", "127.0.0.1");
    Process::spawn(&mut python).wait()
}

#[test]
#[ignore = "needs Python with grpcio and grpcio-tools"]
fn the_example_client_submits_a_model_and_reads_its_result() {
    let files = Scratch::new();
    let token_flag = format!("--token-file {}", files.write("token", TOKEN));
    let service = Service::start(&token_flag);
    let _worker = service.worker(&token_flag);
    let submit = |model: &str, token| python(&["deploy/client.py", &service.grpc, model], token);

    assert_oil_pump(&submit("examples/oil-pump.toml", TOKEN).exits(0).json());
    submit("examples/oil-pump.toml", "another token")
        .exits(1)
        .says("UNAUTHENTICATED");
    submit(&files.write("broken.toml", "[tank"), TOKEN)
        .exits(1)
        .says("INVALID_ARGUMENT")
        .says("broken.toml:1");
}

#[test]
#[ignore = "needs Python with grpcio-health-checking and grpcio-reflection"]
fn health_and_reflection_answer_without_the_token() {
    let files = Scratch::new();
    let service = Service::start(&format!("--token-file {}", files.write("token", TOKEN)));
    let seen = python(&["tests/deploy/discover.py", &service.grpc], "")
        .exits(0)
        .json();

    assert_eq!(
        seen["health"],
        serde_json::json!({ "": "SERVING", "pumpsynth.v1.Jobs": "SERVING" })
    );
    let lists = |key: &str, name: &str| seen[key].as_array().unwrap().contains(&name.into());
    assert!(
        lists("services", "pumpsynth.v1.Jobs") && lists("services", "grpc.health.v1.Health"),
        "{seen}"
    );
    assert!(
        lists("methods", "Submit") && lists("methods", "GetResult"),
        "{seen}"
    );
}
