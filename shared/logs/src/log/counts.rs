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

        if has_fallen
            && habits
                .restart
                .is_some_and(|time| passes(&count, &next, time))
        {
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
    findings.remark(
        &silences,
        "bridge",
        " over a time in which the count did not change",
    );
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
        let known = counts
            .windows(2)
            .enumerate()
            .filter(|(_, it)| it.iter().all(Sample::is_known));
        let rise = |pair: &[Sample]| pair[1].value - pair[0].value;
        let (long, short): (Vec<_>, Vec<_>) = (known.clone().map(|(index, _)| index))
            .partition(|index| spacing.is_gap(counts, *index));
        let mut rises = Vec::from_iter(short.into_iter().map(|index| rise(&counts[index..])));
        rises.retain(|rise| *rise > 0);
        let rank = rises.len() * 19 / 20;
        let ordinary_rise = if rises.is_empty() {
            0
        } else {
            *rises.select_nth_unstable(rank).1
        };

        // A habit shows on three days in four, and on two at least.
        let span = counts[counts.len() - 1].time - counts[0].time;
        let is_habit =
            |days: usize| ticks.are_millis && days >= 2 && 4 * days as i64 >= 3 * (span / DAY);
        let silent = long
            .into_iter()
            .filter(|index| rise(&counts[*index..]) <= ordinary_rise);
        let silent_days =
            BTreeSet::from_iter(silent.map(|index| counts[index + 1].wall().div_euclid(DAY)));

        // It restarts by the time at which most falls show, or else at midnight.
        let falls = Vec::from_iter(
            known
                .map(|(_, pair)| pair)
                .filter(|pair| 2 * pair[1].value < pair[0].value),
        );
        let mut by_time: BTreeMap<i64, usize> = BTreeMap::new();
        for pair in &falls {
            *by_time.entry(pair[1].wall().rem_euclid(DAY)).or_default() += 1;
        }
        let commonest = by_time.into_iter().max_by_key(|(_, count)| *count);
        let is_daily = |time: &i64| {
            is_habit(
                falls
                    .iter()
                    .filter(|it| passes(&it[0], &it[1], *time))
                    .count(),
            )
        };
        Habits {
            ordinary_rise,
            restart: commonest
                .map(|(time, _)| time)
                .into_iter()
                .chain([0])
                .find(is_daily),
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
