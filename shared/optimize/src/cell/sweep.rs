//! The value of one cell: the supremum of the least cost, without building the envelope.
//!
//! A cursor goes down the adversary's range, and the highest least cost so far is kept. Each move
//! is the first of these that is possible:
//!
//! 1. **Skip.** Some arc below the cursor stays under that highest cost. Nothing there can matter,
//!    so jump to its lower end.
//! 2. **Follow** the cheapest arc below the cursor to its lower end. Its cost at the cursor is a
//!    limit of the least cost, and so counts for the supremum. Only if it rises higher on the way
//!    is the exact envelope built, over that arc's interval.
//! 3. **Cross a gap**, since no arc continues. If every move needs an answer, the cell is unstable.
//!
//! The cursor and the supremum are exact. Floats only rule arcs in or out by proven bounds, and
//! while numbers fit machine words the sweep allocates nothing.

use pumpsynth_qe::{Int, Rational};

use super::arcs::{CellArcs, Cursor, EstimatedArc};
use super::landscape::Landscape;
use crate::algebra::{Quadratic, Surd, compare, homogeneous};
use crate::envelope::Peak;
use crate::problem::{AdversaryRange, Span};

/// The value of one outer point, or `None` if it is not stable.
pub(crate) fn value_at(landscape: &Landscape, point: &[Rational]) -> Option<Surd> {
    Sweep::new(landscape).value(&landscape.all_pieces(), &homogeneous(point))
}

/// Evaluates outer points one after another, reusing its buffers.
///
/// Each method takes the point as `z[1..] / z[0]`, and `contenders` that must hold the position of
/// every piece that can be cheapest there.
pub(crate) struct Sweep<'a> {
    arcs: CellArcs<'a>,
    cursor: Cursor,
    highest: Highest,
}

/// The supremum of the least cost above the cursor.
struct Highest {
    /// `None` until an arc has been met.
    exact: Option<Surd>,
    /// A proven lower bound on it, for the float filter.
    lower_bound: f64,
}

impl Highest {
    const NONE: Highest = Highest {
        exact: None,
        lower_bound: f64::NEG_INFINITY,
    };

