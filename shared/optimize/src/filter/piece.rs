//! A piece with its coefficients in floats, from which its arc in a box is estimated.

use std::cmp::min_by;
use std::ops::RangeInclusive;

use num_traits::{One, Signed, Zero};
use pumpsynth_qe::{Int, Polyhedron, Rational, Var, approximate};

use super::estimate::{FloatBox, Parabola, SpanBounds};
use super::rows::{RegionRows, RowKind};
use crate::algebra::{Quadratic, compare};
use crate::envelope::Arc;

/// The sizes of coefficient for which the error bound holds, besides zero.
const USABLE_COEFFICIENTS: RangeInclusive<f64> = 1e-100..=1e100;

/// A piece's region and cost, kept both exactly and in floats. The floats answer first, for a whole
/// box at once, and the exact fields settle what they leave open.
#[derive(Debug)]
pub(crate) struct FilteredPiece {
    pub(crate) region: RegionRows,
    pub(crate) cost: Quadratic,
    floats: Floats,
}

/// A piece's coefficients, rounded.
#[derive(Debug)]
struct Floats {
    /// First each row, as coefficients of 1 and of the outer variables. A bound is solved for the
    /// adversary, and an outer row is scaled so that its largest slope is 1. Then the lower
    /// triangle of the cost, by rows. They share one allocation, because they are read together.
    values: Vec<f64>,
    /// The error bound's masses of degree 0 and 1: for each, the greatest of any row.
    row_mass: [f64; 2],
    /// The cost's masses of degree 0, 1 and 2.
    cost_mass: [f64; 3],
    /// Whether every coefficient is of a usable size.
    is_usable: bool,
}

impl FilteredPiece {
    /// The variables before the `adversary` are the outer ones.
    pub(crate) fn new(region: &Polyhedron, cost: Quadratic, adversary: Var) -> FilteredPiece {
        let region = RegionRows::new(region, adversary);
        FilteredPiece {
            floats: Floats::new(&region, &cost, adversary),
            region,
            cost,
        }
    }

    /// For a problem's domain: moves to the box with these sides, with the adversary's range there.
    pub(crate) fn frame(&self, float_box: &mut FloatBox, sides: impl Iterator<Item = (f64, f64)>) {
        float_box.set_sides(sides);
        if float_box.has_usable_magnitude() {
            let span = self.span_in(float_box);
            float_box.set_adversary(span.from, span.to);
        }
    }

    /// The part of its arc that lies between `from` and `to`, if any does. Its outer rows must hold
    /// at the outer `point`, which is `z[1..] / z[0]`.
    pub(crate) fn exact_arc(
        &self,
        z: &[Int],
        point: &[Rational],
        [from, to]: [&Rational; 2],
    ) -> Option<Arc> {
        let from = self.region.lower_end_from(z, from);
        let to = match self.region.upper_end(z) {
            Some(end) => min_by(to.clone(), end, compare),
            None => to.clone(),
        };
        compare(&from, &to).is_le().then(|| Arc {
            from: from.reduced(),
            to: to.reduced(),
            cost: self.cost.along(point),
        })
    }

    /// Where the piece may apply and where it must, within a usable box.
    #[inline]
    pub(crate) fn span_in(&self, float_box: &FloatBox) -> SpanBounds {
        // The adversary's own coefficient, which is 1, adds to the mass of degree 1.
        let [m0, m1] = self.floats.row_mass;
        let error = float_box.roundoff * (m0 + (m1 + 1.0) * float_box.magnitude);
        let mut span = SpanBounds {
            from: float_box.from,
            to: float_box.to,
            sure_from: f64::NEG_INFINITY,
            sure_to: f64::INFINITY,
            outer_rows_hold: true,
        };
        let rows = self.floats.values.chunks_exact(float_box.centre.len());
        for (position, row) in rows.take(self.region.all().len()).enumerate() {
            let (least, most) = range_over(float_box, row, error);
            match self.region.kind(position) {
                RowKind::Outer => {
                    span.outer_rows_hold &= least > 0.0;
                    if most < 0.0 {
                        span.to = f64::NEG_INFINITY;
                    }
                }
                RowKind::LowerBound => {
                    span.from = span.from.max(least);
                    span.sure_from = span.sure_from.max(most);
                }
                RowKind::UpperBound => {
                    span.to = span.to.min(most);
                    span.sure_to = span.sure_to.min(least);
                }
            }
            if span.is_empty() {
                break;
            }
        }
        span
    }

