//! Saying how long each rate or volume holds, by breaks at the gaps and at the log's ends.

use super::findings::{Findings, Tally};
use super::sample::Sample;
use super::spacing::Spacing;
use super::ticks::Ticks;
use crate::table::Table;

/// Ends the row before each gap, and the last. Afterwards every sample holds from its time on.
///
/// If the rows are stamped with their ends, the breaks begin the row after each gap, and the first.
pub(super) fn mark(
    samples: &mut Vec<Sample>,
    spacing: &Spacing,
    table: &Table<'_>,
    ticks: &Ticks,
    findings: &mut Findings,
) {
    let are_ends = table.timing().gives_only_ends();
    let length = spacing.length_beside_gap();
    let mut gaps = Tally::default();
    let mut breaks = Vec::new();
    for index in 0..samples.len() - 1 {
        if !spacing.is_gap(samples, index) {
            continue;
        }
        let before = &samples[index];
        let after = &samples[index + 1];
        breaks.push(if are_ends {
            after.break_after(-length)
        } else {
            before.break_after(length)
        });
        if ticks.is_between_dates(before.wall(), table.options) {
            gaps.add(|| format!("after {}", ticks.label(before.wall())));
        }
    }
    let what = format!(
        " between rows, longer than {} ({})",
        ticks.length_label(spacing.max_gap),
        table.options.key("max_gap")
    );
    findings.remark(&gaps, "gap", &what);

    if are_ends {
        breaks.push(start_of_first(samples, spacing, ticks.period));
    } else if samples[samples.len() - 1].is_row() {
        breaks.push(end_of_last(samples, spacing, ticks.period));
    }
    samples.reserve_exact(breaks.len());
    samples.extend(breaks);
    samples.sort_unstable_by_key(|sample| sample.time);
    if are_ends {
        move_values_to_starts(samples);
    }
}

/// For rows that are stamped with their ends.
fn start_of_first(samples: &[Sample], spacing: &Spacing, period: i64) -> Sample {
    let first = &samples[0];
    // A row that ends with a period is a whole period from its start.
    let since_period = (first.wall() - 1).rem_euclid(period) + 1;
    let interval = samples[1].time - first.time;
    first.break_after(-spacing.outer_length(since_period, interval))
}

fn end_of_last(samples: &[Sample], spacing: &Spacing, period: i64) -> Sample {
    let before_last = samples.len() - 2;
    let last = &samples[before_last + 1];
    let to_period = period - last.wall().rem_euclid(period);
    let interval = if spacing.is_gap(samples, before_last) {
        spacing.length_beside_gap()
    } else {
        last.time - samples[before_last].time
    };
    last.break_after(spacing.outer_length(to_period, interval))
}

/// Each value held until its time, so it is moved to the time of the sample before.
fn move_values_to_starts(samples: &mut [Sample]) {
    for index in 1..samples.len() {
        let start = samples[index - 1];
        samples[index - 1] = Sample {
            time: start.time,
            offset: start.offset,
            ..samples[index]
        };
    }
}
