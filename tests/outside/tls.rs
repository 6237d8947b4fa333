//! The manual's certificate command, against OpenSSL.

use std::process::Command;

use crate::support::service::Service;
use crate::support::{Scratch, finish, in_project};

/// A coordinator with the certificate that a command makes, and the flag that trusts it.
fn serving(command: &str, scratch: &Scratch) -> (Service, String) {
    finish(
        Command::new("sh")
            .args(["-ec", command])
            .current_dir(scratch.path("")),
    )
    .exits(0);
    let certificate = scratch.path("cert.pem");
    let service = Service::start(&format!(
        "--tls-cert {certificate} --tls-key {}",
        scratch.path("key.pem")
    ));
    (service, format!("--tls-ca {certificate}"))
}

#[test]
#[ignore = "needs openssl"]
fn the_manuals_certificate_works_and_needs_its_last_line() {
    let manual = std::fs::read_to_string(in_project("docs/deploy.md")).unwrap();
    let command = manual
        .split("```")
        .find_map(|block| block.strip_prefix("sh\nopenssl req"))
        .unwrap();
    let command = format!("openssl req{command}");
    let scratch = Scratch::new();
    let (service, trust) = serving(&command, &scratch);
    let _worker = service.worker(&trust);
    service
        .client(&format!("submit examples/interior.toml --wait {trust}"))
        .exits(0)
        .prints("4933/896");

    let remedy = "-addext basicConstraints=critical,CA:FALSE";
    let (service, trust) = serving(&command.replace(remedy, ""), &scratch);
    service
        .client(&format!("status {trust}"))
        .exits(3)
        .says("CaUsedAsEndEntity")
        .says(remedy);
}
