//! Turning a meter's running counts into what was drawn between them.

use super::findings::{Findings, Tally};
use super::sample::Sample;
use super::spacing::Spacing;
use super::ticks::Ticks;

/// A fall of the count.
struct Fall {
    from: i64,
    size: i64,
}

/// Where the count falls, the meter rolled over, was reset or misread, and what was drawn is
/// unknown. The last sample only marks the end afterwards.
pub(super) fn to_volumes(
    samples: &mut Vec<Sample>,
    spacing: &Spacing,
    ticks: &Ticks,
    findings: &mut Findings,
) {
    samples.retain(Sample::is_row);
    let mut falls = Tally::default();
    let mut gaps = Tally::default();
    // The latest fall, until the count is back where it was.
    let mut open_fall: Option<Fall> = None;
    // The samples before `index` hold volumes, and the others still hold counts.
    for index in 0..samples.len().saturating_sub(1) {
        let count = samples[index];
        let next = samples[index + 1];
        let rise = next.value - count.value;
        let are_both_known = count.is_known() && next.is_known();

        let is_gap = spacing.is_gap(samples, index);
        if is_gap {
            gaps.add(|| format!("after {}", ticks.label(count.wall())));
        }

        let mut is_trusted = are_both_known && !is_gap;
        if are_both_known && rise < 0 {
            falls.add(|| format!("at {}", ticks.label(next.wall())));
            is_trusted = false;
            open_fall = Some(Fall {
                from: count.value,
                size: -rise,
            });
            // A count that leaps and comes back was misread on the way up, too.
            if index > 0 && samples[index - 1].value >= -rise {
                samples[index - 1].value = Sample::UNKNOWN;
            }
        } else if let Some(fall) = open_fall.take_if(|fall| next.value >= fall.from) {
            // Likewise one that drops out and comes back in one row.
            is_trusted &= rise < fall.size;
        }

        let least = (rise - i64::from(count.slack)).max(0);
        samples[index].value = if is_trusted { least } else { Sample::UNKNOWN };
        samples[index].slack = count.slack + next.slack;
    }
    findings.remark(&gaps, "gap", " between rows");
    findings.warn_of_gaps(&falls, "fall", " of the meter's count");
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