    /// The cost along the adversary at the centre of a usable box. Its error also covers the rest
    /// of the box, wherever the piece may apply.
    #[inline]
    pub(crate) fn cost_in(&self, float_box: &FloatBox, span: &SpanBounds) -> Parabola {
        let width = float_box.centre.len();
        let triangle = &self.floats.values[self.region.all().len() * width..];
        let cost = FloatCost::new(triangle, width);

        let [m0, m1, m2] = self.floats.cost_mass;
        let magnitude = float_box.magnitude;
        let mut error = float_box.roundoff * ((m2 * magnitude + m1) * magnitude + m0);
        if !float_box.is_point {
            // The changes that are added next are rounded too.
            error *= 4.0;
            for axis in (1..width).filter(|axis| float_box.radius[*axis] > 0.0) {
                error += cost.change_along(axis, float_box, span);
            }
        }
        Parabola {
            coefficients: cost.along_adversary(&float_box.centre),
            error,
        }
    }
}

impl Floats {
    fn new(region: &RegionRows, cost: &Quadratic, adversary: Var) -> Floats {
        let outer = adversary.0;
        let count = region.all().len() * (outer + 1) + (outer + 2) * (outer + 3) / 2;
        let mut floats = Floats {
            values: Vec::with_capacity(count),
            row_mass: [0.0; 2],
            cost_mass: [0.0; 3],
            is_usable: true,
        };
        floats.push_rows(region, adversary);
        floats.push_cost(cost, adversary);
        if !floats.is_usable {
            // An infinite error proves nothing, and zeros keep the sums themselves finite.
            floats.values.fill(0.0);
            floats.row_mass = [f64::INFINITY; 2];
            floats.cost_mass = [f64::INFINITY; 3];
        }
        floats
    }

    fn push_rows(&mut self, region: &RegionRows, adversary: Var) {
        for (position, row) in region.all().iter().enumerate() {
            let scale = if region.kind(position) == RowKind::Outer {
                let slopes = row.terms().map(|(_, slope)| slope.abs());
                slopes.max().unwrap_or_else(Int::one)
            } else {
                -row.coefficient(adversary)
            };
            let scaled = |index| Rational::new(row.entry(index).clone(), scale.clone());
            let constant = self.push(&scaled(0));
            let slopes = (1..=adversary.0)
                .map(|index| self.push(&scaled(index)))
                .sum();
            self.row_mass[0] = self.row_mass[0].max(constant);
            self.row_mass[1] = self.row_mass[1].max(slopes);
        }
    }

    fn push_cost(&mut self, cost: &Quadratic, adversary: Var) {
        // Index 0 stands for the constant 1, so the adversary's index is one more than its number.
        for i in 0..=adversary.0 + 1 {
            for j in 0..=i {
                let degree = usize::from(i > 0) + usize::from(j > 0);
                self.cost_mass[degree] += self.push(&cost.coefficient(i, j));
            }
        }
    }

    /// Appends a coefficient, and returns its size.
    fn push(&mut self, exact: &Rational) -> f64 {
        let float = approximate(exact);
        self.is_usable &= exact.is_zero() || USABLE_COEFFICIENTS.contains(&float.abs());
        self.values.push(float);
        float.abs()
    }
}

/// Proven bounds on a linear form over a box, given the `error` of computing it.
#[inline]
fn range_over(float_box: &FloatBox, form: &[f64], error: f64) -> (f64, f64) {
    let middle = dot(form, &float_box.centre);
    let mut spread = error;
    if !float_box.is_point {
        for (slope, radius) in form.iter().zip(&float_box.radius) {
            spread += slope.abs() * radius;
        }
    }
    (middle - spread, middle + spread)
}

#[inline]
fn dot(form: &[f64], point: &[f64]) -> f64 {
    form.iter().zip(point).map(|(a, x)| a * x).sum()
}

/// A cost's floats, read as a polynomial in `x` = (1, the outer variables) and the adversary `v`.
struct FloatCost<'a> {
    /// The lower triangle of the coefficients of `x[i] * x[j]`.
    without_v: &'a [f64],
    /// The coefficients of each `x[i] * v`, and then that of `v²`.
    with_v: &'a [f64],
}