    fn raise_to(&mut self, value: Option<Surd>) {
        self.exact = self.exact.take().max(value);
    }
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(landscape: &'a Landscape) -> Sweep<'a> {
        Sweep {
            arcs: CellArcs::new(landscape),
            cursor: Cursor::default(),
            highest: Highest::NONE,
        }
    }

    /// The value of an outer point, or `None` if it is not stable.
    pub(crate) fn value(&mut self, contenders: &[usize], z: &[Int]) -> Option<Surd> {
        let (from, to) = self.arcs.landscape.range_at(z)?;
        self.supremum(contenders, z, &from, to)
    }

    /// The supremum of the least cost while the adversary goes from `from` to `to`, or `None` if
    /// some value that must be covered is not.
    pub(crate) fn supremum(
        &mut self,
        contenders: &[usize],
        z: &[Int],
        from: &Rational,
        to: Rational,
    ) -> Option<Surd> {
        self.arcs.load(contenders, z, from, &to);
        self.highest = Highest::NONE;
        self.move_to(to);
        // Each turn of this loop covers one unbroken stretch of arcs.
        loop {
            let has_moved = self.descend_to_gap(from);
            let is_at_gap = self.is_above(from);
            if is_at_gap && self.arcs.landscape.adversary_range == AdversaryRange::Domain {
                return None;
            }
            // An arc that led here accounts for this point. Otherwise it may be a stretch alone.
            if !has_moved {
                let cursor = &self.cursor;
                let cost = self.arcs.exact_supremum(&cursor.exact, cursor, None);
                self.highest.raise_to(cost);
            }
            if !is_at_gap {
                break;
            }
            match self.arcs.next_upper_end(from, &self.cursor) {
                Some(end) => self.move_to(end),
                None => break,
            }
        }
        self.highest.exact.take().map(Surd::reduced)
    }

    /// The least cost of any piece while the adversary goes from `from` to `to`.
    pub(crate) fn infimum(
        &mut self,
        contenders: &[usize],
        z: &[Int],
        from: &Rational,
        to: &Rational,
    ) -> Option<Surd> {
        self.arcs.load(contenders, z, from, to);
        self.arcs.least_cost(from, to).map(Surd::from)
    }

    fn move_to(&mut self, value: Rational) {
        self.arcs.place(&mut self.cursor, value);
    }

    fn is_above(&self, from: &Rational) -> bool {
        compare(from, &self.cursor.exact).is_lt()
    }

    /// Moves down from arc to arc until none continues, or until `from`. Tells whether it moved.
    fn descend_to_gap(&mut self, from: &Rational) -> bool {
        let mut has_moved = false;
        while self.is_above(from)
            && let Some(end) = self.skip(from).or_else(|| self.follow_cheapest(from))
        {
            self.move_to(end);
            has_moved = true;
        }
        has_moved
    }

    /// The lower end of the longest arc that is proven to stay under the supremum so far.
    fn skip(&self, from: &Rational) -> Option<Rational> {
        self.highest.exact.as_ref()?;
        let limit = self.highest.lower_bound;
        let longest = self.arcs.longest_under(limit, &self.cursor)?;
        Some(self.arcs.lower_end(longest, from))
    }

    /// Accounts for everything from the cursor down to the lower end of its cheapest arc, and
    /// returns that end. `None` if no arc continues.
    fn follow_cheapest(&mut self, from: &Rational) -> Option<Rational> {
        let (cost, cheapest) = self.arcs.cheapest_below(&self.cursor)?;
        let proven = cheapest.cost.lower_bound_at(self.cursor.float);
        self.highest.lower_bound = self.highest.lower_bound.max(proven);
        self.highest.raise_to(Some(cost.into()));

        let end = self.arcs.lower_end(&cheapest, from);
        if !self.stays_under(&cheapest, &end) {
            let cover = Some(&cheapest.cost);
            let supremum = self.arcs.exact_supremum(&end, &self.cursor, cover);
            self.highest.raise_to(supremum);
        }
        Some(end)
    }

    /// Whether an arc that is no higher than the supremum at the cursor stays so down to `end`. The
    /// quick tests come first.
    fn stays_under(&self, arc: &EstimatedArc<'_>, end: &Rational) -> bool {
        let cost = &arc.piece.cost;
        let adversary = self.cursor.z.len() - 1;
        let curvature = cost.entry(adversary, adversary).sign();
        // A concave cost that is no higher just below the cursor falls all the way.
        if curvature.is_le() && last_slope(cost, &self.cursor.z).sign().is_ge() {
            return true;
        }
        // A convex cost is highest at one of its ends.
        if curvature.is_ge()
            && self
                .arcs
                .is_proven_under(arc, end, self.highest.lower_bound)
        {
            return true;
        }
        let span = Span::closed(end.reduced().into(), self.cursor.exact.reduced().into());
        let peak = Peak::over(&span, &cost.along(&self.arcs.point()));
        Some(peak.value) <= self.highest.exact
    }
}

/// A positive multiple of a cost's derivative by the last coordinate of a homogeneous point.
fn last_slope(cost: &Quadratic, z: &[Int]) -> Int {
    let last = z.len() - 1;
    let terms = z.iter().enumerate().map(|(j, x)| cost.entry(last, j) * x);
    terms.fold(Int::ZERO, |sum, term| sum + term)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kkt::Piece;
    use crate::problem::Problem;
    use crate::testing::{between, polyhedron, square, surd, variables, whole};

    /// Its two ends, and the coefficients of 1, v and v² in its cost.
    type TestArc = (i32, i32, [i32; 3]);

    /// No outer variable, and an adversary from 0 to 10.
    fn landscape(range: AdversaryRange, arcs: &[TestArc]) -> Landscape {
        let [v] = variables();
        let piece = |&(from, to, [c0, c1, c2]): &TestArc| Piece {
            case: 0,
            region: polyhedron([between(from, &v, to)]),
            cost: square(&v) * &whole(c2) + &Quadratic::from(&(&v * &whole(c1) + &whole(c0))),
            optimiser: vec![],
        };
        let problem = Problem::new(0, 0, polyhedron([between(0, &v, 10)]), range, vec![]).unwrap();
        Landscape::new(&problem, arcs.iter().map(piece))
    }

    fn value(range: AdversaryRange, arcs: &[TestArc]) -> Option<Surd> {
        value_at(&landscape(range, arcs), &[])
    }

    #[test]
    fn a_dear_arc_does_not_count_where_a_cheap_one_covers_it() {
        let arcs = [(6, 10, [5, 0, 0]), (0, 6, [1, 0, 0]), (2, 4, [9, 0, 0])];
        assert_eq!(value(AdversaryRange::Domain, &arcs), Some(surd("5")));
    }

    #[test]
    fn the_limit_at_a_jump_counts_though_it_is_not_attained() {
        // The cost is v up to 7, and 0 from there.
        let arcs = [(0, 10, [0, 1, 0]), (7, 10, [0, 0, 0])];
        assert_eq!(value(AdversaryRange::Domain, &arcs), Some(surd("7")));
    }

    #[test]
    fn an_arc_that_rises_below_the_cursor_is_cut_off_by_the_envelope() {
        // 10 - v meets v² at (sqrt(41) - 1) / 2.
        let arcs = [(0, 10, [10, -1, 0]), (0, 10, [0, 0, 1])];
        let crossing = surd("21/2 + -1/2*sqrt(41)");
        assert_eq!(value(AdversaryRange::Domain, &arcs), Some(crossing));
    }

    #[test]
    fn a_dome_counts_at_its_top() {
        let arcs = [(0, 10, [0, 6, -1])];
        assert_eq!(value(AdversaryRange::Domain, &arcs), Some(surd("9")));
    }

    #[test]
    fn a_gap_is_crossed_only_if_the_adversary_must_stay_feasible() {
        let arcs = [(8, 10, [1, 0, 0]), (5, 5, [3, 0, 0]), (0, 2, [2, 0, 0])];
        assert_eq!(value(AdversaryRange::Domain, &arcs), None);
        assert_eq!(value(AdversaryRange::Feasible, &arcs), Some(surd("3")));
    }

    #[test]
    fn the_infimum_looks_only_between_its_limits() {
        let arcs = [(0, 10, [0, 1, 0]), (5, 6, [2, 0, 0]), (9, 10, [-5, 0, 0])];
        let landscape = landscape(AdversaryRange::Domain, &arcs);
        let mut sweep = Sweep::new(&landscape);
        let least = sweep.infimum(&[0, 1, 2], &homogeneous(&[]), &whole(3), &whole(8));
        assert_eq!(least, Some(surd("2")));
    }
}
