//! Models that are searched along the chain: costs, the best start, tolerances, and the service.

use serde_json::Value;

use crate::support::service::{Service, eventually};
use crate::support::{Scratch, counts, example, in_project, optimum, run, run_on};

const SPOT: &str = "ladder/hour-6-spot.toml";

fn solve(line: &str) -> Value {
    run(&format!("solve --json examples/{line}"))
        .exits(0)
        .json()
}

fn approx(document: &Value, key: &str) -> f64 {
    document[key]["approx"]
        .as_f64()
        .unwrap_or_else(|| panic!("no {key} in {document}"))
}

fn without_search(mut document: Value) -> Value {
    document["search"].take();
    document
}

fn rows(path: &str) -> Vec<Vec<String>> {
    let table = std::fs::read_to_string(in_project(path)).unwrap();
    table
        .lines()
        .skip(1)
        .map(|line| line.split('\t').map(str::to_owned).collect())
        .collect()
}

#[test]
fn priced_cells_have_their_reference_values() {
    for row in rows("tests/data/priced-cells.tsv") {
        let [model, flags, low, high, value, attained] = &row[..] else {
            panic!("{row:?}")
        };
        let flags = if flags == "-" { "" } else { flags };
        let cell = run(&format!(
            "cell examples/{model} {low} {high} {flags} --json"
        ));
        if value == "unstable" {
            cell.exits(1).prints("is not stable");
            continue;
        }
        let document = cell.exits(0).json();
        assert_eq!(
            [optimum(&document)[2], &document["attained"].to_string()],
            [value, attained],
            "{row:?}"
        );
    }
}

#[test]
fn a_plateau_of_ties_goes_to_its_first_cell_in_every_mode() {
    for row in rows("tests/data/priced-optima.tsv") {
        let [model, flags, low, high, value, attained, cells] = &row[..] else {
            panic!("{row:?}")
        };
        for mode in ["auto", "pruned", "exhaustive"] {
            let document = solve(&format!("{model} {flags} --search {mode}"));
            assert_eq!(optimum(&document), [low, high, value], "{mode}");
            assert_eq!(
                [
                    document["attained"].to_string(),
                    counts(&document)[0].to_string()
                ],
                [&**attained, cells]
            );
            assert_eq!(document["grid_bound"], document["value"]);
        }
    }
}

#[test]
fn two_activations_from_the_best_start_beat_the_papers_three() {
    let document = solve("oil-pump.toml --margin worst-case --cycle-start best");
    assert_eq!(optimum(&document), ["5", "37/5", "135581207/19800000"]);
    assert_eq!(document["cycle_start"]["exact"], "12");
    let alone = solve("oil-pump.toml --margin worst-case --cycle-start 12");
    assert_eq!(optimum(&alone), optimum(&document));
}

#[test]
fn of_equally_good_starts_the_earliest_wins() {
    let model = "tank = { min = 0, max = 9 }\n\
                 pump = { rate = 3, activations = 1, min_on = 1, min_off = 1 }\n\
                 demand.segments = [{ until = 4, rate = 1 }]\n\
                 cycle = { start = 'best', step = 1 }\ngrid.step = 1";
    for mode in ["pruned", "exhaustive"] {
        let document = run_on(&format!("solve - --json --search {mode}"), model)
            .exits(0)
            .json();
        assert_eq!(document["cycle_start"]["exact"], "0");
        assert_eq!(document["cycle_starts"].as_array().unwrap().len(), 4);
    }
    let scratch = Scratch::new();
    run_on(&format!("solve - --cells {}", scratch.path("cells")), model)
        .exits(2)
        .says("--cycle-start");
}

#[test]
fn the_hourly_rungs_are_solved_exactly() {
    for row in rows("examples/ladder/targets.tsv")
        .iter()
        .filter(|row| !row[0].contains("quarter") && row[1] == "exact")
    {
        let document = solve(&format!("ladder/{}", row[0]));
        let on_lattice: f64 = row[3].parse().unwrap();
        assert_eq!(document["status"], "optimal");
        assert!(
            (0.98..=1.0).contains(&(approx(&document, "value") / on_lattice)),
            "{row:?}"
        );
    }
}

