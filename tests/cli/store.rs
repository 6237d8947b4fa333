//! Stores that are locked, cut short, damaged or from the future; salvage, backups and deletion.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

use crate::support::service::{Process, Service, eventually};
use crate::support::{OIL_PUMP, Scratch, counts, example, finish, optimum, run};

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                contents(&path)
            } else {
                [(path.clone(), fs::read(path).unwrap())].into()
            }
        })
        .collect()
}

#[test]
fn a_locked_store_is_named() {
    let service = Service::start("");
    run(&format!(
        "solve examples/interior.toml --state {}",
        service.state
    ))
    .exits(2)
    .says("is locked");
    service.client("health").exits(0);
}

#[test]
fn a_damaged_or_newer_store_is_left_untouched() {
    type Harm = fn(Vec<u8>) -> Vec<u8>;
    let harms: [(&str, Harm, &str); 7] = [
        (
            "FORMAT",
            |_| b"pumpsynth store format 3\n".into(),
            "has format 3, which is newer",
        ),
        ("FORMAT", |_| b"\xff\x00".into(), "is damaged"),
        (
            "sled/db",
            |bytes| bytes.iter().map(|byte| byte ^ 0x5a).collect(),
            "is damaged",
        ),
        ("FORMAT", |_| vec![], "is damaged"),
        ("MARK", |_| vec![], "is damaged"),
        ("sled/db", |_| vec![], "is damaged"),
        (
            "sled/conf",
            |bytes| bytes.iter().map(|byte| byte ^ 0x5a).collect(),
            "is damaged",
        ),
    ];
    for (file, harm, message) in harms {
        let scratch = Scratch::new();
        let state = scratch.path("state");
        let file = scratch.path(&format!("state/{file}"));
        run(&format!("solve examples/interior.toml --state {state}")).exits(0);
        fs::write(&file, harm(fs::read(&file).unwrap())).unwrap();
        let before = contents(state.as_ref());
        run(&format!("coordinator --listen 127.0.0.1:0 --state {state}"))
            .exits(2)
            .says(message)
            .says("left untouched");
        assert!(contents(state.as_ref()) == before, "{file}");
    }
}

#[test]
fn a_store_with_no_format_file_is_refused_and_salvaged_without_being_written_to() {
    let scratch = Scratch::new();
    let state = scratch.path("state");
    run(&format!("solve examples/interior.toml --state {state}")).exits(0);
    fs::remove_file(scratch.path("state/FORMAT")).unwrap();
    let before = contents(state.as_ref());
    run(&format!("coordinator --listen 127.0.0.1:0 --state {state}"))
        .exits(2)
        .says("its FORMAT file is gone")
        .says("left untouched");
    run(&format!(
        "salvage --state {state} --to {}",
        scratch.path("new")
    ))
    .exits(0)
    .prints("1 job(s) that had ended");
    assert!(contents(state.as_ref()) == before);
}

#[test]
fn a_folder_of_other_files_is_not_taken_for_a_store() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("files")).unwrap();
    scratch.write("files/notes.txt", "mine");
    let state = scratch.path("");
    run(&format!("solve examples/interior.toml --state {state}")).exits(2);
    assert_eq!(scratch.read("files/notes.txt"), "mine");
}

/// The first release to make backups wrote these in turn, in the backup's own folder.
#[test]
fn what_an_earlier_release_left_of_a_backup_is_not_served() {
    let scratch = Scratch::new();
    let state = scratch.path("");
    scratch.write("FORMAT", "");
    for folder in ["", "files", "sled.tmp", "sled.new"] {
        fs::create_dir_all(scratch.path(folder)).unwrap();
        let before = contents(state.as_ref());
        run(&format!("coordinator --listen 127.0.0.1:0 --state {state}"))
            .exits(2)
            .says("was never finished");
        assert!(contents(state.as_ref()) == before, "{folder}");
    }
}

