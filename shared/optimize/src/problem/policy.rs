//! The form of the answer at one outer point.

use std::cmp::Ordering;

use pumpsynth_qe::Rational;

use crate::algebra::Surd;

/// The answer at one outer point.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Verdict {
    /// The point has a value.
    Stable(Policy),
    /// It has none. If it is in the domain, this move of the adversary leaves nothing feasible.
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

/// The cheapest piece for every move of the adversary, at one outer point.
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

/// The cheapest piece over one span of the adversary's variable `v`.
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

/// An interval of the adversary's values.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Span {
    /// The lower end.
    pub from: Surd,
    /// The upper end.
    pub to: Surd,
    /// Whether the lower end belongs to it.
    pub from_closed: bool,
    /// Whether the upper end belongs to it.
    pub to_closed: bool,
}

impl Span {
    /// Whether a value lies inside.
    pub fn contains(&self, value: &Surd) -> bool {
        let within = |order: Ordering, closed: bool| order.is_lt() || (order.is_eq() && closed);
        within(self.from.cmp(value), self.from_closed)
            && within(value.cmp(&self.to), self.to_closed)
    }

    /// The interval with both its ends.
    pub(crate) fn closed(from: Surd, to: Surd) -> Span {
        Span {
            from,
            to,
            from_closed: true,
            to_closed: true,
        }
    }
}