#[test]
fn a_tolerance_stops_early_with_a_bound_that_holds() {
    let exact = solve(SPOT);
    let truth = approx(&exact, "value");
    for (tolerance, allowed) in [("20%", 0.2 * 1.25 * truth), ("3", 3.0)] {
        let document = solve(&format!("{SPOT} --tolerance {tolerance} --jobs 1"));
        let [value, bound] = ["value", "grid_bound"].map(|key| approx(&document, key));
        assert!(
            bound <= truth && truth <= value && value - bound <= allowed,
            "{document}"
        );
        assert_eq!(
            document["status"],
            if bound == value {
                "optimal"
            } else {
                "within-tolerance"
            }
        );
    }
    run(&format!("solve examples/{SPOT} --tolerance 50% --jobs 1"))
        .exits(0)
        .prints("no cell of the grid does better");
    assert_eq!(
        approx(&solve(&format!("{SPOT} --tolerance 0")), "value"),
        truth
    );
    for wrong in ["-1", "1%%", "tight"] {
        run(&format!("solve examples/{SPOT} --tolerance {wrong}"))
            .exits(2)
            .says("like 1%");
    }
    for least in ["1e-100", "1e-100%"] {
        let document = solve(&format!("{SPOT} --tolerance {least}"));
        assert_eq!(approx(&document, "value"), truth);
    }
    run(&format!("solve examples/{SPOT} --tolerance 1e-101"))
        .exits(2)
        .says("the exponent must be between -100 and 100");
}

#[test]
fn a_controller_from_a_coarse_pass_counts_as_one_cell_evaluated() {
    let document = solve("ladder/five-minute-12.toml --tolerance 100% --jobs 1");
    let [cells, evaluated, _, pruned] = counts(&document);
    assert_eq!([evaluated, pruned], [1, cells - 1]);
}

#[test]
fn a_cell_that_passes_cannot_settle_does_not_hide_the_rest_of_its_row() {
    for mode in ["auto", "exhaustive"] {
        let line = format!("solve tests/data/gives-up.toml --json --search {mode}");
        let document = run(&line).exits(0).json();
        assert_eq!(document["status"], "optimal");
        assert_eq!(optimum(&document)[2], "4006918741/952307200");
    }
}

#[test]
fn a_tank_that_only_needs_more_activations_is_told_how_many_do() {
    // A run fills the tank in 2 and a rest empties it in 2, so a day takes at least 6 runs.
    let model = "
        tank = { min = 0, max = 2 }
        pump = { rate = 2, activations = 2, min_on = 0.5, min_off = 0.5 }
        demand.segments = [{ until = 24, rate = 1 }]
        grid.step = 0.5";
    run_on("solve -", model)
        .exits(1)
        .prints("more activations would do. 8 are enough");
    run_on("solve - --activations 8", model).exits(0);
    // No number of runs helps if the shortest one overflows the tank.
    run_on("solve -", &model.replace("min_on = 0.5", "min_on = 3"))
        .exits(1)
        .prints("no single cause was found");
}

#[test]
fn every_partial_result_has_a_bound() {
    for model in [
        "ladder/five-minute-12.toml",
        "oil-pump.toml --step 0.001 --search exhaustive",
    ] {
        let document = run(&format!("solve examples/{model} --timeout 0.05 --json"))
            .exits(3)
            .json();
        let truth = if model.starts_with("oil") {
            7.53
        } else {
            109.0
        };
        assert!(
            document["status"] == "partial" && approx(&document, "grid_bound") <= truth,
            "{document}"
        );
    }
}

#[test]
fn a_stopped_job_hands_over_the_controller_in_hand() {
    let service = Service::start("");
    let job = service.submit("tests/data/timeout-overrun.toml --step 0.001 --timeout 8");
    let worker = service.worker("");
    eventually("a controller", || {
        service.status(&job)["best"].is_object().then_some(())
    });
    drop(worker);
    service
        .client(&format!("status {job}"))
        .exits(0)
        .prints(", gap ");
    assert!(service.get("/", "").contains("gap "));
    let document = service
        .client(&format!("result {job} --wait --json"))
        .exits(3)
        .json();
    assert!(
        document["controller"].is_array()
            && approx(&document, "grid_bound") <= approx(&document, "value")
    );
}

