//! `--search`, `--gap` and the limits that stop a search.

use serde_json::Value;

use crate::support::service::{Service, eventually};
use crate::support::{OIL_PUMP, Scratch, counts, optimum, run, run_on};

fn solve(line: &str) -> Value {
    run(&format!("solve --json examples/{line}"))
        .exits(0)
        .json()
}

fn without_search(mut document: Value) -> Value {
    document["search"].take();
    document
}

#[test]
fn pruned_gives_the_same_document_as_exhaustive() {
    // The last two are large enough to be solved under a cutoff.
    for model in [
        "oil-pump",
        "interior",
        "crossing",
        "water-tower",
        "oil-pump-3",
        "hourly",
    ] {
        let [pruned, exhaustive] =
            ["pruned", "exhaustive"].map(|mode| solve(&format!("{model}.toml --search {mode}")));
        let [cells, evaluated, _, passed_over] = counts(&pruned);
        assert_eq!(
            (counts(&exhaustive), evaluated + passed_over),
            ([cells, cells, 0, 0], cells),
            "{model}"
        );
        assert!(passed_over > evaluated, "{model}");
        assert_eq!(
            without_search(pruned),
            without_search(exhaustive),
            "{model}"
        );
    }
}

#[test]
fn auto_prunes_a_large_grid() {
    let document = solve("oil-pump.toml --step 0.001");
    assert_eq!(
        (optimum(&document), counts(&document)[0]),
        (OIL_PUMP, 151_406_101)
    );
    assert!(counts(&document)[1] < 1000);
}

#[test]
fn a_problem_that_is_not_monotone_is_searched_whole_and_has_no_gap() {
    let line = "optimize examples/min-max-min.smt2 --step 0.5 --json";
    assert_eq!(
        counts(&run(&format!("{line} --search pruned")).exits(0).json()),
        [9, 9, 0, 0]
    );
    run(&format!("{line} --gap 0.1"))
        .exits(2)
        .says("only for pump models");
}

#[test]
fn the_papers_controllers_are_beaten_under_its_own_errors() {
    let three = solve("oil-pump-3.toml --margin worst-case --search pruned");
    assert_eq!(optimum(&three), ["5", "79/10", "642637/90000"]);
    let two = solve("oil-pump.toml --margin bound --gap 0.0001");
    assert_eq!(optimum(&two), ["1273/250", "1869/250", "67130957/8937500"]);
    assert!(
        (0.0..=0.0001).contains(&two["gap"]["approx"].as_f64().unwrap()),
        "{two}"
    );
}

#[test]
fn a_fourth_activation_improves_no_cell_under_the_same_margin() {
    let scratch = Scratch::new();
    for margin in ["0.2", "0.3", "worst-case"] {
        let [three, four] = [3, 4].map(|k| {
            solve(&format!(
                "oil-pump.toml --step 0.4 --activations {k} --margin {margin} --cells {}",
                scratch.path("cells")
            ));
            scratch.read("cells")
        });
        assert!(three == four && three.lines().count() > 800, "{margin}");
    }
}

#[test]
fn a_gap_closes_on_an_optimum_inside_the_stable_set() {
    let document = solve("interior.toml --gap 0.000001 --search pruned");
    let [value, bound] =
        ["value", "lower_bound"].map(|key| document[key]["approx"].as_f64().unwrap());
    assert!(bound < value && value - bound <= 1e-6, "{document}");
    let step = document["search"]["step"].as_str().unwrap();
    assert_eq!(
        optimum(&document),
        optimum(&solve(&format!("interior.toml --step {step}")))
    );
}

#[test]
fn a_gap_closes_at_any_scale_even_if_an_interval_may_be_one_point() {
    for (min, max, unit) in [("0", "9e-20", "e-20"), ("1000000", "1000009", "")] {
        let model = format!(
            "tank = {{ min = {min}, max = {max} }}\n\
             pump = {{ rate = 3{unit}, activations = 2, min_on = 1, min_off = 1 }}\n\
             demand.segments = [{{ until = 3, rate = 1{unit} }}, {{ until = 7, rate = 2{unit} }}]"
        );
        assert_eq!(
            run_on(
                &format!("solve - --json --search pruned --gap 0.001{unit}"),
                &model
            )
            .exits(0)
            .json()["status"],
            "optimal"
        );
    }
}

