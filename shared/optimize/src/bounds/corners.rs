//! A lower bound on the value of every cell in a box, and which way to halve the box.
//!
//! The least cost `h(v; z)` never falls as the outer point `z` moves away from the box's loosest
//! corner. Every cell lets the adversary make the moves that the tightest corner does. So the
//! supremum of `h` at the loosest corner, over the tightest corner's moves, is a bound: for a pump,
//! that of `h(v0; L1, U2)` over `v0` in `[L2, U1]`.
//!
//! If those ends are the wrong way round, each cell still has some move between them, and the
//! infimum there is a bound instead. Both close in on a cell's value as the box shrinks around it.

use std::cmp::{max_by, min_by};

use pumpsynth_qe::{Rational, approximate};

use crate::algebra::{Corners, Surd, compare, homogeneous};
use crate::cell::{ContenderFinder, Landscape, Sweep};
use crate::problem::Monotonicity;

/// What is known of the values in a box, from the weakest claim to the strongest.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LowerBound {
    Unknown,
    AtLeast(Surd),
    NothingStable,
}

/// A box in a branch and bound. Boxes are ordered by their bound, and then by the tie rule.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BoundedBox<T> {
    pub(crate) bound: LowerBound,
    pub(crate) corners: Corners<T>,
    /// The positions of the pieces that may be cheapest in it.
    pub(crate) contenders: Vec<usize>,
}

impl<T> BoundedBox<T> {
    /// Of several ways to halve it, the first that leaves at most one half open, or else the first
    /// of those whose bounds rise most. Floats only choose here; any choice is correct.
    ///
    /// The value is often constant along one axis. Halving that way doubles the boxes and raises no
    /// bound, so every axis is tried.
    pub(crate) fn best_halving(
        &self,
        halvings: impl Iterator<Item = Vec<BoundedBox<T>>>,
        is_open: impl Fn(&BoundedBox<T>) -> bool,
    ) -> Vec<BoundedBox<T>> {
        let rise = |half: &BoundedBox<T>| match (&self.bound, &half.bound) {
            (LowerBound::AtLeast(before), LowerBound::AtLeast(after)) => {
                after.approximate() - before.approximate()
            }
            _ => 0.0,
        };
        let mut best = Vec::new();
        let mut best_gain = None;
        for halves in halvings {
            if halves.iter().filter(|half| is_open(half)).count() < 2 {
                return halves;
            }
            let gain: f64 = halves.iter().map(rise).sum();
            if best_gain.is_none_or(|best_gain| gain > best_gain) {
                best = halves;
                best_gain = Some(gain);
            }
        }
        best
    }
}

/// Bounds boxes one after another, reusing its buffers.
pub(crate) struct BoxBounder<'a> {
    landscape: &'a Landscape,
    monotonicity: &'a Monotonicity,
    finder: ContenderFinder<'a>,
    sweep: Sweep<'a>,
}

impl<'a> BoxBounder<'a> {
    /// `None` if the problem is not monotone.
    pub(crate) fn new(landscape: &'a Landscape) -> Option<BoxBounder<'a>> {
        Some(BoxBounder {
            landscape,
            monotonicity: landscape.monotonicity.as_ref()?,
            finder: ContenderFinder::new(landscape),
            sweep: Sweep::new(landscape),
        })
    }

    /// The lower bound of a box, and its contenders `among` some pieces.
    pub(crate) fn bound(
        &mut self,
        among: &[usize],
        low: &[Rational],
        high: &[Rational],
    ) -> (LowerBound, Vec<usize>) {
        let sides = low
            .iter()
            .map(approximate)
            .zip(high.iter().map(approximate));
        let contenders = self.finder.find(among, sides);
        (self.bound_by_corners(&contenders, low, high), contenders)
    }

    fn bound_by_corners(
        &mut self,
        contenders: &[usize],
        low: &[Rational],
        high: &[Rational],
    ) -> LowerBound {
        let loosest = homogeneous(&self.monotonicity.loosest(low, high));
        let tightest = homogeneous(&self.monotonicity.tightest(low, high));
        // Pieces mean nothing outside the domain.
        let Some((least_move, greatest_move)) = self.landscape.range_at(&loosest) else {
            return LowerBound::Unknown;
        };
        let domain = &self.landscape.domain.region;
        let Some((from, to)) = domain.lower_end(&tightest).zip(domain.upper_end(&tightest)) else {
            return LowerBound::Unknown;
        };
        let bound = if compare(&from, &to).is_le() {
            self.sweep.supremum(contenders, &loosest, &from, to)
        } else {
            let first = max_by(to, least_move, compare);
            let last = min_by(from, greatest_move, compare);
            self.sweep.infimum(contenders, &loosest, &first, &last)
        };
        bound.map_or(LowerBound::NothingStable, LowerBound::AtLeast)
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::{Budget, Formula, Share};

    use super::*;
    use crate::algebra::Quadratic;
    use crate::problem::{AdversaryRange, Case, Problem};
    use crate::testing::{polyhedron, surd, variables, whole};

    #[test]
    fn the_bound_is_the_worst_shared_start_or_else_the_best_start_between() {
        // Each start in [L, U] costs itself, so a cell's value is U.
        let [low, high, start] = variables();
        let domain = polyhedron([low.at_most(&start), start.at_most(&high)]);
        let case = Case {
            feasible: Formula::all([]),
            cost: Quadratic::from(&start),
        };
        let problem = Problem::new(2, 0, domain, AdversaryRange::Domain, vec![case]).unwrap();
        let pieces = problem.pieces(Share::WHOLE, &Budget::unlimited()).unwrap();
        let landscape = Landscape::new(&problem, pieces);
        let mut bounder = BoxBounder::new(&landscape).unwrap();
        let mut bound = |low: [i32; 2], high: [i32; 2]| {
            let all = landscape.all_pieces();
            bounder.bound(&all, &low.map(whole), &high.map(whole)).0
        };
        // L in [1, 2] and U in [5, 6] share the starts [2, 5].
        assert_eq!(bound([1, 5], [2, 6]), LowerBound::AtLeast(surd("5")));
        // L in [1, 4] and U in [3, 6] share none, but each cell has one in [3, 4].
        assert_eq!(bound([1, 3], [4, 6]), LowerBound::AtLeast(surd("3")));
    }
}
