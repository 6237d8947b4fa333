//! What is in `deploy`, run with the real tools, and the store on real disks. Each test is ignored
//! unless asked for, and then fails if its tool is missing:
//! `cargo test --test deploy -- --ignored`.

#[path = "../support/mod.rs"]
mod support;

mod compose;
mod control_plane;
mod disk;
mod kubernetes;
mod memory;
mod python;
mod slurm;

use std::net::TcpListener;
use std::path::Path;
use std::time::Duration;

use serde_json::Value;

use support::service::eventually;
use support::{OIL_PUMP, counts, in_project, optimum};

/// The blocks of commands between a heading of `docs/deploy.md` and the next.
#[track_caller]
fn commands_under(heading: &str) -> Vec<String> {
    let manual = std::fs::read_to_string(in_project("docs/deploy.md")).unwrap();
    let (_, rest) = manual.split_once(&format!("# {heading}\n")).unwrap();
    let section = rest.split("\n##").next().unwrap();
    let blocks = section
        .split("```")
        .filter_map(|block| block.strip_prefix("sh\n"));
    blocks.map(str::to_owned).collect()
}

/// `PATH`, with the binary under test first.
fn path_with_binary() -> String {
    let folder = Path::new(env!("CARGO_BIN_EXE_pumpsynth")).parent().unwrap();
    format!("{}:{}", folder.display(), std::env::var("PATH").unwrap())
}

/// Ports on loopback, for daemons that cannot pick their own.
fn free_ports<const N: usize>() -> [u16; N] {
    let listeners = [(); N].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    listeners.map(|listener| listener.local_addr().unwrap().port())
}

/// Waits for something that takes a process to look at, and so looks seldom.
#[track_caller]
fn until(what: &str, is_so: impl Fn() -> bool) {
    eventually(what, || {
        std::thread::sleep(Duration::from_millis(200));
        is_so().then_some(())
    });
}

/// Asserts the paper's answer, with every cell counted once.
#[track_caller]
fn assert_oil_pump(document: &Value) {
    assert_eq!(optimum(document), OIL_PUMP);
    assert_eq!(counts(document), [15_400, 15_400, 0, 0]);
}