#[test]
fn a_limit_before_the_gap_closes_reports_what_remains() {
    let service = Service::start("");
    let job = service.submit("examples/interior.toml --gap 1e-30 --search pruned --timeout 8");
    let worker = service.worker("");
    eventually("a bound", || {
        service.status(&job)["lower_bound"]["approx"].as_f64()
    });
    drop(worker);
    let document = service
        .client(&format!("result {job} --wait --json"))
        .exits(3)
        .json();
    assert_eq!(
        (&document["status"], &service.status(&job)["state"]),
        (&"partial".into(), &"stopped".into())
    );
    assert!(document["gap"]["approx"].as_f64().unwrap() > 0.0 && document["controller"].is_array());
}

#[test]
fn a_limit_stops_with_a_partial_result_and_the_store_resumes() {
    for (limit, named) in [
        ("--timeout 0.3", "the timeout of 0.3 s"),
        ("--memory-limit 1", "the memory limit of 1 MB"),
    ] {
        let scratch = Scratch::new();
        let line = format!(
            "solve examples/oil-pump.toml --step 0.05 --json --state {}",
            scratch.path("state")
        );
        let stopped = run(&format!("{line} --unit-size 1 {limit}"))
            .exits(3)
            .prints(named)
            .json();
        let [done, ..] = counts(&stopped);
        assert_eq!(
            (&stopped["status"], stopped["value"].is_object()),
            (&"partial".into(), done > 0)
        );
        let resumed = run(&line).exits(0).json();
        assert_eq!(
            (optimum(&resumed), counts(&resumed)),
            (OIL_PUMP, [61_075, 61_075 - done, done, 0])
        );
    }
}

#[test]
fn a_stopped_listing_leaves_the_old_table() {
    let scratch = Scratch::new();
    let table = scratch.write("cells.csv", "old");
    run(&format!(
        "solve examples/oil-pump.toml --step 0.001 --timeout 0.1 --cells {table}"
    ))
    .exits(3);
    run(&format!(
        "solve examples/oil-pump.toml --search pruned --cells {table}"
    ))
    .exits(2)
    .says("every cell");
    assert_eq!(scratch.read("cells.csv"), "old");
}

#[test]
fn refine_carries_the_best_and_the_pieces_under_it_across_a_restart() {
    let mut service = Service::start("");
    let job = service.submit("examples/oil-pump-3.toml --search pruned");
    let _worker = service.worker("");
    let coarse = service.result(&job);
    assert!(service.status(&job)["seconds"]["scout"].as_f64() > Some(0.0));
    service.restart();
    let finer = service
        .client(&format!("refine {job} --step 0.01"))
        .exits(0)
        .out;
    assert_eq!(
        (
            optimum(&service.result(&finer)),
            counts(&service.result(&finer))[2]
        ),
        (optimum(&coarse), 14_706)
    );
    let seconds = &service.status(&finer)["seconds"];
    assert_eq!([&seconds["scout"], &seconds["pieces"]], [0.0; 2]);

    let whole = service.result(&service.submit("examples/oil-pump-3.toml --search exhaustive"));
    assert_eq!(
        (optimum(&whole), counts(&whole)),
        (optimum(&coarse), [14_706, 14_706, 0, 0])
    );
    service.client(&format!("delete {job}")).exits(0);
    service.restart();
    assert_eq!(optimum(&service.result(&finer)), optimum(&coarse));
}

#[test]
fn a_search_for_a_gap_survives_a_kill_in_each_stage() {
    let mut service = Service::start("");
    let line = "hourly.toml --activations 3 --search pruned --gap 0.01";
    let job = service.submit(&format!("examples/{line}"));
    let _worker = service.worker("");
    let stages: [fn(&Value) -> bool; 4] = [
        |status| status["cells"] != 0,
        |status| status["best"].is_object(),
        |status| status["lower_bound"].is_object(),
        |status| status["step"] != "20",
    ];
    for has_reached in stages {
        eventually("the next stage", || {
            has_reached(&service.status(&job)).then_some(())
        });
        service.restart();
    }
    let survivor = service.result(&job);
    let undisturbed = solve(line);
    assert_eq!(
        (optimum(&survivor), counts(&survivor)[0]),
        (optimum(&undisturbed), counts(&undisturbed)[0])
    );
    assert!(survivor["gap"]["approx"].as_f64().unwrap() <= 0.01);
}

#[test]
fn pruned_shards_merge() {
    let scratch = Scratch::new();
    let parts = [0, 1, 2].map(|index| {
        let part = scratch.path(&format!("{index}.json"));
        solve(&format!(
            "oil-pump-3.toml --step 0.01 --shard {index}/3 --out {part}"
        ));
        part
    });
    assert_eq!(
        optimum(
            &run(&format!("merge --json {}", parts.join(" ")))
                .exits(0)
                .json()
        ),
        ["26/5", "81/10", "6613/900"]
    );
}
