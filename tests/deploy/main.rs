//! What is in `deploy`, run with the real tools, and the store on real disks. Each test is ignored
//! unless asked for, and then fails if its tool is missing:
//! `cargo test --test deploy -- --ignored`.

#[path = "../support/mod.rs"]
mod support;

mod compose;
mod disk;
mod kubernetes;
mod memory;
mod python;
mod slurm;

use serde_json::Value;

use support::{OIL_PUMP, counts, optimum};

/// Asserts the paper's answer, with every cell counted once.
#[track_caller]
fn assert_oil_pump(document: &Value) {
    assert_eq!(optimum(document), OIL_PUMP);
    assert_eq!(counts(document), [15_400, 15_400, 0, 0]);
}
