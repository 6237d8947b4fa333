//! The guard's claim when its demand bounds the draw: bursty logs, replayed at the full surge.

use fastrand::Rng;
use pumpsynth_logs::{File, Options};
use pumpsynth_plant::{DemandLog, Document, LevelController, Model, Source, present_tuned, tuning};
use pumpsynth_qe::approximate;

use crate::keyed::seeds;
use crate::random::fraction;

const PERIOD: i32 = 6;
const SURGE: f64 = 1.25;

/// Forty cycles in quarters. Most rows draw nothing, and a few far more than the pump gives.
fn log(seed: u64, scale: f64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let row = |quarter: i32| {
        let rate = if rng.u8(..12) == 0 { rng.u8(4..16) } else { 0 };
        format!("{},{}\n", f64::from(quarter) / 4.0, scale * f64::from(rate))
    };
    "time,demand\n".to_owned() + &String::from_iter((0..160 * PERIOD).map(row))
}

/// A guard for that log, with a table that never asks for the pump. Some keep the log in coarser
/// cells than its rows.
fn guarded(seed: u64, guard: &str) -> Document {
    let rng = &mut Rng::with_seed(!seed);
    let mut pick = |choices: &[&'static str]| choices[rng.usize(..choices.len())];
    let text = format!(
        "control = {{ policy = 'levels', step = 0.25 }}
         tank = {{ min = 1, max = 40, limits = [{}] }}
         pump = {{ rate = 6, min_on = 0.25, min_off = {} }}
         uncertainty = {{ time = 0.01, clock = {} }}
         demand = {{ log = 'log.csv', period = {PERIOD}, resolution = {} }}
         guard.{guard} = {SURGE}",
        pick(&[
            "",
            "{ from = 5.1, until = 0.4, min = 6 }",
            "{ from = 2, until = 2, min = 9 }"
        ]),
        pick(&["0", "0.3", "1"]),
        pick(&["0", "0", "0.3"]),
        pick(&["0.25", "0.25", "1"]),
    );
    let log = log(seed, 1.0);
    let mut source = Source::new(&text);
    source.log = Some(&log);
    let model = Model::read(&source).unwrap();
    let mut table = tuning(&model).map(|problem| problem.untuned());
    for levels in table.iter_mut().flat_map(|tuned| &mut tuned.table) {
        levels.stop = levels.start;
    }
    // The proof must hold for the model as it is stored.
    Document::from_json(&present_tuned(&model, table.as_ref(), None).to_json()).unwrap()
}

/// The cycles that left the tank or broke a limit, and those that drew more than the guard allows.
fn breaches(document: &Document, seed: u64, scale: f64) -> [u64; 2] {
    let mut options = Options::default();
    options.period = Some(fraction(PERIOD, 1));
    let log = DemandLog::read(&File::from_text(log(seed, scale)), &options).unwrap();
    let controller = LevelController::of(document).unwrap();
    let replay = controller.replay(&log, &controller.middle(), None).unwrap();
    [
        replay.violations + replay.limits_broken,
        replay.beyond_guard.unwrap(),
    ]
}

#[test]
fn the_log_at_its_full_surge_keeps_every_limit_and_more_does_not() {
    let mut broken = 0;
    for seed in seeds(16) {
        let document = guarded(seed, "surge");
        let controller = LevelController::of(&document).unwrap();
        controller.verify().unwrap();
        assert_eq!(
            controller.guard.limits.len(),
            document.model.tank().limits.len()
        );
        assert_eq!(breaches(&document, seed, SURGE), [0, 0], "seed {seed}");
        let [breaches, beyond] = breaches(&document, seed, 1.5 * SURGE);
        assert!(beyond > 0, "seed {seed}");
        broken += u64::from(breaches > 0);
    }
    assert!(broken >= 4, "{broken}");
}

#[test]
fn no_corner_of_either_level_can_be_lowered_past_the_proof() {
    for seed in seeds(6) {
        let document = guarded(seed, "surge");
        let corners = document.guard.as_ref().unwrap().low.len();
        for corner in 1..corners - 1 {
            let mut lowered = document.clone();
            let guard = lowered.guard.as_mut().unwrap();
            // Where the two are equal, the low level may have been raised only to meet the other.
            let is_equal = guard.low[corner] == guard.rested_low[corner];
            let level = match is_equal || corner % 2 == 1 {
                true => &mut guard.rested_low[corner].level,
                false => &mut guard.low[corner].level,
            };
            *level = &*level - fraction(1, 100);
            let verdict = LevelController::of(&lowered).unwrap().verify();
            assert!(verdict.is_err(), "seed {seed}, corner {corner}");
        }
    }
}

#[test]
fn a_surge_needs_far_less_of_the_tank_than_its_peak_rates_would() {
    let surge = guarded(1, "surge").guard.unwrap().low_range();
    assert!(approximate(&surge[1]) < 30.0);
    let reason = guarded(1, "factor").reason.unwrap();
    assert!(reason.contains("cannot keep up"), "{reason}");
}
