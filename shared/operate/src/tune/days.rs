//! The cycles to tune on.

use pumpsynth_control::simulation::Draw;
use pumpsynth_logs::Days;
use pumpsynth_model::Model;
use pumpsynth_qe::approximate;

use crate::day::{DAYS_A_WEEK, Day};
use crate::replay::sampled::Sampler;
use crate::simulate::Noise;

/// Without a log there are so many cycles: the nominal one, and samples of its errors.
const SAMPLES: usize = 64;
/// A logged cycle is left out if more than this share of it is gaps, unless all are.
pub(super) const MOST_GAPS: f64 = 0.25;

/// One cycle of demand, with no gaps.
#[derive(Clone)]
pub(super) struct Cycle {
    /// If it comes from a log with dates.
    pub(super) day: Option<Day>,
    pub(super) draws: Vec<Draw>,
}

/// At least one cycle, in order of time.
pub(super) fn cycles(model: &Model) -> Vec<Cycle> {
    if let Some(days) = &model.days() {
        return logged(days, approximate(model.period()));
    }
    let (nominal, _) = Sampler::new(model, Noise::None, 0).cycle();
    let mut sampler = Sampler::new(model, Noise::Random, 0);
    let mut cycles = vec![nominal];
    cycles.extend((1..SAMPLES).map(|_| sampler.cycle().0));
    cycles.dedup();
    Vec::from_iter(cycles.into_iter().map(|draws| Cycle { day: None, draws }))
}

/// The cycles for each pass through the model's table. For a week of days, each has five weekdays and
/// two days of a weekend.
pub(super) fn passes(model: &Model) -> Vec<Vec<Vec<Draw>>> {
    let cycles = cycles(model);
    if model.table_laps() == 1 {
        return Vec::from_iter(cycles.into_iter().map(|cycle| vec![cycle.draws]));
    }
    let kinds = Vec::from_iter(
        cycles
            .iter()
            .map(|cycle| cycle.day.map(|day| usize::from(day.is_weekend()))),
    );
    let week = Vec::from_iter(
        (0..DAYS_A_WEEK as i64).map(|day| usize::from(Day::undated(day).is_weekend())),
    );
    let weeks = stretches(&kinds, &week, cycles.len().div_ceil(DAYS_A_WEEK));
    let draws =
        |days: Vec<usize>| Vec::from_iter(days.iter().map(|day| cycles[*day].draws.clone()));
    weeks.into_iter().rev().map(draws).collect()
}

/// So many stretches of some days, the latest first, each with a day of every `wanted` kind. They are
/// given as places in `kinds`, which has that of each day in order of time, if it is known.
///
/// Days of one kind follow one another as they did, so that a heavy spell stays one. The stretches
/// overlap only if the days are too few.
pub(super) fn stretches(
    kinds: &[Option<usize>],
    wanted: &[usize],
    count: usize,
) -> Vec<Vec<usize>> {
    let of_kind = |kind: &usize| {
        let latest_first = (0..kinds.len()).rev();
        let days = Vec::from_iter(
            latest_first
                .clone()
                .filter(|day| kinds[*day].is_none_or(|own| own == *kind)),
        );
        if days.is_empty() {
            latest_first.collect()
        } else {
            days
        }
    };
    let queues = Vec::from_iter(wanted.iter().map(of_kind));
    let day = |stretch: usize, place: usize| {
        let is_alike = |kind: &&usize| **kind == wanted[place];
        let alike = wanted.iter().filter(is_alike).count();
        let later = wanted[place + 1..].iter().filter(is_alike).count();
        let queue = &queues[place];
        let stride = queue.len().div_ceil(count).clamp(1, alike);
        queue[(stretch * stride + later) % queue.len()]
    };
    let stretch = |stretch: usize| (0..wanted.len()).map(|place| day(stretch, place)).collect();
    (0..count).map(stretch).collect()
}

/// A gap draws the mean of its time of the clock.
fn logged(days: &Days, period: f64) -> Vec<Cycle> {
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
    let cycle = |day: usize| Cycle {
        day: Day::labelled(&days.dates[day]),
        draws: (day * cells..(day + 1) * cells).map(draw).collect(),
    };
    kept.map(cycle).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_has_the_latest_days_of_each_kind_in_their_order() {
        let kinds = [0, 0, 1, 0, 0, 1].map(Some);
        assert_eq!(stretches(&kinds, &[0, 0, 1], 2), [[3, 4, 5], [0, 1, 2]]);
        assert_eq!(stretches(&kinds[..2], &[1, 0], 3), [[1, 1], [0, 0], [1, 1]]);
    }
}
