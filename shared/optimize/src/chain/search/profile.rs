//! What one pass proves about all narrower targets.

use pumpsynth_qe::Rational;

use crate::envelope::{self, Arc};
use crate::{Policy, Span, Surd};

/// A lower bound on the least cost, as a function of the start. A start that it leaves out has no
/// schedule.
#[derive(Debug, Default)]
pub(super) struct Profile {
    /// In order, without overlap.
    parts: Vec<Part>,
    /// Sharper bounds for single starts, or `None` for one that has no schedule.
    pub(super) samples: Vec<(Rational, Option<Surd>)>,
}

#[derive(Debug)]
struct Part {
    span: Span,
    cost: [Rational; 3],
    /// About the highest and the lowest cost. They only choose the parts to look at.
    rough: [f64; 2],
    /// Whether some start between the part before and this one is left out.
    follows_gap: bool,
}

/// A bound, and the start that it comes from.
pub(super) struct Worst {
    pub(super) value: Surd,
    pub(super) start: Surd,
}

impl Profile {
    pub(super) fn of_arcs(arcs: &[Arc]) -> Profile {
        Profile::new(
            envelope::lower_envelope(arcs)
                .into_iter()
                .map(|(span, arc)| (span, arcs[arc].cost.clone())),
        )
    }

    pub(super) fn of_policy(policy: &Policy) -> Profile {
        Profile::new(
            policy
                .rules
                .iter()
                .map(|rule| (rule.span.clone(), rule.cost.clone())),
        )
    }

    fn new(costs: impl Iterator<Item = (Span, [Rational; 3])>) -> Profile {
        let mut parts: Vec<Part> = Vec::new();
        for (span, cost) in costs {
            let follows_gap = parts.last().is_some_and(|last| last.span.to != span.from);
            let [c0, c1, c2] = cost.each_ref().map(pumpsynth_qe::approximate);
            let [from, to] = [&span.from, &span.to].map(Surd::approximate);
            let turn = (-c1 / (2.0 * c2)).max(from).min(to);
            let costs = [from, turn, to].map(|start| (c2 * start + c1) * start + c0);
            let rough = [f64::max, f64::min].map(|choose| costs.into_iter().fold(costs[0], choose));
            parts.push(Part {
                span,
                cost,
                rough,
                follows_gap,
            });
        }
        Profile {
            parts,
            samples: vec![],
        }
    }

    /// The parts that hold some start from `from` to `to`.
    fn meeting(&self, from: &Surd, to: &Surd) -> &[Part] {
        let is_before =
            |part: &Part| part.span.to < *from || (part.span.to == *from && !part.span.to_closed);
        let is_reached =
            |part: &Part| part.span.from < *to || (part.span.from == *to && part.span.from_closed);
        let rest = &self.parts[self.parts.partition_point(is_before)..];
        &rest[..rest.partition_point(is_reached)]
    }

    /// A bound on every interval that holds both starts. `None` if none of them is stable.
    pub(super) fn worst(&self, [from, to]: [&Rational; 2]) -> Option<Worst> {
        let ends = [from, to].map(|end| Surd::from(end.clone()));
        let parts = self.meeting(&ends[0], &ends[1]);
        let (first, last) = parts.first().zip(parts.last())?;
        if !first.span.contains(&ends[0])
            || !last.span.contains(&ends[1])
            || parts[1..].iter().any(|part| part.follows_gap)
        {
            return None;
        }
        // Any part gives a bound, so floats may pick among those that lie wholly inside.
        let inside = parts.iter().skip(1).take(parts.len().saturating_sub(2));
        let highest = inside.max_by(|a, b| a.rough[0].total_cmp(&b.rough[0]));
        let peaks = [first, last]
            .into_iter()
            .chain(highest)
            .map(|part| part.within(&ends).peak(&part.cost));
        let peak = peaks.reduce(|kept, next| if next.value > kept.value { next } else { kept })?;
        let mut worst = Worst {
            value: peak.value,
            start: peak.place,
        };
        for (start, bound) in self
            .samples
            .iter()
            .filter(|(start, _)| from <= start && start <= to)
        {
            let value = bound.clone()?;
            if value > worst.value {
                worst = Worst {
                    value,
                    start: start.clone().into(),
                };
            }
        }
        Some(worst)
    }

    /// A bound on every interval that holds some start from `from` to `to`. `None` if none is stable.
    pub(super) fn best(&self, [from, to]: [&Rational; 2]) -> Option<Surd> {
        let ends = [from, to].map(|end| Surd::from(end.clone()));
        let mut parts: Vec<&Part> = self.meeting(&ends[0], &ends[1]).iter().collect();
        // With the lowest first, the comparisons that follow are mostly clear.
        parts.sort_by(|a, b| a.rough[1].total_cmp(&b.rough[1]));
        parts.into_iter().map(|part| part.least(&ends)).min()
    }

    /// The longest stretch of starts that all have a schedule.
    pub(super) fn longest_stretch(&self) -> Option<[&Surd; 2]> {
        let stretches = self.parts.chunk_by(|_, next| !next.follows_gap);
        let ends = stretches.map(|parts| [&parts[0].span.from, &parts[parts.len() - 1].span.to]);
        let length = |[from, to]: &[&Surd; 2]| to.approximate() - from.approximate();
        ends.max_by(|a, b| length(a).total_cmp(&length(b)))
    }
}

impl Part {
    fn within(&self, [from, to]: &[Surd; 2]) -> Span {
        let from = from.max(&self.span.from).clone();
        let to = to.min(&self.span.to).clone();
        Span {
            from,
            to,
            from_closed: true,
            to_closed: true,
        }
    }

    fn least(&self, ends: &[Surd; 2]) -> Surd {
        let negated = self
            .within(ends)
            .peak(&self.cost.each_ref().map(|coefficient| -coefficient));
        negated.place.apply(&self.cost)
    }
}
