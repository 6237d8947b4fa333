//! Behaving like other Unix tools.

#![cfg(unix)]

use std::process::Stdio;

use crate::support::service::{Process, eventually};
use crate::support::{Scratch, command, finish, in_project, run};

#[test]
fn version_and_completions() {
    assert_eq!(
        run("--version").exits(0).out,
        format!("pumpsynth {}\n", env!("CARGO_PKG_VERSION"))
    );
    for shell in ["bash", "zsh", "fish"] {
        run(&format!("completions {shell}"))
            .exits(0)
            .prints("activations");
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly_and_its_file_is_still_saved() {
    let scratch = Scratch::new();
    let saved = scratch.path("result.json");
    for args in [
        &["init"][..],
        &["completions", "bash"],
        &["solve", "examples/water-tower.toml", "--out", &saved],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(
            finish(command(args).stdout(writer).stderr(Stdio::piped()))
                .exits(141)
                .err,
            ""
        );
    }
    run(&format!("verify {saved}")).exits(0);
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_ends_a_command_and_leaves_its_files_as_they_were() {
    let scratch = Scratch::new();
    let [out, cells] = ["out.json", "cells.csv"].map(|name| scratch.write(name, "old"));
    // A script's background jobs are deaf to Ctrl-C, and so would this child be.
    let mut hearing = std::process::Command::new("env");
    hearing.args([
        "--default-signal=INT",
        env!("CARGO_BIN_EXE_pumpsynth"),
        "solve",
        "--step",
        "0.001",
        "--out",
        &out,
        "--cells",
        &cells,
    ]);
    let mut solve = Process::spawn(
        hearing
            .arg(in_project("examples/oil-pump.toml"))
            .env("PUMPSYNTH_LOG", "pumpsynth_worker=debug"),
    );
    eventually("some cells", || {
        (solve.log().matches("counted=true").count() > 8).then_some(())
    });
    solve.signal("INT");
    assert_eq!(solve.wait().code, None);
    assert_eq!(
        (
            scratch.read("out.json") + &scratch.read("cells.csv"),
            std::fs::read_dir(scratch.path("")).unwrap().count()
        ),
        ("oldold".into(), 2)
    );
}
