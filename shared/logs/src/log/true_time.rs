//! Putting samples on true time, one at each: changes of the clock, and repeats.

use super::findings::{Findings, Tally};
use super::sample::Sample;
use super::spacing::is_about;
use super::ticks::Ticks;
use crate::cells::calendar::{ClockChange, DAY, HOUR, MINUTE};
use crate::error::Error;
use crate::options::Options;
use crate::order::{Midnights, Trend};
use crate::table::Table;

/// Afterwards there is one sample at each time, and the times rise.
pub(super) fn put_in_order(
    samples: &mut Vec<Sample>,
    table: &Table<'_>,
    ticks: &Ticks,
    has_offsets: bool,
    findings: &mut Findings,
) -> Result<(), Error> {
    // These steps go by the order of the file.
    if is_newest_first(samples) {
        // Each break must still follow its row afterwards, to take that row's day and offset.
        let rows_with_breaks = samples.chunk_by_mut(|_, next| !next.is_row());
        rows_with_breaks.for_each(<[Sample]>::reverse);
        samples.reverse();
        findings.remarks.push("the newest row comes first".into());
    }
    let is_dated = table.timing().is_dated();
    if ticks.are_millis && !is_dated {
        let mut midnights = Midnights::default();
        for sample in samples.iter_mut() {
            // A break is on the day of its row.
            if sample.is_row() {
                midnights.place(sample.time);
            }
            sample.time += midnights.passed;
        }
    }
    if is_dated && !has_offsets {
        find_clock_changes(samples, table.options);
    }

    // Of the samples at one time, a row must come first, since the first is kept.
    samples.sort_unstable_by_key(|sample| (sample.time, !sample.is_row()));
    let count_before = samples.len();
    let conflicts = drop_repeats(samples, ticks, findings);
    refuse_many_repeats(count_before, samples.len(), &conflicts, table)?;
    let what = " at the time of another but with a different value";
    findings.warn_of_gaps(&conflicts, "row", what);

    report_clock(samples, table, ticks, has_offsets, findings);
    Ok(())
}

/// Judging by the rows among them.
pub(super) fn is_newest_first(samples: &[Sample]) -> bool {
    let rows = samples.iter().filter(|sample| sample.is_row());
    Trend::of(rows.map(|row| row.time)).is_newest_first()
}

/// In a night in which clocks change, an hour that is left out or comes twice is taken for that
/// change. The samples' times are on the wall clock before, and true afterwards.
fn find_clock_changes(samples: &mut [Sample], options: &Options) {
    let mut offset: i16 = 0;
    let mut previous_row: Option<i64> = None;
    let mut usual_interval = 0;
    let mut day_of_change = None;
    for sample in samples {
        let wall = sample.time;
        if sample.is_row() {
            if let Some(previous) = previous_row {
                let interval = wall - previous;
                match clock_change(wall, interval, usual_interval, options) {
                    // No clock changes twice in one night.
                    Some(change) if day_of_change != Some(wall.div_euclid(DAY)) => {
                        offset = offset.saturating_add(change.minutes());
                        day_of_change = Some(wall.div_euclid(DAY));
                    }
                    _ => usual_interval = interval,
                }
            }
            previous_row = Some(wall);
        }
        sample.offset = offset;
        sample.time = wall - i64::from(offset) * MINUTE;
    }
}

/// The change that explains why a row at `wall` comes `interval` after the last, and not `usual`.
fn clock_change(wall: i64, interval: i64, usual: i64, options: &Options) -> Option<ClockChange> {
    // Rows much more than an hour apart cannot show one.
    if !(1..=HOUR + MINUTE).contains(&usual) {
        return None;
    }
    let is_usual = |other: i64| is_about(other, usual);
    if is_usual(interval - HOUR) && options.may_change(ClockChange::Forward, wall - HOUR) {
        Some(ClockChange::Forward)
    } else if interval <= 0
        && is_usual(interval + HOUR)
        && options.may_change(ClockChange::Back, wall)
    {
        Some(ClockChange::Back)
    } else {
        None
    }
}

