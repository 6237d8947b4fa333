//! The store on disks of our own, which lose power or fill up. Mounting them needs root.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::process::Command;

use serde_json::Value;

use crate::assert_oil_pump;
use crate::support::service::{Service, eventually};
use crate::support::{Scratch, command, example, finish, optimum, run};

/// An ext4 file system in an image file. The image has only what has reached the "disk".
struct Disk {
    folder: Scratch,
}

impl Disk {
    fn new(megabytes: u64) -> Disk {
        let folder = Scratch::new();
        File::create(folder.path("image"))
            .unwrap()
            .set_len(megabytes << 20)
            .unwrap();
        let eager = "lazy_itable_init=0,lazy_journal_init=0";
        finish(Command::new("mkfs.ext4").args([
            "-q",
            "-m",
            "0",
            "-E",
            eager,
            &folder.path("image"),
        ]))
        .exits(0);
        Disk::mount(folder)
    }

    fn mount(folder: Scratch) -> Disk {
        fs::create_dir(folder.path("root")).unwrap();
        // The journal is not committed by a timer, which would hide a missing sync.
        let options = "loop,commit=600";
        finish(Command::new("mount").args([
            "-o",
            options,
            &folder.path("image"),
            &folder.path("root"),
        ]))
        .exits(0);
        Disk { folder }
    }

    /// What a power cut would leave at this moment.
    fn after_power_cut(&self) -> Disk {
        let folder = Scratch::new();
        // The kernel may be writing, and a copy that spans a write is of no one moment.
        let image = || fs::read(self.folder.path("image")).unwrap();
        folder.write(
            "image",
            eventually("a quiet disk", || {
                Some(image()).filter(|first| *first == image())
            }),
        );
        Disk::mount(folder)
    }

    fn path(&self, name: &str) -> String {
        self.folder.path(&format!("root/{name}"))
    }

    /// Takes all the free space, with a file of this name.
    fn fill(&self, name: &str) {
        let mut file = File::create(self.path(name)).unwrap();
        for size in [1 << 20, 1 << 10] {
            while file
                .write_all(&vec![1; size])
                .and_then(|()| file.sync_data())
                .is_ok()
            {}
        }
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        Command::new("umount")
            .args(["--lazy", &self.folder.path("root")])
            .status()
            .ok();
    }
}

fn serve(state: String, flags: &str) -> Service {
    let mut service = Service::start(flags);
    service.state = state;
    service.restart();
    service
}

/// A model whose request sled would have put in a blob.
fn long_model(scratch: &Scratch) -> String {
    scratch.write(
        "long.toml",
        "# A long comment.\n".repeat(12_000) + &example("interior.toml"),
    )
}

#[test]
#[ignore = "needs root and a loop device"]
fn a_power_cut_loses_nothing_that_was_acknowledged() {
    let disk = Disk::new(48);
    let scratch = Scratch::new();
    let service = serve(disk.path("state"), "--unit-size 4");
    let _worker = service.worker("");
    let search = service.submit("examples/oil-pump.toml");
    let mut results = BTreeMap::<String, Value>::new();
    let mut deleted = Vec::new();

    for moment in 0..20 {
        let model = if moment % 2 == 0 {
            long_model(&scratch)
        } else {
            "examples/interior.toml".to_owned()
        };
        let job = service.submit(&format!("{model} --step {}/100", moment + 80));
        if moment % 3 != 0 {
            results.insert(job.clone(), service.result(&job));
        }
        if moment % 5 == 4 {
            deleted.push(results.pop_first().unwrap().0);
            service
                .client(&format!("delete {}", deleted[deleted.len() - 1]))
                .exits(0);
        }
        let cells = service.reach(&search, 0);

        // The worker has been keeping the coordinator busy, so this falls anywhere in a commit.
        service.process.signal("STOP");
        let survivor = disk.after_power_cut();
        service.process.signal("CONT");

        let restored = serve(survivor.path("state"), "");
        assert!(
            restored.reach(&search, 0) >= cells,
            "acknowledged cells were lost at moment {moment}"
        );
        restored
            .client(&format!("status {job}"))
            .exits(if deleted.contains(&job) { 2 } else { 0 });
        for (job, result) in &results {
            assert_eq!(
                restored
                    .client(&format!("result {job} --json"))
                    .exits(0)
                    .json(),
                *result
            );
        }
        for job in &deleted {
            restored.client(&format!("status {job}")).exits(2);
        }
        if moment == 3 {
            let _worker = restored.worker("");
            assert_oil_pump(&restored.result(&search));
        }
    }
}

#[test]
#[ignore = "needs root and a loop device"]
fn on_a_full_disk_the_coordinator_restarts_and_jobs_can_be_deleted() {
    let disk = Disk::new(48);
    let scratch = Scratch::new();
    let mut service = serve(disk.path("state"), "");
    let _worker = service.worker("");
    let jobs =
        [2, 3].map(|step| service.submit(&format!("{} --step 1/{step}", long_model(&scratch))));
    let results = jobs.each_ref().map(|job| service.result(job));

    service.process.kill();
    disk.fill("clutter");
    service.restart();
    service
        .client("submit examples/interior.toml")
        .exits(3)
        .says("disk is nearly full");
    service.client(&format!("delete {}", jobs[0])).exits(0);
    service.restart();
    assert_eq!(service.result(&jobs[1]), results[1]);

    fs::remove_file(disk.path("clutter")).unwrap();
    let submit = || {
        Some(service.client("submit examples/interior.toml --step 1/2"))
            .filter(|run| run.code == Some(0))
    };
    let job = eventually("room on the disk", submit).out;
    assert_eq!(optimum(&service.result(job.trim())), optimum(&results[0]));
}

#[test]
#[ignore = "needs root and a loop device"]
fn a_disk_that_fills_in_mid_job_loses_nothing() {
    let disk = Disk::new(48);
    let mut service = serve(disk.path("state"), "--unit-size 20");
    let job = service.submit("examples/oil-pump.toml");
    let _worker = service.worker("");
    let acknowledged = service.reach(&job, 1000);
    disk.fill("clutter");

    // It has either paused the job or exited, as the last write fell.
    service.restart();
    assert!(service.reach(&job, 0) >= acknowledged);
    fs::remove_file(disk.path("clutter")).unwrap();
    assert_oil_pump(&service.result(&job));
}

#[test]
#[ignore = "needs root and a loop device"]
fn a_full_temporary_folder_is_not_blamed_on_the_store() {
    let disk = Disk::new(8);
    let scratch = Scratch::new();
    let state = scratch.path("state");
    run(&format!("solve examples/interior.toml --state {state}")).exits(0);
    disk.fill("clutter");
    let solve = |temporary: String| {
        finish(
            command(&["solve", "examples/interior.toml", "--state", &state])
                .env("TMPDIR", temporary),
        )
    };
    solve(disk.path("")).exits(0);
    solve(disk.path("missing"))
        .exits(2)
        .says("cannot use the temporary folder")
        .says("is not at fault");
}
