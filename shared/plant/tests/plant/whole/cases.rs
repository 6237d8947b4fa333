//! One small plant, and what its controller does when one thing goes wrong.

use pumpsynth_plant::{Controller, Language, Model, Source};
use pumpsynth_qe::Budget;

use super::interpreter::Instance;
use crate::random::fraction;

/// Power is cheap from 4 until 8, so every plan is one run in that time. A higher reading gets a
/// shorter one.
const PLANT: &str = "
    tank = { min = 0, max = 40 }
    pump = { rate = 5, power = 1, activations = 1, min_on = 0.5, min_off = 1 }
    uncertainty = { time = 0.1, margin = 'worst-case' }
    demand.segments = [{ until = 12, rate = 1 }, { until = 14, rate = 2 }, { until = 16, rate = 0 }]
    cost.tariff = [{ until = 4, price = 2 }, { until = 8, price = 1 }, { until = 16, price = 2 }]
";
/// The low level is 2.2 for most of the cycle, and 4.4 at its highest. The high level is 39.5.
const GUARD: &str = "guard.factor = 2";

const NEVER: [i32; 0] = [];

/// The function block, called every tenth.
struct Bench {
    block: Instance,
    tenths: i32,
    guarding: bool,
    fault: bool,
}

fn export(guard: &str, language: Language) -> String {
    let model = Model::read(&Source::new(&format!("{PLANT}{guard}"))).unwrap();
    let document = model
        .solve_interval(&fraction(12, 1), &fraction(16, 1), &Budget::unlimited())
        .unwrap();
    Controller::of(&document).unwrap().export(language)
}

impl Bench {
    /// After power-on, with its first call still to come.
    fn at(tenths: i32, guard: &str) -> Bench {
        let block = Instance::new(&export(guard, Language::StructuredText), "PumpController");
        Bench {
            block,
            tenths,
            guarding: false,
            fault: false,
        }
    }

    fn call(&mut self, clock: f64, reading: f64) -> bool {
        let [run, guarding, fault] = self.block.step(clock, reading);
        self.guarding = guarding;
        self.fault = fault;
        run
    }

    /// The times, in tenths, of the calls up to `end` at which it says to run.
    fn runs_until(&mut self, end: i32, reading: f64) -> Vec<i32> {
        let calls = std::mem::replace(&mut self.tenths, end)..end;
        calls
            .filter(|tenths| self.call(f64::from(*tenths) / 10.0, reading))
            .collect()
    }

    /// The same while the reading falls, by a half at each call.
    fn falls(&mut self, from: f64, to: f64) -> Vec<i32> {
        let readings = (1..).map(|call| from - 0.5 * f64::from(call));
        (readings.take_while(|reading| *reading >= to))
            .flat_map(|reading| self.runs_until(self.tenths + 1, reading))
            .collect()
    }
}

fn calls(range: std::ops::Range<i32>) -> Vec<i32> {
    range.collect()
}

/// The calls of an undisturbed cycle at which the pump runs.
fn plan(reading: f64) -> Vec<i32> {
    Bench::at(0, GUARD).runs_until(160, reading)
}

#[test]
fn a_restart_runs_at_once_only_below_the_low_level() {
    let mut low = Bench::at(20, GUARD);
    assert!(low.runs_until(21, 2.1) == [20] && low.guarding && !low.fault);
    assert_eq!(low.runs_until(30, 3.0), calls(21..25));
    assert!(!low.guarding);

    let mut touching = Bench::at(20, GUARD);
    assert_eq!(touching.runs_until(21, 2.2), NEVER);
    assert_eq!(touching.runs_until(31, 2.1), [30]);
}

#[test]
fn a_restart_rests_and_then_follows_the_middle_law() {
    let middle = plan(14.0);
    let mut bench = Bench::at(middle[2], GUARD);
    assert!(bench.runs_until(middle[12], 30.0).is_empty() && !bench.guarding);
    assert_eq!(bench.runs_until(160, 30.0), middle[12..]);
}

#[test]
fn the_high_level_stops_a_run_until_there_is_room_for_another() {
    let on = plan(12.0)[0];
    let mut bench = Bench::at(0, GUARD);
    // The plan is that of a low tank, which has then been filled by other means.
    bench.runs_until(1, 12.0);
    assert_eq!(bench.runs_until(on + 1, 36.0), [on]);
    for (call, reading) in (1..).zip([37.0, 38.0, 39.0, 39.5]) {
        assert_eq!(bench.runs_until(on + call + 1, reading), [on + call]);
    }
    assert!(bench.runs_until(on + 6, 39.51).is_empty() && bench.guarding);
    assert!(bench.runs_until(on + 19, 38.0).is_empty() && bench.guarding);
    assert!(bench.runs_until(on + 20, 37.0).is_empty() && bench.guarding);
    assert!(bench.runs_until(on + 21, 36.0) == [on + 20] && !bench.guarding);
}