impl<'a> FloatCost<'a> {
    /// `width` is the length of `x`.
    #[inline]
    fn new(triangle: &'a [f64], width: usize) -> FloatCost<'a> {
        let (without_v, with_v) = triangle.split_at(width * (width + 1) / 2);
        FloatCost { without_v, with_v }
    }

    /// The coefficient of `x[i] * x[j]`.
    #[inline]
    fn entry(&self, i: usize, j: usize) -> f64 {
        let row = i.max(j);
        self.without_v[row * (row + 1) / 2 + i.min(j)]
    }

    /// The coefficients of 1, v and v² at one `x`.
    #[inline]
    fn along_adversary(&self, x: &[f64]) -> [f64; 3] {
        let row_sum = |i: usize| (0..=i).map(|j| self.entry(i, j) * x[j]).sum::<f64>();
        let constant = (0..x.len()).map(|i| x[i] * row_sum(i)).sum();
        [constant, dot(self.with_v, x), self.with_v[x.len()]]
    }

    /// One axis's share of how far the cost in a box can be from that at its centre. By Taylor's
    /// formula it is the radius times the steepest slope at the centre, plus the terms of second
    /// order with this axis and those before it.
    #[inline]
    fn change_along(&self, axis: usize, float_box: &FloatBox, span: &SpanBounds) -> f64 {
        let FloatBox { centre, radius, .. } = float_box;
        // The square's term counts twice in the derivative.
        let mut slope = self.entry(axis, axis) * centre[axis];
        for (other, x) in centre.iter().enumerate() {
            slope += self.entry(axis, other) * x;
        }
        // The slope is linear in the adversary, so it is steepest at an end.
        let steepness_at = |v: f64| (slope + self.with_v[axis] * v).abs();
        let mut steepest = steepness_at(span.from).max(steepness_at(span.to));
        for (other, other_radius) in radius.iter().enumerate().take(axis + 1).skip(1) {
            steepest += self.entry(axis, other).abs() * other_radius;
        }
        radius[axis] * steepest
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::{Affine, Formula, parse_number};

    use super::*;
    use crate::testing::{between, constant, polyhedron, square, variables};

    /// A piece over one outer variable `a` and the adversary `v`.
    fn piece(region: Formula, cost: Quadratic) -> FilteredPiece {
        FilteredPiece::new(&polyhedron([region]), cost, Var(1))
    }

    /// `a` from `low` to `high`, and `v` from 0 to 10.
    fn float_box(low: f64, high: f64) -> FloatBox {
        let [_, v] = variables();
        let mut float_box = FloatBox::default();
        let domain = piece(between(0, &v, 10), constant(0));
        domain.frame(&mut float_box, [(low, high)].into_iter());
        float_box
    }

    fn is_just_below(low: f64, high: f64) -> bool {
        low < high && high - low < 1e-9
    }

    #[test]
    fn a_moving_span_is_bounded_from_outside_and_from_inside() {
        // v lies in [a, a + 5], and a in [1, 2].
        let [a, v] = variables();
        let span = piece(between(0, &(&v - &a), 5), constant(0)).span_in(&float_box(1.0, 2.0));
        assert!(is_just_below(span.from, 1.0));
        assert!(is_just_below(2.0, span.sure_from));
        assert!(is_just_below(span.sure_to, 6.0));
        assert!(is_just_below(7.0, span.to));
    }

    #[test]
    fn an_outer_row_is_proven_or_refuted_only_if_it_is_not_close() {
        let [a, _] = variables();
        let up_to_three = piece(a.at_most(&3.into()), constant(0));
        let holds_and_fails = |low, high| {
            let span = up_to_three.span_in(&float_box(low, high));
            (span.outer_rows_hold, span.is_empty())
        };
        assert_eq!(holds_and_fails(1.0, 2.0), (true, false));
        assert_eq!(holds_and_fails(3.0, 3.0), (false, false));
        assert_eq!(holds_and_fails(4.0, 5.0), (false, true));
    }

    #[test]
    fn the_error_of_a_cost_covers_the_whole_box() {
        // Around a = 2, (a + v)² is 4 + 4v + v². At v = 1 it goes from 9 to 16 as a goes to 3.
        let [a, v] = variables();
        let piece = piece(between(0, &v, 1), square(&(&a + &v)));
        let float_box = float_box(1.0, 3.0);
        let cost = piece.cost_in(&float_box, &piece.span_in(&float_box));
        assert_eq!(cost.coefficients, [4.0, 4.0, 1.0]);
        assert!(is_just_below(7.0, cost.error));
    }

    #[test]
    fn numbers_of_an_extreme_size_prove_nothing() {
        let [_, v] = variables();
        let tiny = Affine::from(&parse_number("1e-60").unwrap());
        let piece = piece(between(0, &v, 1), square(&tiny));
        let usable = float_box(1.0, 1.0);
        let span = piece.span_in(&usable);
        assert!(span.may_hold(5.0));
        assert!(!span.surely_covers(0.5, 0.5));
        assert_eq!(piece.cost_in(&usable, &span).error, f64::INFINITY);
        assert!(!float_box(1e60, 1e60).is_usable());
    }
}