#[test]
#[cfg(unix)]
fn health_fails_while_the_stores_thread_hangs() {
    let service = Service::start("");
    // The thread opens this file several times a second, and opening a pipe waits for a reader.
    let pipe = format!("{}/pipe", service.state);
    let reserve = format!("{}/RESERVE", service.state);
    finish(Command::new("mkfifo").arg(&pipe)).exits(0);
    let other_name = format!("{pipe}-too");
    fs::hard_link(&pipe, &other_name).unwrap();
    fs::rename(other_name, &reserve).unwrap();
    let failed = eventually("health to fail", || {
        Some(service.client("health")).filter(|health| health.code != Some(0))
    });
    failed.exits(3).says("the thread that writes its store");
    assert!(service.get("/healthz", "").starts_with("HTTP/1.0 503"));

    fs::remove_file(reserve).unwrap();
    drop(fs::File::open(pipe).unwrap());
    eventually("health to pass", || {
        (service.client("health").code == Some(0)).then_some(())
    });
}

/// A stopped service with finished jobs, and their results by id.
fn with_finished_jobs(count: usize) -> (Service, BTreeMap<String, Value>) {
    let mut service = Service::start("");
    let _worker = service.worker("");
    let finish = |index: usize| {
        let job = service.submit(&format!("examples/interior.toml --step 1/{}", index + 2));
        (job.clone(), service.result(&job))
    };
    let results = (0..count).map(finish).collect();
    service.process.signal("TERM");
    service.process.wait().exits(0);
    (service, results)
}

fn flip(file: &Path, position: usize) {
    let mut bytes = fs::read(file).unwrap();
    bytes[position] ^= 0x10;
    fs::write(file, bytes).unwrap();
}

/// The positions in sled's log that have been written.
fn written(log: &Path) -> Vec<usize> {
    fs::read(log)
        .unwrap()
        .iter()
        .enumerate()
        .filter(|(_, byte)| **byte != 0)
        .map(|(position, _)| position)
        .collect()
}

/// Whether a coordinator refuses a store as damaged. If so, it must have changed nothing.
fn is_refused(state: &str) -> bool {
    let before = contents(state.as_ref());
    let mut process = Process::start(&format!("coordinator --listen 127.0.0.1:0 --state {state}"));
    let verdict =
        |log: String| (log.contains("listening") || log.contains("error:")).then_some(log);
    if eventually("a verdict on the store", || verdict(process.log())).contains("listening") {
        return false;
    }
    process
        .wait()
        .exits(2)
        .says("is damaged")
        .says("pumpsynth salvage");
    assert!(
        contents(state.as_ref()) == before,
        "a refused store was changed"
    );
    true
}

/// Salvages a service's store, serves the new one, and returns what `salvage` said.
fn serve_salvaged(service: &mut Service, new: &str) -> Value {
    let before = contents(service.state.as_ref());
    let said = run(&format!(
        "salvage --state {} --to {new} --json",
        service.state
    ))
    .exits(0)
    .json();
    assert!(
        contents(service.state.as_ref()) == before,
        "salvage changed the damaged store"
    );
    service.state = new.to_owned();
    service.restart();
    said
}

#[test]
fn a_flipped_byte_never_loses_a_job_in_silence() {
    let (mut service, results) = with_finished_jobs(14);
    let original = service.state.clone();
    let positions = written(&Path::new(&original).join("sled/db"));
    let mut refusals = 0;
    for eighth in 0..8 {
        let scratch = Scratch::new();
        service.state = scratch.path("state");
        finish(Command::new("cp").args(["-R", &original, &service.state])).exits(0);
        flip(
            &Path::new(&service.state).join("sled/db"),
            positions[positions.len() * eighth / 8],
        );
        if is_refused(&service.state) {
            refusals += 1;
            assert_eq!(
                serve_salvaged(&mut service, &scratch.path("salvaged"))["lost"],
                json!([])
            );
        } else {
            service.restart();
        }
        for (job, result) in &results {
            assert_eq!(
                service
                    .client(&format!("result {job} --json"))
                    .exits(0)
                    .json(),
                *result
            );
        }
        service.process.kill();
    }
    assert!(refusals > 0, "no flip did any harm, so nothing was tested");
}

