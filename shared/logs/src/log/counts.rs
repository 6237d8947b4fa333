//! Turning a meter's running counts into what was drawn between them.
//!
//! | The count | What was drawn |
//! |---|---|
//! | Falls at one time on most days | The new count, since it restarted from zero |
//! | Falls otherwise | Unknown; so too where it leapt up before that, or leaps back after |
//! | Is silent for long on most days, and then has hardly risen | That rise: it is logged when it changes |
//! | Is silent otherwise | Unknown |

use std::collections::{BTreeMap, BTreeSet};

use super::findings::{Findings, Tally};
use super::sample::Sample;
use super::spacing::Spacing;
use super::ticks::Ticks;
use crate::cells::calendar::DAY;

/// A fall of the count.
struct Fall {
    from: i64,
    size: i64,
}

/// How a meter and its logger usually behave.
struct Habits {
    /// Hardly any step between two rows is greater.
    ordinary_rise: i64,
    /// The time of day by which the count has restarted, if it does so daily.
    restart: Option<i64>,
    logs_on_change: bool,
}

/// The last sample only marks the end afterwards.
pub(super) fn to_volumes(
    samples: &mut Vec<Sample>,
    spacing: &Spacing,
    ticks: &Ticks,
    findings: &mut Findings,
) {
    samples.retain(Sample::is_row);
    let habits = Habits::of(samples, spacing, ticks);
    let [mut falls, mut gaps, mut silences, mut restarts, mut lost] =
        [(); 5].map(|()| Tally::default());
    // The latest fall, until the count is back where it was.
    let mut open_fall: Option<Fall> = None;
    let mut after_last_fall = 0;
    // The samples before `index` hold volumes, and the others still hold counts.
    for index in 0..samples.len().saturating_sub(1) {
        let count = samples[index];
        let next = samples[index + 1];
        let at_next = || format!("at {}", ticks.label(next.wall()));
        let mut rise = next.value - count.value;
        let mut is_trusted = count.is_known() && next.is_known();
        let has_fallen = is_trusted && rise < 0;

        let is_restart = |time: i64| passes(&count, &next, time);
        if has_fallen && habits.restart.is_some_and(is_restart) {
            restarts.add(at_next);
            if next.value == 0 {
                lost.add(at_next);
            }
            rise = next.value;
            open_fall = None;
            after_last_fall = index + 1;
        } else if has_fallen {
            falls.add(at_next);
            is_trusted = false;
            open_fall = Some(Fall {
                from: count.value,
                size: -rise,
            });
            drop_false_rise(&mut samples[after_last_fall..index], -rise, &habits);
            after_last_fall = index + 1;
        } else if let Some(fall) = open_fall.take_if(|fall| next.value >= fall.from) {
            // A count that drops out and comes back in one row was misread on both ways.
            is_trusted &= rise < fall.size;
        }

        if spacing.is_gap(samples, index) {
            let is_silence = habits.logs_on_change && rise <= habits.ordinary_rise;
            let tally = if is_silence { &mut silences } else { &mut gaps };
            tally.add(|| format!("after {}", ticks.label(count.wall())));
            is_trusted &= is_silence;
        }

        let least = (rise - i64::from(count.slack)).max(0);
        samples[index].value = if is_trusted { least } else { Sample::UNKNOWN };
        samples[index].slack = count.slack + next.slack;
    }
    findings.remark(&gaps, "gap", " between rows");
    let unchanged = " over a time in which the count did not change";
    findings.remark(&silences, "bridge", unchanged);
    findings.remark(&restarts, "daily restart", " of the count");
    findings.warn_of_gaps(&falls, "fall", " of the meter's count");
    if let Some(found) = lost
        .text("restart", " at zero")
        .filter(|_| 2 * lost.count > restarts.count)
    {
        findings.warnings.push(format!(
            "the count has {found}. What was drawn since the row before is not logged, and counts \
             as nothing"
        ));
    }
}

