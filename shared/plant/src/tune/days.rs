//! The cycles to tune on.

use pumpsynth_control::simulation::Draw;
use pumpsynth_logs::Days;
use pumpsynth_qe::approximate;

use crate::model::Model;
use crate::operate::replay::sampled::Sampler;
use crate::operate::simulate::Noise;

/// Without a log there are so many cycles: the nominal one, and samples of its errors.
const SAMPLES: usize = 64;
/// A logged cycle is left out if more than this share of it is gaps, unless all are.
const MOST_GAPS: f64 = 0.25;

/// At least one cycle, in order of time, with no gaps.
pub(super) fn cycles(model: &Model) -> Vec<Vec<Draw>> {
    if let Some(days) = &model.days {
        return logged(days, approximate(model.period()));
    }
    let (nominal, _) = Sampler::new(model, Noise::None, 0).cycle();
    let mut sampler = Sampler::new(model, Noise::Random, 0);
    let mut cycles = vec![nominal];
    cycles.extend((1..SAMPLES).map(|_| sampler.cycle().0));
    cycles.dedup();
    cycles
}

/// A gap draws the mean of its time of the clock.
fn logged(days: &Days, period: f64) -> Vec<Vec<Draw>> {
    let cells = days.cells;
    let mut known = vec![(0.0, 0.0); cells];
    for (index, drawn) in days
        .drawn
        .iter()
        .enumerate()
        .filter(|(index, _)| !days.has_gap[*index])
    {
        let (sum, count) = &mut known[index % cells];
        *sum += f64::from(*drawn);
        *count += 1.0_f64;
    }
    let rate_of_one = approximate(&days.unit) * cells as f64 / period;
    let draw = |index: usize| {
        let cell = index % cells;
        let (sum, count) = known[cell];
        let mut drawn = f64::from(days.drawn[index]);
        if days.has_gap[index] {
            drawn = drawn.max(sum / count.max(1.0));
        }
        let until = period * ((cell + 1) as f64 / cells as f64);
        Draw::new(until, Some(drawn * rate_of_one))
    };

    let gaps = |day: &usize| {
        days.has_gap[day * cells..][..cells]
            .iter()
            .filter(|is| **is)
            .count()
    };
    let all = 0..days.dates.len();
    let fewest = all.clone().map(|day| gaps(&day)).min().unwrap_or(0);
    let allowed = fewest.max((MOST_GAPS * cells as f64) as usize);
    let kept = all.filter(|day| gaps(day) <= allowed);
    kept.map(|day| (day * cells..(day + 1) * cells).map(draw).collect())
        .collect()
}
