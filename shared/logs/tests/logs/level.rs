//! Demand from a level and its pumps, on stations that are simulated from a known demand.

use std::f64::consts::TAU;

use pumpsynth_logs::{File, Log, Options, Survey, Vessel};

use crate::support::{in_cubic_metres_and_hours, log, refusal};

const DAYS: usize = 20;
const AREA: f64 = 50.0;
const RATE: f64 = 60.0;
const MEAN_DEMAND: f64 = 30.0;
const HIGHEST_DEMAND: f64 = 45.0;

/// The station at one minute. Its first pump runs between 2 m and 4 m, and its second in the night.
#[derive(Clone, Copy)]
struct Minute {
    index: usize,
    /// With a centimetre of noise.
    level: f64,
    runs: [bool; 2],
    has_switched: bool,
}

fn demand(hours: f64) -> f64 {
    MEAN_DEMAND - (HIGHEST_DEMAND - MEAN_DEMAND) * (TAU * hours / 24.0).cos()
}

fn simulate(has_second_pump: bool) -> Vec<Minute> {
    let mut chance = fastrand::Rng::with_seed(20);
    let mut level = 3.0;
    let mut runs = [false; 2];
    let step = |index: usize| {
        let before = runs;
        runs[0] = level < if runs[0] { 4.0 } else { 2.0 };
        runs[1] = has_second_pump && (123..184).contains(&(index % 1440));
        let noise = (0..12).map(|_| chance.f64()).sum::<f64>() - 6.0;
        let minute = Minute {
            index,
            level: level + 0.01 * noise,
            runs,
            has_switched: runs != before,
        };
        let pumped = RATE * (f64::from(runs[0]) + f64::from(runs[1]));
        level += (pumped - demand(index as f64 / 60.0)) / 60.0 / AREA;
        minute
    };
    (0..=DAYS * 1440).map(step).collect()
}

impl Minute {
    fn time(&self) -> String {
        let [day, hour, minute] = [self.index / 1440 + 1, self.index / 60 % 24, self.index % 60];
        format!("2024-05-{day:02} {hour:02}:{minute:02}")
    }

    fn is_sampled(&self) -> bool {
        self.index.is_multiple_of(10)
    }

    fn status(&self) -> &'static str {
        if self.runs[0] { "ON" } else { "OFF" }
    }
}

/// A row every ten minutes, with these cells after the time.
fn sampled(header: &str, cells: impl Fn(&Minute) -> String) -> String {
    let minutes = simulate(header.contains("P2"));
    let rows = minutes.iter().filter(|minute| minute.is_sampled());
    let rows = rows.map(|minute| format!("{},{}\n", minute.time(), cells(minute)));
    format!("Time,{header}\n{}", String::from_iter(rows))
}

/// A log of statuses, in which `change` may replace a level.
fn with_levels(change: impl Fn(&Minute) -> Option<f64>) -> String {
    sampled("Level (m),P1", |minute| {
        let level = change(minute).unwrap_or(minute.level);
        format!("{level:.3},{}", minute.status())
    })
}

fn station(pumps: &[&str]) -> Options {
    let mut options = in_cubic_metres_and_hours();
    options.level = Some("Level".into());
    options.pumps = pumps.iter().map(|name| (*name).to_owned()).collect();
    options.vessel = Vessel {
        shape: vec![[0.0, 0.0], [1.0, AREA]],
        level_unit: Some("m"),
        is_level_unit_stated: false,
        limits: [0.0, 6.0 * AREA],
        stages: vec![vec![RATE], vec![2.0 * RATE]],
        empties: false,
    };
    options
}

/// The mean is true to 1%, and no rate is a false peak. Returns the hours of gaps.
#[track_caller]
fn assert_true(log: &Log) -> f64 {
    let [mut drawn, mut expected, mut gaps] = [0.0; 3];
    for stretch in log.stretches() {
        let Some(rate) = stretch.rate else {
            gaps += stretch.duration;
            continue;
        };
        assert!(rate < 1.15 * HIGHEST_DEMAND, "{stretch:?}");
        drawn += rate * stretch.duration;
        expected += demand(stretch.clock + stretch.duration / 2.0) * stretch.duration;
    }
    assert!((drawn / expected - 1.0).abs() < 0.01, "{drawn} {expected}");
    gaps
}

#[track_caller]
fn assert_clean(text: &str, options: &Options) {
    let log = log(text, options);
    assert_eq!(assert_true(&log), 0.0);
    assert_eq!(log.interpretation().warnings, [""; 0]);
}

fn warnings(log: &Log) -> String {
    log.interpretation().warnings.join("\n")
}

#[test]
fn a_sampled_pump_may_be_words_bits_or_a_flow() {
    for (heading, [rests, runs]) in [
        ("P1", ["OFF", "ON"]),
        ("P1", ["Stop", "Run"]),
        ("P1", ["0", "1"]),
        ("P1", ["false", "true"]),
        ("P1 (m3/h)", ["0", "60"]),
        ("P1 (L/min)", ["0", "1000"]),
    ] {
        let text = sampled(&format!("Level (cm),{heading}"), |minute| {
            let cell = if minute.runs[0] { runs } else { rests };
            format!("{:.0},{cell}", 100.0 * minute.level)
        });
        assert_clean(&text, &station(&["P1"]));
    }
}

