//! Stores that are locked, cut short, damaged or from the future.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::service::Service;
use crate::support::{OIL_PUMP, Scratch, counts, optimum, run};

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| if path.is_dir() { contents(&path) } else { [(path.clone(), fs::read(path).unwrap())].into() })
        .collect()
}

#[test]
fn a_locked_store_is_named() {
    let service = Service::start("");
    run(&format!("solve examples/interior.toml --state {}", service.state)).exits(2).says("is locked");
    service.client("health").exits(0);
}

#[test]
fn a_damaged_or_newer_store_is_left_untouched() {
    type Harm = fn(Vec<u8>) -> Vec<u8>;
    let harms: [(&str, Harm, &str); 5] = [
        ("FORMAT", |_| b"pumpsynth store format 2\n".into(), "has format 2, which is newer"),
        ("FORMAT", |_| b"\xff\x00".into(), "is damaged"),
        ("sled/db", |bytes| bytes.iter().map(|byte| byte ^ 0x5a).collect(), "is damaged"),
        ("sled/db", |_| vec![], "is damaged"),
        ("sled/conf", |bytes| bytes.iter().map(|byte| byte ^ 0x5a).collect(), "is damaged"),
    ];
    for (file, harm, message) in harms {
        let scratch = Scratch::new();
        let (state, file) = (scratch.path("state"), scratch.path(&format!("state/{file}")));
        run(&format!("solve examples/interior.toml --state {state}")).exits(0);
        fs::write(&file, harm(fs::read(&file).unwrap())).unwrap();
        let before = contents(state.as_ref());
        run(&format!("coordinator --listen 127.0.0.1:0 --state {state}")).exits(2).says(message).says("left untouched");
        assert!(contents(state.as_ref()) == before, "{file}");
    }
}

#[test]
fn a_store_whose_tail_is_cut_off_redoes_only_the_tail() {
    // The second store has been opened again, so sled has a snapshot that refers to what is cut.
    for (cut, reopened) in [(1, false), (3_000, false), (20_000, true)] {
        let mut service = Service::start("--unit-size 20");
        let (job, mut worker) = (service.submit("examples/oil-pump.toml"), service.worker(""));
        service.reach(&job, 4000);
        worker.kill();
        let acknowledged = service.reach(&job, 0);
        if reopened {
            service.restart();
        }
        service.process.kill();
        let db = Path::new(&service.state).join("sled/db");
        let written = fs::read(&db).unwrap().iter().rposition(|byte| *byte != 0).unwrap() + 1;
        fs::File::options().write(true).open(&db).unwrap().set_len((written - cut) as u64).unwrap();
        service.restart();
        let restored = service.reach(&job, 0);
        assert!(
            restored > 0 && (restored < acknowledged || cut == 1),
            "{restored} of {acknowledged} after cutting {cut} bytes"
        );
        let _worker = service.worker("");
        let document = service.result(&job);
        assert_eq!((optimum(&document), counts(&document)), (OIL_PUMP, [15_400, 15_400, 0, 0]));
    }
}