#[test]
fn a_listing_along_the_chain_is_that_of_the_enumeration() {
    let scratch = Scratch::new();
    let list = |flags: &str| {
        solve(&format!(
            "night-rate.toml --step 50 {flags} --cells {}",
            scratch.path("cells")
        ));
        scratch.read("cells")
    };
    // A fourth run is too much to enumerate. With no timing error it leaves the margin as it is.
    let [two, four] = [2, 4].map(|runs| list(&format!("--margin 9 --activations {runs}")));
    let cells = |table: &str| -> Vec<(String, f64)> {
        let split = |line: &str| {
            let columns: Vec<&str> = line.split(',').collect();
            (columns[..2].join(","), columns[3].parse().unwrap())
        };
        table.lines().skip(1).map(split).collect()
    };
    let two = cells(&two);
    let four = cells(&four);
    assert!(
        two.len() > 50
            && two
                .iter()
                .map(|cell| &cell.0)
                .eq(four.iter().map(|cell| &cell.0))
    );
    assert!(two.iter().zip(&four).all(|(fewer, more)| more.1 <= fewer.1));
    assert!(two.iter().zip(&four).any(|(fewer, more)| more.1 == fewer.1));
}

#[test]
fn shards_merge_into_the_whole_answer() {
    let scratch = Scratch::new();
    let merged = |line: &str| {
        let parts = [0, 1, 2].map(|index| {
            let part = scratch.path(&format!("{index}.json"));
            solve(&format!("{line} --shard {index}/3 --out {part}"));
            part
        });
        run(&format!("merge --json {}", parts.join(" ")))
            .exits(0)
            .json()
    };
    for line in [
        SPOT,
        "night-rate.toml --cycle-start best",
        "reserve.toml --cycle-start best",
    ] {
        let merged = merged(line);
        let whole = solve(line);
        assert_eq!(counts(&merged)[0], counts(&whole)[0], "{line}");
        assert_eq!(without_search(merged), without_search(whole), "{line}");
    }
    let loose = merged(&format!("{SPOT} --tolerance 10%"));
    let [value, bound] = ["value", "grid_bound"].map(|key| approx(&loose, key));
    assert!(
        bound <= approx(&solve(SPOT), "value") && value - bound <= 0.1 * value,
        "{loose}"
    );
}

#[test]
fn a_search_goes_on_from_the_store_and_a_finer_grid_from_its_best() {
    let scratch = Scratch::new();
    let kept = |flags: &str| solve(&format!("{SPOT} --state {} {flags}", scratch.path("state")));
    let loose = kept("--tolerance 5% --jobs 1");
    let exact = kept("");
    assert!(counts(&exact)[2] > 0 && approx(&exact, "value") <= approx(&loose, "value"));
    assert_eq!(without_search(exact.clone()), without_search(solve(SPOT)));
    assert_eq!(counts(&kept(""))[2], counts(&exact)[0]);

    let finer = kept("--step 0.5");
    assert_eq!(counts(&finer)[2], counts(&exact)[0]);
    assert_eq!(
        without_search(finer),
        without_search(solve(&format!("{SPOT} --step 0.5")))
    );
}

#[test]
fn a_job_survives_restarts_and_a_lost_worker() {
    let line = format!("{SPOT} --cycle-start 3 --gap 0.3");
    let mut service = Service::start("--lease 1");
    let job = service.submit(&format!("examples/{line}"));
    let lost = service.worker("");
    eventually("a controller", || {
        service.status(&job)["best"].is_object().then_some(())
    });
    drop(lost);
    service.restart();
    let _worker = service.worker("");
    eventually("a bound", || {
        service.status(&job)["lower_bound"]
            .is_object()
            .then_some(())
    });
    service.restart();
    let document = service.result(&job);
    assert_eq!(optimum(&document), optimum(&solve(&line)));
    assert!(approx(&document, "gap") <= 0.3);

    // The finer job shares the first one's controller, which must outlive that.
    let step = document["search"]["step"].as_str().unwrap();
    let twin = service
        .client(&format!("refine {job} --step {step}"))
        .exits(0)
        .out;
    assert_eq!(optimum(&service.result(&twin)), optimum(&document));
    service.client(&format!("delete {job}")).exits(0);
    service.restart();
    assert_eq!(optimum(&service.result(&twin)), optimum(&document));
}

#[test]
fn a_gap_ends_where_nothing_is_stable() {
    let model = example("weak-pump.toml") + "\n[cycle]\nstart = 'best'\n";
    assert_eq!(
        run_on("solve - --gap 0.1 --json", &model).exits(1).json()["status"],
        "infeasible"
    );
}