/// Leaves one sample at each time. Where two known values differ, neither is trusted; those are
/// counted.
fn drop_repeats(samples: &mut Vec<Sample>, ticks: &Ticks, findings: &mut Findings) -> Tally {
    let mut repeats = Tally::default();
    let mut conflicts = Tally::default();
    let mut time_of_conflict = None;
    samples.dedup_by(|next, kept| {
        if next.time != kept.time {
            return false;
        }
        if !next.is_row() {
            return true;
        }
        let place = || format!("at {}", ticks.label(next.wall()));
        let differs = next.is_known() && kept.is_known() && next.value != kept.value;
        if differs || time_of_conflict == Some(next.time) {
            conflicts.add(place);
            time_of_conflict = Some(next.time);
            kept.value = Sample::UNKNOWN;
        } else {
            repeats.add(place);
            // A known value is greater than an unknown one.
            kept.value = kept.value.max(next.value);
            kept.slack = kept.slack.max(next.slack);
        }
        true
    });
    findings.remark(&repeats, "row", " left out as a repeat");
    conflicts
}

/// So many repeats show that the times were not read as they are meant. There were `before`
/// samples, of which `after` are left.
fn refuse_many_repeats(
    before: usize,
    after: usize,
    conflicts: &Tally,
    table: &Table<'_>,
) -> Result<(), Error> {
    let has_halved = after < before && 2 * after <= before + 1;
    if has_halved && conflicts.count == 0 && !table.timing().is_dated() {
        let cause = "the same times come again and again; give each row its date, in one column";
        return Err(table.error(cause));
    }
    if conflicts.count > 2 && 5 * conflicts.count > before {
        return Err(table.error(format!(
            "many times come more than once with different values, first {}. If the file mixes \
             several meters or areas, name one in {}; if these are not its times, name those in {}. A date \
             must be in one column",
            conflicts.first,
            table.options.key("tag"),
            table.options.key("time_column")
        )));
    }
    Ok(())
}

/// Remarks on the changes of the clock, and warns if it may not be the model's.
fn report_clock(
    samples: &[Sample],
    table: &Table<'_>,
    ticks: &Ticks,
    has_offsets: bool,
    findings: &mut Findings,
) {
    let mut changes = Tally::default();
    for pair in samples.windows(2) {
        if pair[0].offset != pair[1].offset {
            ticks.count(&mut changes, pair[1].wall());
        }
    }
    findings.remark(&changes, "change", " of the clock");

    let is_in_utc = has_offsets && samples.iter().all(|sample| sample.offset == 0);
    findings
        .warnings
        .extend(table.doubt_of_clock(has_offsets, is_in_utc));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cells::calendar::midnight;

    #[test]
    fn an_hour_that_comes_twice_is_a_change_only_in_the_right_night() {
        let true_hours = |day: u32| {
            let midnight = midnight(2021, 10, day).unwrap();
            let mut samples = Sample::rows([1, 2, 2, 3].map(|hour| (midnight + hour * HOUR, 0)));
            find_clock_changes(&mut samples, &Options::default());
            let hours = samples.iter().map(|sample| (sample.time - midnight) / HOUR);
            hours.collect::<Vec<_>>()
        };
        assert_eq!(true_hours(31), [1, 2, 3, 4]);
        assert_eq!(true_hours(30), [1, 2, 2, 3]);
    }

    #[test]
    fn a_conflict_is_not_mended_by_a_third_row() {
        let mut samples = Sample::rows([(0, Sample::UNKNOWN), (0, 5), (1, 5), (1, 6), (1, 5)]);
        let conflicts = drop_repeats(&mut samples, &Ticks::daily(), &mut Findings::default());
        assert_eq!(samples, Sample::rows([(0, 5), (1, Sample::UNKNOWN)]));
        assert_eq!(conflicts.count, 2);
    }
}
