//! A piece's cost as a function of the adversary alone: its least value over a closed interval, and
//! its supremum over a span, whose ends may be open.

use num_traits::{Signed, Zero};
use pumpsynth_qe::{Int, Rational};

use crate::algebra::Surd;
use crate::problem::Span;

/// A quadratic over a closed interval, which may be one point.
#[derive(Debug, Clone)]
pub(crate) struct Arc {
    pub(crate) from: Rational,
    pub(crate) to: Rational,
    /// The coefficients of 1, v and v².
    pub(crate) cost: [Rational; 3],
}

impl Arc {
    pub(crate) fn is_point(&self) -> bool {
        self.from == self.to
    }

    /// Its least cost.
    pub(crate) fn least(&self) -> Rational {
        let [c0, c1, c2] = &self.cost;
        let at = |v: &Rational| (c2 * v + c1) * v + c0;
        if c2.is_positive() {
            let vertex = -c1 / (c2 + c2);
            at((&vertex).clamp(&self.from, &self.to))
        } else {
            at(&self.from).min(at(&self.to))
        }
    }
}

/// A supremum, and where it is reached or approached.
#[derive(Debug, Clone)]
pub(crate) struct Peak {
    pub(crate) value: Surd,
    pub(crate) attained: bool,
    pub(crate) place: Surd,
}

impl Peak {
    /// The supremum over a span of a polynomial, given as its coefficients of 1, v and v².
    pub(crate) fn over(span: &Span, cost: &[Rational; 3]) -> Peak {
        let at = |place: Surd| Peak {
            value: place.apply(cost),
            attained: span.contains(&place),
            place,
        };
        let mut peak = at(span.from.clone());
        if let Some(place) = highest_inside(span, cost) {
            peak = peak.higher(at(place));
        }
        peak.higher(at(span.to.clone()))
    }

    /// The greater value; of equal ones, one that is attained; failing that, the first.
    pub(super) fn higher(self, other: Peak) -> Peak {
        if (&other.value, other.attained) > (&self.value, self.attained) {
            other
        } else {
            self
        }
    }
}

/// A place in the span, besides its ends, where the cost is highest.
fn highest_inside(span: &Span, [_, c1, c2]: &[Rational; 3]) -> Option<Surd> {
    let place = if c2.is_negative() {
        -c1 / (c2 + c2)
    } else if c1.is_zero() && c2.is_zero() {
        // A constant cost is attained between two jumps. An irrational end is never a jump.
        (span.from.as_rational()? + span.to.as_rational()?) / Int::from(2)
    } else {
        return None;
    };
    let place = Surd::from(place);
    span.contains(&place).then_some(place)
}