/// A count that falls by so much was misread where it rose by as much: just before, or in a leap.
fn drop_false_rise(volumes: &mut [Sample], fall: i64, habits: &Habits) {
    let reach = if fall > 2 * habits.ordinary_rise {
        volumes.len()
    } else {
        1
    };
    let mut earlier = volumes.iter_mut().rev().take(reach);
    if let Some(leap) = earlier.find(|sample| sample.value >= fall) {
        leap.value = Sample::UNKNOWN;
    }
}

/// Whether the clock shows this time of day after one sample, and by the next.
fn passes(before: &Sample, after: &Sample, time: i64) -> bool {
    let day = |sample: &Sample| (sample.wall() - time).div_euclid(DAY);
    day(before) < day(after)
}

impl Habits {
    fn of(counts: &[Sample], spacing: &Spacing, ticks: &Ticks) -> Habits {
        // A step is named by the place of the count that it begins at.
        let is_known = |step: &usize| counts[*step].is_known() && counts[step + 1].is_known();
        let steps = (0..counts.len() - 1).filter(is_known);
        let rise = |step: usize| counts[step + 1].value - counts[step].value;
        let is_long = |step: &usize| spacing.is_gap(counts, *step);

        let mut rises = Vec::from_iter(steps.clone().filter(|step| !is_long(step)).map(rise));
        rises.retain(|rise| *rise > 0);
        let ordinary_rise = match rises.len() {
            0 => 0,
            count => *rises.select_nth_unstable(count * 19 / 20).1,
        };

        // A habit shows on three days in four, and on two at least.
        let span = counts[counts.len() - 1].time - counts[0].time;
        let is_habit =
            |days: usize| ticks.are_millis && days >= 2 && 4 * days as i64 >= 3 * (span / DAY);
        let is_silent = |step: &usize| is_long(step) && rise(*step) <= ordinary_rise;
        let last_day = |step: usize| counts[step + 1].wall().div_euclid(DAY);
        let silent_days = BTreeSet::from_iter(steps.clone().filter(is_silent).map(last_day));

        // It restarts by the time at which most falls show, or else at midnight.
        let pairs = steps.map(|step| (&counts[step], &counts[step + 1]));
        let falls = Vec::from_iter(pairs.filter(|(before, after)| 2 * after.value < before.value));
        let mut by_time: BTreeMap<i64, usize> = BTreeMap::new();
        for (_, after) in &falls {
            *by_time.entry(after.wall().rem_euclid(DAY)).or_default() += 1;
        }
        let commonest = by_time.keys().copied().max_by_key(|time| by_time[time]);
        let is_daily = |time: &i64| {
            let then = falls
                .iter()
                .filter(|(before, after)| passes(before, after, *time));
            is_habit(then.count())
        };
        Habits {
            ordinary_rise,
            restart: commonest.into_iter().chain([0]).find(is_daily),
            logs_on_change: is_habit(silent_days.len()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn volumes(counts: [i64; 5]) -> [Option<i64>; 4] {
        let ticks = Ticks::daily();
        let mut samples = Sample::rows((0..).zip(counts));
        let spacing = Spacing::inferred(&samples, ticks.period).unwrap();
        to_volumes(&mut samples, &spacing, &ticks, &mut Findings::default());
        [0, 1, 2, 3].map(|index| samples[index].is_known().then_some(samples[index].value))
    }

    #[test]
    fn a_misread_count_spoils_both_its_sides_but_a_reset_only_one() {
        assert_eq!(
            volumes([10, 12, 900, 17, 20]),
            [Some(2), None, None, Some(3)]
        );
        assert_eq!(volumes([10, 12, 0, 17, 20]), [Some(2), None, None, Some(3)]);
        assert_eq!(
            volumes([10, 12, 0, 4, 7]),
            [Some(2), None, Some(4), Some(3)]
        );
    }
}
