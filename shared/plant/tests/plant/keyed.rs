//! Small random plants that use every key.

use fastrand::Rng;
use pumpsynth_plant::{Model, Source};

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// Rows that end at some whole times and at the period's end, each with one more key.
fn rows(
    rng: &mut Rng,
    period: u8,
    most: usize,
    mut rest: impl FnMut(&mut Rng) -> String,
) -> String {
    let mut ends: Vec<u8> = (1..rng.usize(1..=most))
        .map(|_| rng.u8(1..period))
        .chain([period])
        .collect();
    ends.sort_unstable();
    ends.dedup();
    let rows: Vec<String> = ends
        .iter()
        .map(|until| format!("{{ until = {until}, {} }}", rest(rng)))
        .collect();
    format!("[{}]", rows.join(", "))
}

fn segment(rng: &mut Rng) -> String {
    match rng.u8(..8) {
        0 => "rate = 1, low = 0.75, high = 1.1".to_owned(),
        _ => format!(
            "rate = {}",
            pick(rng, &["0", "0.3", "0.5", "1", "1", "1.5", "2", "3.5"])
        ),
    }
}

fn cost(rng: &mut Rng, period: u8, tariff_steps: usize) -> String {
    let price = |rng: &mut Rng| {
        format!(
            "price = {}",
            pick(rng, &["-0.5", "0", "1", "1", "2", "3.5"])
        )
    };
    let tariff = format!("tariff = {}, ", rows(rng, period, tariff_steps, price));
    let start = pick(rng, &["0", "0", "0.25"]);
    match rng.u8(..4) {
        0 => String::new(),
        1 => format!(
            "cost = {{ {tariff}start = {start}, volume = {} }}",
            pick(rng, &["0.5", "2"])
        ),
        _ => format!("cost = {{ {tariff}start = {start} }}"),
    }
}

fn limits(rng: &mut Rng, period: u8, top: u8) -> String {
    let limit = |rng: &mut Rng| {
        let side = if rng.bool() {
            format!("min = {}", rng.u8(2..4))
        } else {
            format!("max = {}", top - rng.u8(1..3))
        };
        format!(
            "{{ from = {}, until = {}, {side} }}",
            rng.u8(..period),
            rng.u8(..=period)
        )
    };
    (0..rng.usize(..5).saturating_sub(2))
        .map(|_| limit(rng))
        .collect::<Vec<_>>()
        .join(", ")
}

/// How large a plant may be.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) period: u8,
    pub(crate) segments: usize,
    pub(crate) tariff_steps: usize,
    pub(crate) runs: u8,
}

/// Small enough to list its polyhedra in a moment.
pub(crate) const SMALL: Size = Size {
    period: 9,
    segments: 5,
    tariff_steps: 3,
    runs: 3,
};

/// Round numbers make for many ties, and tight tanks for runs and rests of the least length.
pub(crate) fn text(seed: u64, size: Size) -> String {
    let rng = &mut Rng::with_seed(seed);
    let period = rng.u8(size.period / 2..=size.period);
    let top = rng.u8(5..11);
    let margin = ["0.25", "'bound'", "'worst-case'"][seed as usize % 3];
    let shortest: &[&str] = if seed % 3 == 2 {
        &["0.5", "1"]
    } else {
        &["0", "0.5", "1"]
    };
    let limits = limits(rng, period, top);
    let rate = rng.u8(2..5);
    let power = pick(rng, &["1", "2"]);
    let activations = rng.u8(1..=size.runs).max(rng.u8(1..=size.runs));
    let min_on = pick(rng, shortest);
    let min_off = pick(rng, shortest);
    let demand_error = pick(rng, &["0", "0", "0.05"]);
    let share_error = pick(rng, &["0", "0", "0.04"]);
    let pump_error = pick(rng, &["0", "0", "0", "0.05"]);
    let volume_error = pick(rng, &["0", "0.05"]);
    let time_error = pick(rng, &["0", "0.01"]);
    let segments = rows(rng, period, size.segments, segment);
    let start = rng.u8(..period);
    let cost = cost(rng, period, size.tariff_steps);
    format!(
        "tank = {{ min = 1, max = {top}, limits = [{limits}] }}\n\
         pump.rate = {rate}\n\
         pump.power = {power}\n\
         pump.activations = {activations}\n\
         pump.min_on = {min_on}\n\
         pump.min_off = {min_off}\n\
         uncertainty.demand_rate = {demand_error}\n\
         uncertainty.demand_share = {share_error}\n\
         uncertainty.pump_rate = {pump_error}\n\
         uncertainty.volume = {volume_error}\n\
         uncertainty.time = {time_error}\n\
         uncertainty.margin = {margin}\n\
         demand.segments = {segments}\n\
         cycle.start = {start}\n\
         {cost}\n\
         grid.step = 0.5"
    )
}

pub(crate) fn plant(seed: u64, size: Size) -> Model {
    let text = text(seed, size);
    Model::read(&Source::new(&text)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The seeds of a property test. `PLANTS` asks for more of them.
pub(crate) fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("PLANTS").map_or(usual, |count| count.parse().unwrap())
}
