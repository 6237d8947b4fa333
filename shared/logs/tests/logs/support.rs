//! Short ways to write a log, and to say what was read.

use pumpsynth_exact::{Rational, parse_number, readable, rounded};
use pumpsynth_logs::{Cycle, File, Log, Options, Unit};

pub(crate) fn number(text: &str) -> Rational {
    parse_number(text).unwrap()
}

pub(crate) fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub(crate) fn in_cubic_metres_and_hours() -> Options {
    with(|options| {
        options.volume_unit = Unit::parse("m3");
        options.time_unit = Unit::parse("h");
    })
}

#[track_caller]
pub(crate) fn log(text: &str, options: &Options) -> Log {
    Log::read(&File::from_text(text), options).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The message with which a log is refused.
#[track_caller]
pub(crate) fn refusal(text: &str, options: &Options) -> String {
    match Log::read(&File::from_text(text), options) {
        Ok(log) => panic!("read as {}\n{text}", stretches(&log)),
        Err(error) => error.message,
    }
}

/// Each stretch as `hours@rate`, with `?` for a gap, after the time at which the log begins.
pub(crate) fn stretches(log: &Log) -> String {
    let mut joined: Vec<(f64, String)> = Vec::new();
    for stretch in log.stretches() {
        let rate = stretch.rate.map_or_else(|| "?".to_owned(), rounded);
        match joined.last_mut() {
            Some((duration, last)) if *last == rate => *duration += stretch.duration,
            _ => joined.push((stretch.duration, rate)),
        }
    }
    let words: Vec<String> = joined
        .iter()
        .map(|(duration, rate)| format!("{}@{rate}", rounded(*duration)))
        .collect();
    format!(
        "{}: {}",
        log.date(log.stretches().next().unwrap().time),
        words.join(" ")
    )
}

/// The same for the text of a log that can be read.
#[track_caller]
pub(crate) fn stretches_in(text: &str, options: &Options) -> String {
    stretches(&log(text, options))
}

/// The complete cycles from midnight, the skipped ones, and the mean draw.
pub(crate) fn totals(log: &Log) -> (usize, usize, String) {
    let band = log.band(&number("0"), &number("1"), 0).unwrap();
    (
        band.cycles,
        band.skipped,
        readable(&band.rows.last().unwrap().mean),
    )
}

/// Each step as `until@value`.
pub(crate) fn steps(cycle: &Cycle) -> String {
    let words = cycle
        .steps
        .iter()
        .map(|step| format!("{}@{}", readable(&step.until), readable(&step.value)));
    words.collect::<Vec<_>>().join(" ")
}

/// A log with a row for each of some hours on each of some days. A row's time and value are what
/// `row` writes.
pub(crate) fn daily(
    header: &str,
    days: impl IntoIterator<Item = u32>,
    hours: &[u32],
    row: impl Fn(u32, u32) -> String,
) -> String {
    let rows = days
        .into_iter()
        .flat_map(|day| hours.iter().map(move |hour| (day, *hour)));
    rows.fold(format!("{header}\n"), |text, (day, hour)| {
        text + &row(day, hour) + "\n"
    })
}

pub(crate) fn every_hour() -> Vec<u32> {
    (0..24).collect()
}
