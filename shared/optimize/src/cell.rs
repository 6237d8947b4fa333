//! The whole answer at one outer point, derived from the problem alone.

use std::cmp::Reverse;

use num_traits::Zero;
use pumpsynth_qe::{Affine, Budget, Int, Rational, Stopped, Var};

use crate::envelope::{self, Arc};
use crate::{AdversaryRange, Landscape, Piece, Problem, Span, Surd};

/// The answer at one outer point.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Verdict {
    /// The point has a value.
    Stable(Policy),
    /// It has none. If it is in the domain, this move of the adversary has no reply.
    Unstable(Option<Rational>),
}

impl Verdict {
    /// The policy, if there is one.
    pub fn policy(self) -> Option<Policy> {
        match self {
            Verdict::Stable(policy) => Some(policy),
            Verdict::Unstable(_) => None,
        }
    }
}

/// The best reply to every move of the adversary, at one outer point.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Policy {
    /// The outer point.
    pub point: Vec<Rational>,
    /// The supremum of the least cost.
    pub value: Surd,
    /// Whether some move of the adversary costs exactly `value`.
    pub attained: bool,
    /// The move at which `value` is reached or approached.
    pub worst: Surd,
    /// In order, without overlap, and with neighbours of the same law merged.
    pub rules: Vec<PolicyPiece>,
}

/// The best reply over one span of the adversary's variable `v`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PolicyPiece {
    /// Where it applies.
    pub span: Span,
    /// The case that it satisfies.
    pub case: usize,
    /// For each inner variable, the coefficients of 1 and v.
    pub optimiser: Vec<[Rational; 2]>,
    /// The coefficients of 1, v and v² in its cost.
    pub cost: [Rational; 3],
}

/// A piece at one outer point.
pub(crate) struct Reply {
    pub(crate) case: usize,
    pub(crate) optimiser: Vec<[Rational; 2]>,
    pub(crate) arc: Arc,
}

impl Reply {
    pub(crate) fn new(case: usize, mut optimiser: Vec<[Rational; 2]>, mut arc: Arc) -> Reply {
        // On a single point a slope means nothing, and would only depend on where the piece came from.
        if arc.from == arc.to {
            optimiser
                .iter_mut()
                .for_each(|law| *law = [&law[0] + &law[1] * &arc.from, Rational::zero()]);
            arc.cost = [arc.least(), Rational::zero(), Rational::zero()];
        }
        Reply {
            case,
            optimiser,
            arc,
        }
    }
}

impl Problem {
    /// Solves one outer point, on or off any grid. For a problem along chains this is the verdict of
    /// the first, as by [`Chains::solve_cell`](crate::chain::Chains::solve_cell).
    ///
    /// # Panics
    /// If the point does not have one value for each outer variable.
    pub fn solve_cell(&self, point: &[Rational], budget: &Budget) -> Result<Verdict, Stopped> {
        assert_eq!(
            point.len(),
            self.outer(),
            "one value for each outer variable"
        );
        if let (Some(chains), [low, high]) = (self.chains(), point) {
            return Ok(chains
                .solve_cell(0, &[low.clone(), high.clone()], budget)?
                .0);
        }
        let Some((from, to)) = envelope::slice(self.domain(), point, None) else {
            return Ok(Verdict::Unstable(None));
        };
        let pieces = self.pieces_at(point, None, budget)?;
        let contenders = Landscape::new(self, pieces.clone()).contenders_at(point);
        let replies = contenders
            .into_iter()
            .filter_map(|index| reply(&pieces[index], point, &from, &to));
        Ok(verdict(
            replies.collect(),
            point,
            [&from, &to],
            self.coverage(),
        ))
    }
}

/// The cheapest of some replies to each move from `from` to `to`.
pub(crate) fn verdict(
    replies: Vec<Reply>,
    point: &[Rational],
    [from, to]: [&Rational; 2],
    coverage: AdversaryRange,
) -> Verdict {
    let replies = merged(replies);
    let arcs: Vec<Arc> = replies.iter().map(|reply| reply.arc.clone()).collect();
    let spans = envelope::lower_envelope(&arcs);

    let peak = match (
        envelope::supremum(&spans, &arcs),
        uncovered(&spans, from, to),
    ) {
        (Some(peak), gap) if gap.is_none() || coverage == AdversaryRange::Feasible => peak,
        (_, gap) => return Verdict::Unstable(gap),
    };
    let rule = |(span, index): (Span, usize)| {
        let Reply {
            case,
            optimiser,
            arc,
        } = &replies[index];
        PolicyPiece {
            span,
            case: *case,
            optimiser: optimiser.clone(),
            cost: arc.cost.clone(),
        }
    };
    let rules = spans.into_iter().map(rule).collect();
    Verdict::Stable(Policy {
        point: point.to_vec(),
        value: peak.value,
        attained: peak.attained,
        worst: peak.place,
        rules,
    })
}

/// A value between `from` and `to` that no span holds.
pub(crate) fn uncovered(
    spans: &[(Span, usize)],
    from: &Rational,
    to: &Rational,
) -> Option<Rational> {
    let is_missed = |end: &&Rational| {
        !spans
            .iter()
            .any(|(span, _)| span.contains(&(*end).clone().into()))
    };
    let in_gap = spans
        .windows(2)
        .filter(|pair| pair[0].0.to != pair[1].0.from)
        .find_map(|pair| {
            Some((pair[0].0.to.as_rational()? + pair[1].0.from.as_rational()?) / Int::from(2))
        });
    [from, to].into_iter().find(is_missed).cloned().or(in_gap)
}

fn reply(piece: &Piece, point: &[Rational], from: &Rational, to: &Rational) -> Option<Reply> {
    let (from, to) = envelope::slice(&piece.region, point, Some((from, to)))?;
    let law = |value: &Affine| [value.at(point), value.coefficient(Var(point.len()))];
    let optimiser = piece.optimiser.iter().map(law).collect();
    Some(Reply::new(
        piece.case,
        optimiser,
        Arc {
            from,
            to,
            cost: piece.cost.along(point),
        },
    ))
}

/// Joins replies of one law that touch, and orders them so that ties go to the earliest case and
/// then to the longest reply. The order does not depend on the order of the pieces.
fn merged(mut replies: Vec<Reply>) -> Vec<Reply> {
    replies.sort_by(|a, b| {
        (a.case, &a.optimiser, &a.arc.from).cmp(&(b.case, &b.optimiser, &b.arc.from))
    });
    replies.dedup_by(|next, kept| {
        let is_same_law = next.case == kept.case
            && next.optimiser == kept.optimiser
            && next.arc.cost == kept.arc.cost;
        let joins = is_same_law && next.arc.from <= kept.arc.to;
        if joins && next.arc.to > kept.arc.to {
            kept.arc.to = next.arc.to.clone();
        }
        joins
    });
    replies.sort_by_cached_key(|reply| (reply.case, Reverse(&reply.arc.to - &reply.arc.from)));
    replies
}
