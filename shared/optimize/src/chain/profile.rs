//! What one pass proves about all narrower targets.

use std::cell::OnceCell;

use pumpsynth_qe::{Rational, approximate};

use crate::algebra::Surd;
use crate::envelope::{Arc, Envelope, Peak};
use crate::problem::{Policy, Span};

/// An irrational start is taken at this many decimals.
pub(super) const START_PLACES: usize = 12;

/// A lower bound on the least cost, as a function of the start. A start that it leaves out has no
/// schedule.
#[derive(Debug, Default)]
pub(super) struct Profile {
    /// In order, without overlap.
    parts: Vec<Part>,
    samples: Vec<Sample>,
}

#[derive(Debug)]
struct Part {
    span: Span,
    cost: [Rational; 3],
    /// About the highest cost. It only chooses the parts to look at.
    rough_highest: f64,
    /// Likewise the lowest.
    rough_lowest: f64,
    /// Whether some start between the part before and this one is left out.
    follows_gap: bool,
    /// Its highest cost over its whole span.
    peak: OnceCell<Peak>,
}

/// A sharper bound for a single start.
#[derive(Debug)]
struct Sample {
    start: Rational,
    /// `None` if the start has no schedule.
    bound: Option<Surd>,
}

/// A start as a fraction: rounded down if it is irrational, but not below `least`.
pub(super) fn start_to_sample(start: &Surd, least: &Rational) -> Rational {
    start.lower_approximation(START_PLACES).max(least.clone())
}

impl Profile {
    pub(super) fn of_arcs(arcs: &[Arc]) -> Profile {
        let mut profile = Profile::default();
        for (span, arc) in Envelope::of(arcs).spans {
            profile.push(span, arcs[arc].cost.clone());
        }
        profile
    }

    pub(super) fn of_policy(policy: &Policy) -> Profile {
        let mut profile = Profile::default();
        for piece in &policy.rules {
            profile.push(piece.span.clone(), piece.cost.clone());
        }
        profile
    }

    pub(super) fn has_sample(&self, start: &Rational) -> bool {
        self.samples.iter().any(|sample| sample.start == *start)
    }

    /// Sharpens the bound at one start, by the arcs of a pass for that start alone.
    pub(super) fn add_sample(&mut self, start: Rational, arcs: &[Arc]) {
        let bound = arcs.iter().map(|arc| arc.least().into()).min();
        self.samples.push(Sample { start, bound });
    }

    /// A bound on every interval that holds both starts, and the start that it comes from. `None`
    /// if none of them is stable.
    pub(super) fn worst(&self, [from, to]: [&Rational; 2]) -> Option<Peak> {
        let mut worst = self.worst_of_parts(&[from.clone().into(), to.clone().into()])?;
        for Sample { start, bound } in &self.samples {
            if start < from || to < start {
                continue;
            }
            let value = bound.as_ref()?;
            if *value > worst.value {
                worst = Peak {
                    value: value.clone(),
                    attained: true,
                    place: start.clone().into(),
                };
            }
        }
        Some(worst)
    }

    /// A bound on every interval that holds some start from `from` to `to`. `None` if none is
    /// stable.
    pub(super) fn best(&self, [from, to]: [&Rational; 2]) -> Option<Surd> {
        let ends = [from.clone().into(), to.clone().into()];
        let mut parts: Vec<&Part> = self.meeting(&ends).iter().collect();
        // With the lowest first, the comparisons that follow are mostly clear.
        parts.sort_by(|a, b| a.rough_lowest.total_cmp(&b.rough_lowest));
        parts.into_iter().map(|part| part.least(&ends)).min()
    }

    /// The longest stretch of starts that all have a schedule.
    pub(super) fn longest_stretch(&self) -> Option<[&Surd; 2]> {
        let stretches = self.parts.chunk_by(|_, next| !next.follows_gap);
        let ends = stretches.map(|parts| [&parts[0].span.from, &parts[parts.len() - 1].span.to]);
        let length = |[from, to]: &[&Surd; 2]| to.approximate() - from.approximate();
        ends.max_by(|a, b| length(a).total_cmp(&length(b)))
    }

