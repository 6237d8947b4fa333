//! A lower bound on the value of all real outer points, on or off any grid.
//!
//! The box around the stable set is halved again and again, always where the bound is lowest. The
//! boxes cover the stable set at every moment, so the lowest of their bounds is always proven.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_traits::Signed;
use pumpsynth_qe::{Budget, Constraint, Int, Polyhedron, Rational, Stopped};

use super::corners::{BoundedBox, BoxBounder, LowerBound};
use crate::algebra::{Corners, Surd, bounding_box};
use crate::cell::Landscape;

/// Bounds the memory. With more boxes than this, the bound so far is returned.
const MAX_BOXES: usize = 200_000;
/// The most decimals that a bound is written with.
const MAX_PLACES: usize = 120;

impl Landscape {
    /// A number that the value of no point of the stable set is below. It stops rising once it is
    /// within `gap` of `best`, the value of some point, or once the boxes are as small as
    /// `least_width`. `None` if no bound was found, as for a problem that is not monotone.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn lower_bound(
        &self,
        stable_set: &[Polyhedron],
        best: &Surd,
        gap: &Rational,
        least_width: &Rational,
        budget: &Budget,
    ) -> Result<Option<Rational>, Stopped> {
        let Some(bounder) = BoxBounder::new(self) else {
            return Ok(None);
        };
        let Some(corners) = bounding_box(stable_set, self.outer) else {
            return Ok(None);
        };
        let mut bisection = Bisection {
            bounder,
            stable_set,
            least_width,
            enough: LowerBound::AtLeast(best.plus(&-gap)),
        };
        let Corners { low, high } = &corners;
        let (bound, contenders) = bisection.bounder.bound(&self.all_pieces(), low, high);
        let whole = BoundedBox {
            bound,
            corners,
            contenders,
        };
        match bisection.lowest_bound(whole, best, budget)? {
            LowerBound::AtLeast(bound) => Ok(Some(readable_below(&bound, best, gap))),
            LowerBound::Unknown | LowerBound::NothingStable => Ok(None),
        }
    }
}

/// Halves boxes of real points.
struct Bisection<'a> {
    bounder: BoxBounder<'a>,
    stable_set: &'a [Polyhedron],
    /// No side that is this short is halved.
    least_width: &'a Rational,
    /// Nor is a box that has this bound.
    enough: LowerBound,
}

impl Bisection<'_> {
    /// The lowest bound of the parts of a box, or `best` if that is lower.
    fn lowest_bound(
        &mut self,
        whole: BoundedBox<Rational>,
        best: &Surd,
        budget: &Budget,
    ) -> Result<LowerBound, Stopped> {
        // The lowest bound of the boxes that need no more halving.
        let mut settled = LowerBound::AtLeast(best.clone());
        let mut open = BinaryHeap::from([Reverse(whole)]);
        while let Some(Reverse(lowest)) = open.pop() {
            budget.spend()?;
            let axes = lowest.corners.axes_to_halve(self.least_width);
            if axes.is_empty() || open.len() > MAX_BOXES {
                return Ok(settled.min(lowest.bound));
            }
            for half in self.halve(&lowest, axes) {
                if half.bound < self.enough {
                    open.push(Reverse(half));
                } else {
                    settled = settled.min(half.bound);
                }
            }
        }
        Ok(settled)
    }

    /// The halves that may meet the stable set, along the best of some axes.
    fn halve(
        &mut self,
        parent: &BoundedBox<Rational>,
        axes: Vec<usize>,
    ) -> Vec<BoundedBox<Rational>> {
        let halves_along = |axis: usize| {
            let Corners { low, high } = &parent.corners;
            let middle = (&low[axis] + &high[axis]) / Int::from(2);
            let mut halves = Vec::new();
            for corners in parent.corners.halves(axis, middle.clone(), middle) {
                if !may_meet(self.stable_set, &corners) {
                    continue;
                }
                let (bound, contenders) =
                    self.bounder
                        .bound(&parent.contenders, &corners.low, &corners.high);
                halves.push(BoundedBox {
                    bound: bound.max(parent.bound.clone()),
                    corners,
                    contenders,
                });
            }
            halves
        };
        let halvings = axes.into_iter().map(halves_along);
        parent.best_halving(halvings, |half| half.bound < self.enough)
    }
}

/// False only if a box misses every one of some polyhedra.
fn may_meet(parts: &[Polyhedron], corners: &Corners<Rational>) -> bool {
    let holds_at_some_corner = |constraint: &Constraint| {
        let best_end = |axis: usize| {
            let is_rising = constraint.row().entry(axis + 1).is_positive();
            let corner = if is_rising {
                &corners.high
            } else {
                &corners.low
            };
            corner[axis].clone()
        };
        let best_corner: Vec<Rational> = (0..corners.low.len()).map(best_end).collect();
        constraint.holds_at(&best_corner)
    };
    parts
        .iter()
        .any(|part| part.constraints().iter().all(holds_at_some_corner))
}

/// The halvings leave long fractions. This is the shortest decimal that gives away at most a
/// thousandth of the gap, and is within the gap of `best` if the bound is.
fn readable_below(bound: &Surd, best: &Surd, gap: &Rational) -> Rational {
    if bound == best
        && let Some(exact) = bound.as_rational()
    {
        return exact.clone();
    }
    let enough = best.plus(&-gap);
    let allowance = gap / Int::from(1000);
    let is_close = |decimal: &Rational| {
        let is_enough = Surd::from(decimal.clone()) >= enough;
        Surd::from(decimal + &allowance) >= *bound && is_enough == (*bound >= enough)
    };
    (0..MAX_PLACES)
        .map(|places| bound.decimal_below(places))
        .find(is_close)
        .unwrap_or_else(|| bound.lower_approximation(MAX_PLACES))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fraction, surd, whole};

    #[test]
    fn a_bound_is_rounded_down_but_not_out_of_the_gap() {
        let readable = |best| readable_below(&surd("1/3"), &surd(best), &whole(1));
        assert_eq!(readable("1"), fraction(333, 1000));
        assert_eq!(readable("13333/10000"), fraction(3333, 10000));
        assert_eq!(readable("1/3"), fraction(1, 3));
    }
}