#[test]
fn salvage_lists_a_job_without_its_model_and_redoes_one_without_its_result() {
    let (mut service, results) = with_finished_jobs(3);
    let [lost, redone, whole] = Vec::from_iter(results.keys()).try_into().unwrap();
    for prefix in [format!("request.{lost}."), format!("result.{redone}.")] {
        let mut files = contents(&Path::new(&service.state).join("files")).into_keys();
        flip(
            &files
                .find(|file| {
                    file.file_name()
                        .unwrap()
                        .to_string_lossy()
                        .starts_with(&prefix)
                })
                .unwrap(),
            9,
        );
    }
    assert!(is_refused(&service.state));

    let scratch = Scratch::new();
    run(&format!(
        "salvage --state {} --to {}",
        service.state,
        scratch.path("text")
    ))
    .exits(0)
    .prints(lost);
    run(&format!(
        "salvage --state {} --to {}",
        service.state,
        scratch.path("text")
    ))
    .exits(2)
    .says("is not empty");
    let said = serve_salvaged(&mut service, &scratch.path("salvaged"));
    assert_eq!(
        (&said["ended"], &said["unfinished"]),
        (&json!([whole]), &json!([redone]))
    );
    assert_eq!(said["lost"][0]["job"], *lost);
    let _worker = service.worker("");
    assert_eq!(optimum(&service.result(redone)), optimum(&results[redone]));
    assert_eq!(service.result(whole), results[whole]);
}

#[test]
fn a_store_whose_tail_is_cut_off_is_refused_and_its_salvage_redoes_only_the_tail() {
    // The second store has been opened again, so sled has a snapshot that refers to what is cut.
    for (cut, reopened) in [(3_000, false), (20_000, true)] {
        let mut service = Service::start("--unit-size 20");
        let job = service.submit("examples/oil-pump.toml");
        let mut worker = service.worker("");
        service.reach(&job, 4000);
        worker.kill();
        let acknowledged = service.reach(&job, 0);
        if reopened {
            service.restart();
        }
        service.process.kill();
        let log = Path::new(&service.state).join("sled/db");
        let end = written(&log).pop().unwrap() + 1;
        fs::File::options()
            .write(true)
            .open(&log)
            .unwrap()
            .set_len((end - cut) as u64)
            .unwrap();
        assert!(is_refused(&service.state));

        let scratch = Scratch::new();
        assert!(
            serve_salvaged(&mut service, &scratch.path("salvaged"))["lost_writes"].as_u64()
                > Some(0)
        );
        let restored = service.reach(&job, 0);
        assert!(
            0 < restored && restored < acknowledged,
            "{restored} of {acknowledged} after cutting {cut} bytes"
        );
        let _worker = service.worker("");
        let document = service.result(&job);
        assert_eq!(
            (optimum(&document), counts(&document)),
            (OIL_PUMP, [15_400, 15_400, 0, 0])
        );
    }
}

#[test]
fn a_backup_taken_in_mid_job_can_be_served() {
    let mut service = Service::start("--unit-size 20");
    let scratch = Scratch::new();
    let mut worker = service.worker("");
    let ended = service.submit("examples/interior.toml");
    let result = service.result(&ended);
    let running = service.submit("examples/oil-pump.toml");
    let acknowledged = service.reach(&running, 1000);
    let backup = format!("backup --to {}", scratch.path("backup"));
    service.client(&backup).exits(0).prints("2 job(s)");
    service.client(&backup).exits(2).says("is not empty");

    worker.kill();
    service.state = scratch.path("backup");
    service.restart();
    assert_eq!(service.result(&ended), result);
    assert!(service.reach(&running, 0) >= acknowledged);
    let _worker = service.worker("");
    let document = service.result(&running);
    assert_eq!(
        (optimum(&document), counts(&document)),
        (OIL_PUMP, [15_400, 15_400, 0, 0])
    );
}

#[test]
fn a_large_record_is_synced_outside_sled_and_deleting_it_frees_the_disk() {
    let service = Service::start("");
    let scratch = Scratch::new();
    let bytes = || {
        contents(&Path::new(&service.state).join("files"))
            .values()
            .map(Vec::len)
            .sum::<usize>()
    };
    let comments = "# A long comment makes a record that sled would put in a blob.\n".repeat(4000);
    let job =
        service.submit(&scratch.write("long.toml", comments.clone() + &example("interior.toml")));
    let _worker = service.worker("");
    service.result(&job);
    assert!(bytes() > comments.len());
    assert!(contents(&Path::new(&service.state).join("sled/blobs")).is_empty());
    service.client(&format!("delete {job}")).exits(0);
    assert_eq!(bytes(), 0);
}
