//! Cutting a log's cycle into the segments of its band.

use num_integer::Integer;

use super::findings::Findings;
use super::sample::Sample;
use super::ticks::Ticks;
use crate::error::Error;
use crate::options::Options;

const MAX_SEGMENTS: i64 = 10_000;
/// A log's own spacing sets the segments up to this many, which is a day in minutes.
const MAX_OWN_SEGMENTS: i64 = 1440;
/// A log that is finer than that gets this many.
const SEGMENTS_OF_FINE_LOG: i64 = 288;
/// Uneven rows get a segment for each tick that they can fall on, up to this many.
const MAX_COMMON_SEGMENTS: i64 = 96;

/// The ticks of the clock at which segments begin, for samples that are `usual` ticks apart.
pub(super) fn starts(
    samples: &[Sample],
    usual: i64,
    options: &Options,
    ticks: &Ticks,
    findings: &mut Findings,
) -> Result<Vec<i64>, Error> {
    let period = ticks.period;
    let key = options.key("resolution");
    let common = common_divisor(samples, period);
    let length = match &options.resolution {
        Some(stated) => ticks.length(stated, &key)?,
        None if period / usual > MAX_OWN_SEGMENTS => {
            let length = dividing(period, SEGMENTS_OF_FINE_LOG);
            let label = ticks.length_label(length);
            findings
                .remarks
                .push(format!("segments of {label}, unless {key} is set"));
            length
        }
        None if period / common <= MAX_COMMON_SEGMENTS => common,
        None => {
            let rows_in_cycle = (period + usual / 2) / usual;
            dividing(period, rows_in_cycle)
        }
    };
    if (period - 1) / length >= MAX_SEGMENTS - 2 {
        return Err(Error::new(format!(
            "{key} is too fine: a cycle may have at most {MAX_SEGMENTS} segments"
        )));
    }

    // Rows that all lie off the hour, say at half past, keep their own boundaries.
    let follows_rows = length % common == 0 && period / common <= MAX_OWN_SEGMENTS;
    let first = if follows_rows {
        samples[0].wall().rem_euclid(common)
    } else {
        0
    };
    Ok((first..period).step_by(length as usize).collect())
}

/// The greatest length that divides the period, and the time between any two samples on the wall
/// clock.
fn common_divisor(samples: &[Sample], period: i64) -> i64 {
    let first = samples[0].wall();
    let mut common = period;
    for sample in samples {
        let remainder = (sample.wall() - first) % common;
        if remainder != 0 {
            common = common.gcd(&remainder);
        }
    }
    common
}

/// A length that divides the period into about so many parts: exactly, if a count within half of
/// theirs allows it.
fn dividing(period: i64, parts: i64) -> i64 {
    let parts = parts.clamp(1, period);
    let mut nearest_first = (0..=parts / 2).flat_map(|off| [parts - off, parts + off]);
    match nearest_first.find(|count| period % count == 0) {
        Some(count) => period / count,
        None => (period + parts - 1) / parts,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cells::calendar::MINUTE;

    #[test]
    fn a_length_divides_the_period_exactly_if_it_can() {
        assert_eq!(dividing(24, 7), 4);
        assert_eq!(dividing(23, 7), 4);
        assert_eq!(dividing(24, 100), 1);
    }

    #[test]
    fn segments_begin_where_uneven_rows_can() {
        let samples = Sample::rows([30, 390, 1110].map(|minutes| (minutes * MINUTE, 0)));
        let options = Options::default();
        let mut findings = Findings::default();
        let found = starts(
            &samples,
            360 * MINUTE,
            &options,
            &Ticks::daily(),
            &mut findings,
        );
        assert_eq!(
            found.unwrap(),
            [30, 390, 750, 1110].map(|minutes| minutes * MINUTE)
        );
    }
}
