//! A plan as its result states it: exact ends, costs and a value, and the rules that it must keep.

use num_traits::{One, pow};
use pumpsynth_exact::{Int, Rational, Surd};

use super::controller::{Border, Controller, Law, Piece};
use crate::curve::Step;

/// An irrational end of a piece is enclosed to this many decimals.
const ENCLOSED_PLACES: usize = 40;
/// A start inside an open span is looked for to this many decimals.
const WITNESS_PLACES: usize = 200;

/// A controller, and what is claimed for it.
#[derive(Debug, Clone)]
pub struct Plan<'a> {
    /// L.
    pub low: &'a Rational,
    /// U.
    pub high: &'a Rational,
    /// For the readings from L to U.
    pub pieces: Vec<PlanPiece<'a>>,
    /// For others.
    pub recovery: Vec<PlanPiece<'a>>,
    /// The supremum of the cost of a cycle.
    pub value: &'a Surd,
    /// Whether some start costs exactly that.
    pub attained: bool,
    /// Where it is reached or approached.
    pub worst_start: &'a Surd,
}

/// What a plan does for some readings.
#[derive(Debug, Clone)]
pub struct PlanPiece<'a> {
    /// Those readings.
    pub span: Span,
    /// Its switches.
    pub law: Law,
    /// The coefficients of 1, v0 and v0² in the cost of the cycle.
    pub cost: &'a [Rational; 3],
}

/// The readings between two cuts.
#[derive(Debug, Clone)]
pub struct Span {
    /// The lower one.
    pub from: Cut,
    /// The upper one.
    pub to: Cut,
}

/// A place between real numbers: just before one, or just after it. Open and closed ends are both
/// cuts, so they compare alike.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cut {
    /// That number.
    pub number: Surd,
    /// Which of the two.
    pub is_after: bool,
}

/// What a model states beyond its [`crate::Plant`].
#[derive(Debug, Clone)]
pub struct Rules<'a> {
    /// The most runs in a cycle.
    pub activations: usize,
    /// The shortest run.
    pub min_on: &'a Rational,
    /// The shortest rest.
    pub min_off: &'a Rational,
    /// How errors of reading and timing are allowed for.
    pub margin: Margin<'a>,
    /// The cost of running the pump, in rows that cover the clock. With none it is free.
    pub running_cost: Vec<Step>,
    /// The cost of each run.
    pub start_cost: &'a Rational,
    /// The cost of each unit of the mean volume.
    pub volume_cost: &'a Rational,
    /// What messages call the sum of those.
    pub cost_name: &'a str,
}

/// How errors of reading and timing are allowed for.
#[derive(Debug, Clone, Copy)]
pub enum Margin<'a> {
    /// The start volume may be off by this much.
    Fixed(&'a Rational),
    /// It may be off by the reading's error, and by all that early and late switches can pump.
    Bound,
    /// It may be off by the reading's error, and each switch is early or late.
    WorstCase,
}

impl Plan<'_> {
    /// Its pieces, as [`crate::prove`] takes them.
    pub fn controller(&self) -> Controller {
        let enclosed = |PlanPiece { span, law, .. }: &PlanPiece<'_>| Piece {
            from: border(&span.from.number, !span.from.is_after),
            to: border(&span.to.number, span.to.is_after),
            law: law.clone(),
        };
        Controller {
            pieces: self.pieces.iter().map(enclosed).collect(),
            recovery: self.recovery.iter().map(enclosed).collect(),
            ..Controller::new(self.low.clone(), self.high.clone())
        }
    }
}

fn border(end: &Surd, is_closed: bool) -> Border {
    match end.as_rational() {
        Some(end) if is_closed => Border::Closed(end.clone()),
        Some(end) => Border::Open(end.clone()),
        None => {
            // The approximation and its rounding each lose at most one in the last place.
            let unit = pow(Int::from(10), ENCLOSED_PLACES);
            let below = (end.lower_approximation(ENCLOSED_PLACES) * &unit).floor();
            let above = &below + Rational::one() + Rational::one();
            Border::Between(below / &unit, above / unit)
        }
    }
}

impl Cut {
    /// Just after a number, or else just before it.
    pub fn new(number: Surd, is_after: bool) -> Cut {
        Cut { number, is_after }
    }
}

impl Span {
    pub(crate) fn ends(&self) -> [&Surd; 2] {
        [&self.from.number, &self.to.number]
    }

    pub(crate) fn contains(&self, start: &Surd) -> bool {
        let is_below = |cut: &Cut| {
            let order = cut.number.cmp(start);
            order.is_lt() || (order.is_eq() && !cut.is_after)
        };
        is_below(&self.from) && !is_below(&self.to)
    }

    /// A start in the span at which a continuous test fails, given that it fails at `end` of the span.
    ///
    /// An open end is not in the span, so ever nearer decimals on both sides of it are tried.
    pub(crate) fn witness(&self, end: &Surd, fails: impl Fn(&Surd) -> bool) -> Surd {
        let is_witness = |start: &Surd| self.contains(start) && fails(start);
        if is_witness(end) {
            return end.clone();
        }
        for places in 1..WITNESS_PLACES {
            let unit = Rational::new(Int::one(), pow(Int::from(10), places));
            let nearly_end = end.lower_approximation(places);
            let below = Surd::from(&nearly_end - &unit);
            let above = Surd::from(nearly_end + &unit + unit);
            if let Some(start) = [below, above].into_iter().find(is_witness) {
                return start;
            }
        }
        end.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_irrational_border_is_enclosed() {
        for text in ["1/3 + 2/7*sqrt(2)", "5/7 + -3*sqrt(11)"] {
            let end: Surd = text.parse().unwrap();
            let Border::Between(below, above) = border(&end, true) else {
                panic!("{text} is irrational")
            };
            assert!(Surd::from(below) < end && end < Surd::from(above));
        }
    }

    #[test]
    fn a_witness_is_a_closed_end_or_lies_near_an_open_one() {
        let number = |text: &str| text.parse::<Surd>().unwrap();
        let span = Span {
            from: Cut::new(number("1"), false),
            to: Cut::new(number("2"), false),
        };
        assert_eq!(span.witness(&span.from.number, |_| true), number("1"));
        let fails = |start: &Surd| *start > number("39/20");
        assert_eq!(span.witness(&span.to.number, fails), number("199/100"));
    }
}