    fn push(&mut self, span: Span, cost: [Rational; 3]) {
        let follows_gap = self
            .parts
            .last()
            .is_some_and(|last| last.span.to != span.from);
        // A quadratic's extremes are at its ends and its vertex.
        let [c0, c1, c2] = cost.each_ref().map(approximate);
        let from = span.from.approximate();
        let to = span.to.approximate();
        let vertex = (-c1 / (2.0 * c2)).max(from).min(to);
        let at = |start: f64| (c2 * start + c1) * start + c0;
        self.parts.push(Part {
            span,
            cost,
            rough_highest: at(from).max(at(vertex)).max(at(to)),
            rough_lowest: at(from).min(at(vertex)).min(at(to)),
            follows_gap,
            peak: OnceCell::new(),
        });
    }

    /// The parts that hold some start from `from` to `to`.
    fn meeting(&self, [from, to]: &[Surd; 2]) -> &[Part] {
        let ends_before =
            |part: &Part| part.span.to < *from || (part.span.to == *from && !part.span.to_closed);
        let has_begun =
            |part: &Part| part.span.from < *to || (part.span.from == *to && part.span.from_closed);
        let rest = &self.parts[self.parts.partition_point(ends_before)..];
        &rest[..rest.partition_point(has_begun)]
    }

    /// [`Profile::worst`] without the samples.
    fn worst_of_parts(&self, ends: &[Surd; 2]) -> Option<Peak> {
        let parts = self.meeting(ends);
        let first = parts.first()?;
        let last = parts.last()?;
        let is_covered = first.span.contains(&ends[0])
            && last.span.contains(&ends[1])
            && !parts[1..].iter().any(|part| part.follows_gap);
        if !is_covered {
            return None;
        }
        // Any part gives a bound, so floats may pick among those that lie wholly inside.
        let inside = parts.get(1..parts.len() - 1).unwrap_or_default();
        let highest_inside = inside
            .iter()
            .max_by(|a, b| a.rough_highest.total_cmp(&b.rough_highest));

        let highest_inside = highest_inside.map(|part| part.peak.get_or_init(|| part.worst(ends)));

        let mut worst = first.worst(ends);
        let at_last = (parts.len() > 1).then(|| last.worst(ends));
        for other in [at_last.as_ref(), highest_inside].into_iter().flatten() {
            if other.value > worst.value {
                worst = other.clone();
            }
        }
        Some(worst)
    }
}

impl Part {
    /// The closure of its span between two starts.
    fn within(&self, [from, to]: &[Surd; 2]) -> Span {
        Span::closed(
            from.max(&self.span.from).clone(),
            to.min(&self.span.to).clone(),
        )
    }

    fn worst(&self, ends: &[Surd; 2]) -> Peak {
        Peak::over(&self.within(ends), &self.cost)
    }

    fn least(&self, ends: &[Surd; 2]) -> Surd {
        let negated = self.cost.each_ref().map(|coefficient| -coefficient);
        let lowest_place = Peak::over(&self.within(ends), &negated).place;
        lowest_place.apply(&self.cost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{arc, surd, whole};

    fn worst(profile: &Profile, from: i32, to: i32) -> Option<Surd> {
        Some(profile.worst([&whole(from), &whole(to)])?.value)
    }

    #[test]
    fn a_gap_rules_out_the_intervals_across_it_but_not_those_near_it() {
        let profile = Profile::of_arcs(&[arc(0, 4, [0, 1, 0]), arc(6, 7, [1, 0, 0])]);
        assert_eq!(worst(&profile, 1, 3), Some(surd("3")));
        assert_eq!(worst(&profile, 3, 6), None);
        assert_eq!(profile.best([&whole(3), &whole(6)]), Some(surd("1")));
        assert_eq!(profile.longest_stretch(), Some([&surd("0"), &surd("4")]));
    }

    #[test]
    fn a_sample_counts_for_the_intervals_that_hold_its_start() {
        let mut profile = Profile::of_arcs(&[arc(0, 4, [1, 0, 0])]);
        profile.add_sample(whole(1), &[arc(1, 1, [5, 0, 0])]);
        profile.add_sample(whole(4), &[]);
        assert_eq!(worst(&profile, 0, 2), Some(surd("5")));
        assert_eq!(worst(&profile, 2, 3), Some(surd("1")));
        assert_eq!(worst(&profile, 2, 4), None);
    }
}