#[test]
fn a_pump_may_be_logged_on_change_in_its_own_column_or_under_its_tag() {
    let mut wide = "Time,Level (m),P1\n".to_owned();
    let mut tagged = "Time,Tag,Value\n".to_owned();
    for minute in simulate(false) {
        let time = minute.time();
        let level = minute.is_sampled().then(|| format!("{:.3}", minute.level));
        let status = (minute.has_switched || minute.index == 0).then(|| minute.status());
        tagged.extend(level.as_ref().map(|it| format!("{time},Level,{it}\n")));
        tagged.extend(status.map(|it| format!("{time},P1,{it}\n")));
        if level.is_some() || status.is_some() {
            let (level, status) = (level.unwrap_or_default(), status.unwrap_or_default());
            wide += &format!("{time},{level},{status}\n");
        }
    }
    assert_clean(&wide, &station(&["P1"]));
    assert_clean(&tagged, &station(&["P1"]));
}

#[test]
fn two_pumps_add_up_and_one_that_is_left_out_is_missed() {
    let text = sampled("Level (m),P1,P2", |minute| {
        let [first, second] = minute.runs.map(u8::from);
        format!("{:.3},{first},{second}", minute.level)
    });
    assert_clean(&text, &station(&["P1", "P2"]));
    assert!(warnings(&log(&text, &station(&["P1"]))).contains("no row shows"));

    let mut single = station(&["P1", "P2"]);
    single.vessel.stages.pop();
    assert!(refusal(&text, &single).contains("`pump.count` is 1"));
}

#[test]
fn a_pump_that_never_runs_goes_with_flows() {
    let text = sampled("Level (m),P1 (m3/h),Spare", |minute| {
        format!("{:.3},{},0", minute.level, RATE * f64::from(minute.runs[0]))
    });
    assert_clean(&text, &station(&["P1", "Spare"]));
}

#[test]
fn a_well_gives_its_inflow_and_the_wrong_direction_is_refused() {
    let text = with_levels(|minute| Some(6.0 - minute.level));
    let mut options = station(&["P1"]);
    assert!(refusal(&text, &options).contains("set `pump.direction` to \"out\""));
    options.vessel.empties = true;
    assert_clean(&text, &options);
}

#[test]
fn a_rate_that_the_log_contradicts_is_warned_of_with_the_true_one() {
    for stated in [50.0, 70.0] {
        let mut options = station(&["P1"]);
        options.vessel.stages = vec![vec![stated]];
        let said = warnings(&log(&with_levels(|_| None), &options));
        let (_, rest) = said.split_once("contradicts `pump.rate`").unwrap();
        let (_, rest) = rest.split_once("a rate of ").unwrap();
        let suggested: f64 = rest.split(',').next().unwrap().parse().unwrap();
        assert!((suggested / RATE - 1.0).abs() < 0.03, "{said}");
    }
}

#[test]
fn a_spike_is_left_out_without_a_gap() {
    for false_level in [0.0, 5.9] {
        let text = with_levels(|minute| (minute.index == 5000).then_some(false_level));
        let log = log(&text, &station(&["P1"]));
        assert_eq!(assert_true(&log), 0.0);
        assert!(warnings(&log).contains("1 spike, at 2024-05-04 11:20"));
    }
}

#[test]
fn a_stuck_sensor_and_a_jump_are_gaps() {
    let stuck = with_levels(|minute| (5000..5600).contains(&minute.index).then_some(3.0));
    let log_of_stuck = log(&stuck, &station(&["P1"]));
    assert!((10.0..11.0).contains(&assert_true(&log_of_stuck)));
    assert!(warnings(&log_of_stuck).contains("stuck"));

    for by in [-1.5, 1.5] {
        let reset = with_levels(|minute| (minute.index > 5000).then_some(minute.level + by));
        let gaps = assert_true(&log(&reset, &station(&["P1"])));
        assert!(0.0 < gaps && gaps < 0.5, "{gaps}");
    }
}

#[test]
fn what_may_be_read_in_two_ways_is_asked_about() {
    let options = station(&["P1"]);
    let with = |header: &str, factor: u8| {
        sampled(header, |minute| {
            format!("{:.3},{}", minute.level, factor * u8::from(minute.runs[0]))
        })
    };
    for (text, question) in [
        (with("Level (m),P1", 2), "a status or a flow"),
        (with("Level (m),P1 (kW)", 15), "not known as a flow"),
        (with("Level (%),P1", 1), "set `units.level` to \"%\""),
        (with("Level (bar),P1", 1), "a level must be in m"),
    ] {
        let said = refusal(&text, &options);
        assert!(said.contains(question), "{said}");
    }
    let said = refusal(&with_levels(|_| None), &Options::default());
    assert!(said.contains("`demand.level`"), "{said}");
}

#[test]
fn a_survey_finds_the_columns_and_how_fast_the_pump_moves_the_level() {
    let survey = |text: &str| Survey::of(&File::from_text(text), &Options::default()).unwrap();
    let found = survey(&with_levels(|_| None)).unwrap();
    assert_eq!(found.interpretation.pumps, ["P1"]);
    assert!((found.level_rate * AREA / RATE - 1.0).abs() < 0.03);

    // Beside a demand, the level is not needed.
    let metered = sampled("Level (m),P1,Demand", |minute| {
        format!("{:.3},{},30", minute.level, minute.status())
    });
    assert!(survey(&metered).is_none());
}

#[test]
fn clock_times_with_no_dates_may_have_the_newest_row_first() {
    let dated = with_levels(|_| None);
    let (header, rows) = dated.split_once('\n').unwrap();
    let mut rows = Vec::from_iter(rows.lines().map(|row| row.split_once(' ').unwrap().1));
    for _ in ["oldest first", "newest first"] {
        assert_clean(&format!("{header}\n{}", rows.join("\n")), &station(&["P1"]));
        rows.reverse();
    }
}