#[test]
fn the_clock_may_wrap_or_grow_or_be_negative() {
    for laps in [-3, 1, 100_000] {
        let runs = Bench::at(160 * laps, GUARD).runs_until(160 * laps + 160, 12.3);
        assert_eq!(
            Vec::from_iter(runs.iter().map(|tenths| tenths - 160 * laps)),
            plan(12.3)
        );
    }
    let mut bench = Bench::at(0, GUARD);
    bench.runs_until(100, 16.0);
    bench.runs_until(160, 12.3);
    bench.tenths = 0;
    assert_eq!(bench.runs_until(160, 12.3), plan(12.3));
}

#[test]
fn a_jump_raises_the_low_level_until_the_next_reading_and_skips_no_rest() {
    let mut bench = Bench::at(0, GUARD);
    assert_eq!(bench.runs_until(5, 4.0), NEVER);
    bench.tenths = 90;
    assert_eq!(bench.runs_until(96, 4.0), [95]);
    assert!(bench.guarding && !bench.fault);
    bench.runs_until(150, 14.0);
    bench.runs_until(161, 5.0);
    assert_eq!(bench.runs_until(170, 4.0), NEVER);
}

#[test]
fn a_step_back_over_the_start_takes_no_second_reading() {
    let mut bench = Bench::at(0, GUARD);
    bench.runs_until(5, 12.0);
    bench.tenths = -5;
    assert_eq!(bench.runs_until(160, 16.0), plan(12.0));
    assert_ne!(plan(12.0), plan(16.0));
}

#[test]
fn a_jump_over_the_start_gets_the_middle_law() {
    let mut bench = Bench::at(0, GUARD);
    bench.runs_until(150, 12.0);
    bench.tenths = 10;
    assert_eq!(bench.runs_until(160, 16.0), plan(14.0));
}

#[test]
fn a_slow_caller_keeps_the_plan() {
    let mut bench = Bench::at(0, GUARD);
    let runs = (0..160).step_by(5).filter(|tenths| {
        bench.call(
            f64::from(*tenths) / 10.0,
            if *tenths == 0 { 12.0 } else { 4.0 },
        )
    });
    let planned = plan(12.0).into_iter().filter(|tenths| tenths % 5 == 0);
    assert_eq!(
        Vec::from_iter(runs.take_while(|tenths| *tenths < 100)),
        Vec::from_iter(planned)
    );
}

#[test]
fn a_short_dropout_changes_nothing_and_a_long_one_ends_at_rest() {
    let planned = plan(12.0);
    let mut bench = Bench::at(0, GUARD);
    let mut runs = bench.runs_until(planned[0] - 2, 12.0);
    runs.extend(bench.runs_until(planned[3], f64::NAN));
    assert!(bench.fault && !bench.guarding);
    runs.extend(bench.runs_until(160, 12.0));
    assert!(runs == planned && !bench.fault);

    // From 12, the pump reaches the high level in 5.5 if nothing is drawn. After each of
    // its runs, it may go on for a tenth.
    let blind = bench.runs_until(800, f64::INFINITY);
    let stops = blind
        .windows(2)
        .filter(|pair| pair[1] > pair[0] + 1)
        .count();
    assert_eq!(blind.len() + stops, 56);
    assert_eq!(Bench::at(0, GUARD).runs_until(320, f64::NAN), NEVER);
}

#[test]
fn with_no_clock_it_is_a_level_switch() {
    let mut bench = Bench::at(0, GUARD);
    let runs = [20.0, 4.0, 20.0, 39.6, 20.0].map(|reading| {
        (0..15)
            .map(|_| bench.call(f64::NAN, reading))
            .fold(false, |_, run| run)
    });
    assert!(runs == [false, true, true, false, false] && bench.fault);
}

#[test]
fn without_a_guard_the_levels_act_only_in_a_cycle_with_no_proof() {
    let mut bench = Bench::at(0, "");
    bench.runs_until(1, 14.0);
    assert!(bench.falls(14.0, 0.5).is_empty() && !bench.fault);
    assert_eq!(bench.runs_until(160, 0.5), plan(14.0));

    assert!(bench.runs_until(161, 0.5) == [160] && bench.guarding && bench.fault);
    bench.runs_until(320, 14.0);
    assert!(bench.fault);
    bench.runs_until(321, 14.0);
    assert!(bench.falls(14.0, 0.5).is_empty() && !bench.fault);

    assert_eq!(Bench::at(20, "").runs_until(21, 0.5), [20]);
}

