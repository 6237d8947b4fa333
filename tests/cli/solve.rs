//! `solve`: its threads, units, files and store.

use std::path::Path;

use serde_json::Value;

use crate::support::service::{Process, eventually};
use crate::support::{OIL_PUMP, Scratch, counts, example, optimum, run};

#[test]
fn threads_and_unit_sizes_change_nothing() {
    // Many cells tie for this optimum, so the order of reduction would show.
    let solve = |flags: &str| {
        run(&format!(
            "solve examples/oil-pump-3.toml --step 0.3 --json {flags}"
        ))
        .exits(0)
        .out
    };
    let expected = solve("--jobs 1 --unit-size 1000000");
    for flags in ["", "--jobs 2 --unit-size 1", "--jobs 7 --unit-size 13"] {
        assert_eq!(solve(flags), expected, "{flags}");
    }
}

#[test]
fn out_saves_the_document_and_cells_lists_every_cell_in_order() {
    let scratch = Scratch::new();
    let line = format!(
        "solve examples/oil-pump.toml --json --out {} --cells {} --state {}",
        scratch.path("r.json"),
        scratch.path("c.csv"),
        scratch.path("state")
    );
    // The store keeps no cell's value, so a second run must list them all again.
    for _ in 0..2 {
        assert_eq!(run(&line).exits(0).out, scratch.read("r.json"));
        let table = scratch.read("c.csv");
        let rows: Vec<&str> = table.lines().collect();
        assert_eq!(
            rows[..2],
            [
                "low,high,value,approx",
                "5.1,7.5,215273/28600,7.527027972027972"
            ]
        );
        assert_eq!(
            (rows.len(), rows[15_400]),
            (15_401, "22.5,24.9,44463/2200,20.210454545454546")
        );
        assert!(rows[1..].is_sorted_by_key(|row| {
            row.split(',')
                .take(2)
                .map(|end| end.parse::<f64>().unwrap())
                .collect::<Vec<_>>()
        }));
        assert!(table.contains("\n5.1,9,8357/1100,") && table.contains("\n10,12.4,63691/7040,"));
    }
}

#[test]
fn a_killed_run_resumes() {
    let scratch = Scratch::new();
    let line = format!(
        "solve examples/oil-pump.toml --json --state {}",
        scratch.path("state")
    );
    let mut first = Process::spawn(
        crate::support::command(
            &format!("{line} --unit-size 1")
                .split(' ')
                .collect::<Vec<_>>(),
        )
        .env("PUMPSYNTH_LOG", "pumpsynth_worker=debug"),
    );
    eventually("some cells", || {
        (first.log().matches("counted=true").count() > 100).then_some(())
    });
    first.kill();
    let document = run(&line).exits(0).json();
    let [cells, evaluated, reused, _] = counts(&document);
    assert_eq!(
        (optimum(&document), cells, evaluated + reused),
        (OIL_PUMP, 15_400, 15_400)
    );
    assert!(reused > 50 && evaluated > 0, "{reused} reused");
}

#[test]
fn a_finer_step_reuses_what_nests_and_nothing_else() {
    let scratch = Scratch::new();
    let solve = |flags: &str| {
        run(&format!("solve examples/oil-pump.toml --json {flags}"))
            .exits(0)
            .json()
    };
    let kept = |flags: &str| solve(&format!("{flags} --state {}", scratch.path("state")));
    let without_search = |mut document: Value| {
        document
            .as_object_mut()
            .map(|fields| fields.remove("search"))
            .map(|_| document)
    };
    assert_eq!(counts(&kept("")), [15_400, 15_400, 0, 0]);
    let finer = kept("--step 0.05");
    assert_eq!(counts(&finer), [61_075, 45_675, 15_400, 0]);
    assert_eq!(without_search(finer), without_search(solve("--step 0.05")));
    assert_eq!(kept("--step 0.08"), solve("--step 0.08"));
    assert_eq!(kept("--activations 1"), solve("--activations 1"));
    assert_eq!(counts(&kept("")), [15_400, 0, 15_400, 0]);
}

#[test]
#[cfg(target_os = "linux")]
fn solve_listens_on_no_socket() {
    let mut solve = Process::spawn(
        crate::support::command(&["solve", "examples/oil-pump.toml", "--unit-size", "1"])
            .env("PUMPSYNTH_LOG", "pumpsynth_worker=debug"),
    );
    eventually("the first unit", || {
        solve.log().contains("counted=true").then_some(())
    });
    solve.signal("STOP");
    let process = Path::new("/proc").join(solve.id().to_string());
    let links = std::fs::read_dir(process.join("fd"))
        .unwrap()
        .filter_map(|entry| std::fs::read_link(entry.unwrap().path()).ok());
    let sockets: Vec<String> = links
        .filter_map(|link| {
            Some(
                link.to_str()?
                    .strip_prefix("socket:[")?
                    .trim_end_matches(']')
                    .to_owned(),
            )
        })
        .collect();
    // The runtime's signal pipe is an unnamed socket pair: a row of seven fields, with no path.
    let unix = std::fs::read_to_string(process.join("net/unix")).unwrap();
    let is_unnamed_pair = |inode: &String| {
        unix.lines()
            .map(|row| row.split_whitespace().collect::<Vec<_>>())
            .any(|row| row.len() == 7 && row[6] == inode)
    };
    assert!(sockets.iter().all(is_unnamed_pair), "{sockets:?}");
    solve.kill();
}

#[test]
fn a_name_cannot_drive_the_terminal() {
    let scratch = Scratch::new();
    let model = scratch.write(
        "m.toml",
        example("interior.toml").replace("\"interior\"", "\"a\\u001b[2J\\nb\""),
    );
    run(&format!("solve {model}"))
        .exits(0)
        .prints("a\\u{1b}[2J\\nb: optimal");
}
