//! A piece's cost as a function of the adversary alone.

use num_traits::Signed;
use pumpsynth_qe::Rational;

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