#[test]
fn a_reading_outside_the_tank_is_a_fault_but_is_acted_on() {
    let mut bench = Bench::at(20, GUARD);
    assert!(bench.call(2.0, -1.0) && bench.fault);
    // So far a leap is believed only after it has lasted for half a unit of time.
    bench.tenths = 21;
    assert!(bench.runs_until(30, 41.0) == calls(21..26) && bench.fault);
}

#[test]
fn a_huge_reading_counts_as_none() {
    assert!(Bench::at(20, GUARD).call(2.0, -1e29));
    let mut bench = Bench::at(20, GUARD);
    assert!(!bench.call(2.0, -1e30) && bench.fault);
}

/// The compiler matiec refuses any other literal, even for an `LREAL`. A border at zero is the hard
/// case.
#[test]
fn every_literal_is_in_the_range_of_a_32_bit_float() {
    let text = "
        tank = { min = -5, max = 10 }
        pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
        demand.segments = [{ until = 4, rate = 1 }]";
    let model = Model::read(&Source::new(text)).unwrap();
    let document = model
        .solve_interval(&fraction(0, 1), &fraction(2, 1), &Budget::unlimited())
        .unwrap();
    let code = Controller::of(&document)
        .unwrap()
        .export(Language::StructuredText);
    let words = code
        .split([' ', ',', ';', '\n'])
        .filter(|word| word.contains('.'));
    let literals = Vec::from_iter(words.filter_map(|word| word.parse::<f64>().ok()));
    assert!(
        literals
            .iter()
            .any(|literal| -1e-20 < *literal && *literal < 0.0),
        "{code}"
    );
    assert!(
        literals
            .iter()
            .all(|literal| *literal == 0.0 || (*literal as f32).is_normal()),
        "{code}"
    );
}

#[test]
fn the_wrapper_in_python_keeps_the_constants_that_programs_may_read() {
    let code = export(GUARD, Language::Python);
    let names = "PERIOD CYCLE_START TICK SLOWEST_PACE SMALL_STEP_BACK SLACK CLOCK_LIMIT NO_LIMIT \
        MIN_ON MIN_OFF FLOW LEAST_FLOW MOST_FLOW FIRST_DEMAND MOST_DEMAND LEAST_READING MOST_READING \
        HAS_GUARD HIGH_LEVEL RESUME_LEVEL HIGHEST_LOW CORNERS LOW_TIMES LOW_LEVELS MIDDLE PIECES \
        SWITCHES BORDERS HAS_LAW TIMES_FROM TIMES_TO";
    assert!(code.contains("class PumpController(_Constants)"));
    for name in names.split(' ') {
        assert!(code.contains(&format!("\n    {name} = ")), "{name}");
    }
}

#[test]
fn the_header_states_the_guard_or_that_there_is_none() {
    let prose = |text: String| {
        Vec::from_iter(text.split_whitespace().filter(|word| *word != "#")).join(" ")
    };
    let guarded = prose(export(GUARD, Language::Python));
    for words in [
        "Above a reading of 39.5",
        "keeps the volume from 0 to 40",
        "2 until 12, 4 until 14",
        "recovery piece",
    ] {
        assert!(guarded.contains(words), "{words}: {guarded}");
    }
    let plain = prose(export("", Language::Python));
    assert!(
        plain.contains("NOTHING is proved for those cycles") && !plain.contains("keeps the volume"),
        "{plain}"
    );
}

#[test]
fn the_header_names_the_units_that_the_model_does() {
    let named = export("units = { volume = 'gal', time = 'min' }", Language::C);
    assert!(
        named.contains("Units:    gal for volumes, min for times"),
        "{named}"
    );
    let plain = export("", Language::C);
    assert!(
        plain.contains("Units:    the model's own for volumes, the model's own for times"),
        "{plain}"
    );
}

#[test]
fn the_header_of_a_band_bounds_the_draw_and_no_rate() {
    let text = "
        tank = { min = 0, max = 30 }
        pump = { rate = 4, activations = 1, min_on = 1, min_off = 1 }
        demand.bands = [{ start = 0, rows = [
            { until = 4, least = 1, mean = 4, most = 7 },
            { until = 10, least = 9, mean = 10, most = 11 },
        ] }]";
    let model = Model::read(&Source::new(text)).unwrap();
    let document = model
        .solve_interval(&fraction(8, 1), &fraction(12, 1), &Budget::unlimited())
        .unwrap();
    let code = Controller::of(&document).unwrap().export(Language::C);
    let words = Vec::from_iter(code.split_whitespace()).join(" ");
    assert!(
        words.contains("Most * 4 1 4 7 * 10 9 10 11 *") && !words.contains("Demand repeats"),
        "{code}"
    );
}
