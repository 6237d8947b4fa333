//! What a program that calls the library relies on, and that the binary's tests cannot show.

use std::time::Duration;

use pumpsynth::{
    Ending, ErrorKind, Input, LoadedModel, Notice, Overrides, Resources, ScheduleOptions,
    SimulateOptions, SolveOptions, Verification, parse_number,
};

use crate::support::{OIL_PUMP, Scratch, counts, example, in_project, optimum, run};

fn load(name: &str, step: &str) -> LoadedModel {
    let mut overrides = Overrides::default();
    overrides.step = Some(step.into());
    pumpsynth::load(&Input::new(name, example(name)), &overrides, drop).unwrap()
}

#[test]
fn a_result_goes_from_one_call_to_the_next_without_a_file() {
    let model = load("oil-pump.toml", "0.1");
    let shard = |index: u32| {
        let mut options = SolveOptions::default();
        options.shard = Some((index, 2));
        pumpsynth::solve(&model, &options, drop).unwrap().value
    };
    let merged = pumpsynth::merge([shard(0), shard(1)]).unwrap();
    assert_eq!(
        optimum(&serde_json::from_str(merged.json()).unwrap()),
        OIL_PUMP
    );
    assert!(
        merged
            .to_string()
            .starts_with("oil-pump: optimal controller")
    );

    let result = merged.value;
    let verified = pumpsynth::verify(&result, drop).unwrap();
    assert!(matches!(verified.value, Verification::Safe));
    let simulated = pumpsynth::simulate(&result, &SimulateOptions::default(), drop).unwrap();
    assert_eq!(simulated.value.violations, 0);
    let schedule = |reading: &str| {
        let reading = parse_number(reading).unwrap();
        pumpsynth::schedule(&result, &reading, &ScheduleOptions::default(), drop)
    };
    assert_eq!(schedule("6").unwrap().value.switches.len(), 4);
    assert_eq!(schedule("20").unwrap_err().kind(), ErrorKind::No);
}

#[test]
fn a_call_frees_its_store_for_the_next_even_after_a_timeout() {
    let scratch = Scratch::new();
    let mut options = SolveOptions::default();
    options.resources.state = Some(scratch.path("state").into());

    let mut hurried = options.clone();
    hurried.search.mode = pumpsynth::SearchMode::Exhaustive;
    hurried.search.timeout = Some(Duration::from_millis(300));
    let endless = load("oil-pump.toml", "0.0001");
    let stopped = pumpsynth::solve(&endless, &hurried, drop).unwrap();
    assert_eq!(stopped.ending(), Ending::Stopped);

    pumpsynth::solve(&load("oil-pump.toml", "0.6"), &options, drop).unwrap();
    let finer = pumpsynth::solve(&load("oil-pump.toml", "0.3"), &options, drop).unwrap();
    let [_, _, reused, _] = counts(&serde_json::from_str(finer.json()).unwrap());
    assert!(reused >= 435, "{finer}");
}

#[test]
fn no_is_an_answer_and_a_fault_in_the_input_is_an_error() {
    let model = load("weak-pump.toml", "0.1");
    let answer = pumpsynth::solve(&model, &SolveOptions::default(), drop).unwrap();
    assert_eq!(answer.ending(), Ending::No);

    let mut options = SolveOptions::default();
    options.shard = Some((2, 2));
    let error = pumpsynth::solve(&model, &options, drop).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadInput);

    let input = Input::new("typed.toml", "[tank\n");
    let error = pumpsynth::load(&input, &Overrides::default(), drop).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadInput);
    assert!(error.to_string().starts_with("typed.toml:1:"), "{error}");
}

#[test]
fn notices_go_to_the_caller() {
    let mut notices = Vec::new();
    let input = Input::read(in_project("examples/district.toml"), drop).unwrap();
    let model =
        pumpsynth::load(&input, &Overrides::default(), |notice| notices.push(notice)).unwrap();
    assert_eq!(model.files().len(), 2);
    pumpsynth::solve(&model, &SolveOptions::default(), |notice| {
        notices.push(notice)
    })
    .unwrap();
    assert!(matches!(notices[0], Notice::Demand(_)), "{notices:?}");
    assert!(matches!(notices.last(), Some(Notice::Progress(last)) if last.has_ended));
}

#[test]
fn a_scripts_responses_come_one_at_a_time() {
    let script = "(declare-const x Real) (assert (= x 2)) (check-sat) (get-value (x))";
    let input = Input::new("script.smt2", script);
    let mut responses = pumpsynth::qe(&input, &Resources::default(), drop).unwrap();
    assert_eq!(responses.next().unwrap().unwrap().text, "sat");
    assert!(responses.next().unwrap().unwrap().is_about_check);
    assert!(responses.next().is_none());
}

#[test]
fn default_options_are_those_of_the_command_line() {
    let file = "tests/data/format-2/guarded.json";
    let result = pumpsynth::PumpResult::read(in_project(file), drop).unwrap();
    let answer = pumpsynth::simulate(&result, &SimulateOptions::default(), drop).unwrap();
    assert_eq!(
        run(&format!("simulate {file} --json")).out.trim(),
        answer.json()
    );
}
