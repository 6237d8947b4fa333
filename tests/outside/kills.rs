//! Every writer, killed by strace just before each of its steps on the disk in turn.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::service::{Process, Service, eventually};
use crate::support::{Scratch, finish, in_project, run};

/// The system calls that make a step. Each architecture has only some of them.
const STEPS: [&str; 11] = [
    "mkdir",
    "mkdirat",
    "flock",
    "write",
    "fsync",
    "fdatasync",
    "rename",
    "renameat",
    "renameat2",
    "unlink",
    "unlinkat",
];

/// Runs the command that `prepare` gives for a new folder, once for each step, and has `check` look
/// at the folder after each kill. Returns the number of kills.
fn kill_at_each_step(prepare: impl Fn(&Scratch) -> String, check: impl Fn(&Scratch)) -> usize {
    let mut kills = 0;
    for step in STEPS {
        for nth in 1.. {
            let scratch = Scratch::new();
            let temporary = Scratch::new();
            let line = prepare(&scratch);
            let mut strace = Command::new("strace");
            strace
                .args(["-f", "-o", &temporary.path("trace")])
                .arg(format!("--trace=?{step}"))
                .arg(format!("--inject=?{step}:signal=KILL:when={nth}"))
                .arg(env!("CARGO_BIN_EXE_pumpsynth"))
                .args(line.split_whitespace())
                .env("TMPDIR", temporary.path(""))
                .current_dir(in_project(""));
            if finish(&mut strace).code.is_some() {
                break;
            }
            kills += 1;
            check(&scratch);
        }
    }
    kills
}

/// How many jobs a coordinator serves from a folder, or `None` if it refuses it.
fn jobs_served(state: &str) -> Option<usize> {
    let mut coordinator = Process::start(&format!(
        "coordinator --log-format json --listen 127.0.0.1:0 --state {state}"
    ));
    let verdict = eventually("a verdict on the store", || {
        let log = coordinator.log();
        let is_verdict = |line: &&str| line.contains("listening") || line.contains("error:");
        let mut whole_lines = log
            .split_inclusive('\n')
            .filter(|line| line.ends_with('\n'));
        whole_lines.find(is_verdict).map(str::to_owned)
    });
    let Ok(event) = serde_json::from_str::<serde_json::Value>(&verdict) else {
        coordinator.wait().exits(2).says("left untouched");
        return None;
    };
    let address = event["grpc"].as_str().unwrap();
    let status = run(&format!("status --json --coordinator {address}")).exits(0);
    Some(status.json()["jobs"].as_array().unwrap().len())
}

fn copy_of_kept(store: &str, scratch: &Scratch) -> String {
    let original = in_project("tests/data").join(store);
    let copy = scratch.path("state");
    finish(Command::new("cp").arg("-R").arg(original).arg(&copy)).exits(0);
    copy
}

fn is_empty(folder: &str) -> bool {
    fs::read_dir(folder).unwrap().next().is_none()
}

#[test]
#[ignore = "needs strace"]
fn a_killed_backup_or_salvage_is_whole_or_is_never_served() {
    let service = Service::start("");
    service.submit("examples/interior.toml");
    let stopped = Scratch::new();
    let damaged = stopped.path("state");
    service.client(&format!("backup --to {damaged}")).exits(0);

    for command in [
        format!("backup --coordinator {}", service.grpc),
        format!("salvage --state {damaged}"),
    ] {
        let to_new = |scratch: &Scratch| format!("{command} --to {}", scratch.path("copy"));
        let whole_or_absent = |scratch: &Scratch| {
            let copy = scratch.path("copy");
            if !Path::new(&copy).exists() {
                run(&to_new(scratch)).exits(0);
            }
            assert_eq!(jobs_served(&copy), Some(1), "{command}");
            assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 1);
        };
        assert!(kill_at_each_step(to_new, whole_or_absent) > 15);

        let to_existing = |scratch: &Scratch| format!("{command} --to {}", scratch.path(""));
        let whole_or_refused = |scratch: &Scratch| {
            let copy = scratch.path("");
            assert!(is_empty(&copy) || jobs_served(&copy).is_none_or(|jobs| jobs == 1));
        };
        assert!(kill_at_each_step(to_existing, whole_or_refused) > 15);
    }
}

#[test]
#[ignore = "needs strace"]
fn a_killed_first_start_or_upgrade_is_done_again() {
    let service = Service::start("");
    // With its port taken, a coordinator ends as soon as it has opened its store.
    let open = |state: &str| format!("coordinator --listen {} --state {state}", service.grpc);
    let first_start = |scratch: &Scratch| open(&scratch.path("state"));
    let is_served_empty =
        |scratch: &Scratch| assert_eq!(jobs_served(&scratch.path("state")), Some(0));
    assert!(kill_at_each_step(first_start, is_served_empty) > 15);

    for store in ["format-1/store", "format-1/protocol-1-store"] {
        let jobs = jobs_served(&copy_of_kept(store, &Scratch::new()));
        assert!(jobs > Some(0));
        let upgrade = |scratch: &Scratch| open(&copy_of_kept(store, scratch));
        let is_whole = |scratch: &Scratch| assert_eq!(jobs_served(&scratch.path("state")), jobs);
        assert!(kill_at_each_step(upgrade, is_whole) > 15);
    }
}

#[test]
#[ignore = "needs strace"]
fn a_killed_command_leaves_the_old_file_or_the_whole_new_one() {
    let kept = "tests/data/format-1";
    for command in [
        "solve examples/interior.toml --shard 0/2 --out".to_owned(),
        "solve examples/interior.toml --cells".to_owned(),
        format!("merge {kept}/part-0.json {kept}/part-1.json --out"),
        format!("export {kept}/optimal.json --to c --out"),
        format!("certificate {kept}/optimal.json --out"),
        "report tests/data/format-2/infeasible.json --out".to_owned(),
        format!("simulate {kept}/optimal.json --cycles 3 --trace"),
    ] {
        let over_old = |scratch: &Scratch| format!("{command} {}", scratch.write("out", "old"));
        let unharmed = Scratch::new();
        run(&over_old(&unharmed));
        let whole = unharmed.read("out");
        assert_ne!(whole, "old", "{command}");
        let old_or_whole = |scratch: &Scratch| {
            let left = scratch.read("out");
            assert!(left == "old" || left == whole, "{command}");
        };
        assert!(kill_at_each_step(over_old, old_or_whole) > 2, "{command}");
    }
}
