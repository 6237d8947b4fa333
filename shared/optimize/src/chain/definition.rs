//! What a chain is, and the checks on one.

use num_traits::{Signed, Zero};
use pumpsynth_qe::{Int, Rational};

use crate::algebra::{Ends, Knot, Law};
use crate::problem::Problem;

/// The most runs in a cycle.
const MAX_RUNS: usize = 128;

/// One cycle of an on/off supply. The outer variables are L and U, and the adversary picks the
/// stock's `start` between them. The runs must keep the stock within both [sides](Side), and bring
/// it back between L and U.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Chain {
    /// The length of the cycle.
    pub period: Rational,
    /// The most runs.
    pub runs: usize,
    /// The shortest run.
    pub min_on: Rational,
    /// The shortest rest, which also comes before the first run.
    pub min_off: Rational,
    /// The time by which the last run must end.
    pub latest: Rational,
    /// Each run counts as this much shorter on the lower side, and longer on the upper.
    pub slip: Rational,
    /// The least L and the greatest U.
    pub range: Ends,
    /// The lower side and the upper.
    pub sides: [Side; 2],
    /// A cost over the period. A run costs this at its end less this at its start.
    pub price: Vec<Knot>,
    /// Running at time `t` also costs `holding * (period - t)` for each unit of time.
    pub holding: Rational,
    /// The cost of each run.
    pub charge: Rational,
    /// The coefficients of 1 and of the start in the rest of the cost.
    pub start_cost: Law,
    /// The same problem with its polyhedra listed, if it is small. Where the sides' rates differ,
    /// passes only bound a cell, and this settles it.
    pub enumerated: Option<Problem>,
    /// Whether that is so slow that it is kept for the cells which passes cannot settle.
    pub is_enumeration_slow: bool,
}

/// One side's limit on the *supply*: the start plus `rate` times the time run so far.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Side {
    /// The rate of supply that this side assumes.
    pub rate: Rational,
    /// The least supply at which a run may start at each time, or the most at
    /// which one may end. It neither falls nor rises faster than `rate`.
    pub limit: Vec<Knot>,
    /// The least supply at the end of the cycle, or the greatest start.
    pub extreme: Rational,
    /// At the end the supply must be at least L plus this, or at most U plus this.
    pub drawn: Rational,
}

/// Why some chains cannot be solved.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChainError {
    /// There are none, or their ranges differ.
    #[error("there must be at least one chain, and all must have the same range")]
    Mismatched,
    /// A number is out of its range.
    #[error("a chain's times, rates, runs or costs are out of range")]
    Number,
    /// A curve is not as its field describes.
    #[error("a chain's curve is out of order, too short or too steep")]
    Curve,
}

impl Chain {
    /// Whether its fields are as they are described.
    pub(super) fn check(&self) -> Result<(), ChainError> {
        if !self.has_valid_numbers() {
            return Err(ChainError::Number);
        }
        if !self.has_valid_curves() {
            return Err(ChainError::Curve);
        }
        Ok(())
    }

    /// Whether the sides' rates differ. Passes then only bound the cost, even with exact curves.
    pub(super) fn rates_differ(&self) -> bool {
        self.sides[0].rate != self.sides[1].rate
    }

    /// The enumeration, if it settles every cell that comes to the finest resolution.
    pub(super) fn quick_enumeration(&self) -> Option<&Problem> {
        self.enumerated
            .as_ref()
            .filter(|_| !self.is_enumeration_slow)
    }

    /// How much more a unit of start is worth on the lower side than on the upper, in time run.
    pub(super) fn skew(&self) -> Rational {
        self.sides[0].rate.recip() - self.sides[1].rate.recip()
    }

    /// The coefficients of 1, t and t² in the holding cost of running from time 0 to t.
    pub(super) fn holding_cost(&self) -> [Rational; 3] {
        [
            Rational::zero(),
            &self.holding * &self.period,
            -&self.holding / Int::from(2),
        ]
    }

    /// No narrower interval is stable: the start L must supply what is drawn, and still end below
    /// U.
    pub(super) fn least_width(&self) -> Rational {
        let [lower, upper] = &self.sides;
        let least_time = (&lower.drawn / &lower.rate).max(Rational::zero());
        let spread = &lower.drawn - &upper.drawn + (&upper.rate - &lower.rate) * least_time;
        spread.max(Rational::zero())
    }

    fn has_valid_numbers(&self) -> bool {
        let [lower, upper] = &self.sides;
        let amounts = [
            &self.min_on,
            &self.min_off,
            &self.slip,
            &self.holding,
            &self.charge,
        ];
        let is_enumeration = |problem: &Problem| problem.outer() == 2 && problem.chains().is_none();
        self.period.is_positive()
            && self.runs <= MAX_RUNS
            && self.latest <= self.period
            && lower.rate.is_positive()
            && lower.rate <= upper.rate
            && !amounts.into_iter().any(Signed::is_negative)
            && self.enumerated.as_ref().is_none_or(is_enumeration)
    }

    fn has_valid_curves(&self) -> bool {
        let is_valid = |side: &Side| covers(&side.limit, &self.latest) && side.keeps_to_its_rate();
        let [[first_time, _], .., [last_time, _]] = &self.price[..] else {
            return false;
        };
        covers(&self.price, &self.period)
            && first_time.is_zero()
            && *last_time == self.period
            && self.sides.iter().all(is_valid)
    }
}

impl Side {
    /// Whether its limit neither falls nor rises faster than its rate.
    fn keeps_to_its_rate(&self) -> bool {
        self.limit
            .array_windows()
            .all(|[[from, before], [to, after]]| {
                let rise = after - before;
                !rise.is_negative() && rise <= &self.rate * (to - from)
            })
    }
}

/// Whether a curve's points are in order of time, and cover the times from 0 to `end`.
fn covers(curve: &[Knot], end: &Rational) -> bool {
    let [[first_time, _], .., [last_time, _]] = curve else {
        return false;
    };
    let is_in_order = curve.is_sorted_by(|[earlier, _], [later, _]| earlier < later);
    is_in_order && !first_time.is_positive() && last_time >= end
}
