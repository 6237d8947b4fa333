//! Short ways to write exact numbers in tests. A float stands for exactly itself.

use pumpsynth_qe::Rational;

use super::{Interval, Lazy, Line, Quad};
use crate::algebra::Knot;

pub(crate) fn number(value: impl Into<f64>) -> Lazy {
    Lazy::from_float(value.into()).unwrap()
}

pub(crate) fn rational(value: impl Into<f64>) -> Rational {
    number(value).to_rational()
}

pub(crate) fn interval(from: impl Into<f64>, to: impl Into<f64>) -> Interval {
    Interval::new(number(from), number(to)).unwrap()
}

pub(crate) fn line(constant: impl Into<f64>, slope: impl Into<f64>) -> Line {
    Line::new(number(constant), number(slope))
}

pub(crate) fn quad(coefficients: [i32; 3]) -> Quad {
    Quad(coefficients.map(number))
}

pub(crate) fn polyline(points: &[[i32; 2]]) -> Vec<Knot> {
    points.iter().map(|point| point.map(rational)).collect()
}

/// Checks that a float which was rounded outwards is still close to the true number.
#[track_caller]
pub(crate) fn assert_just_above(higher: f64, lower: f64) {
    let excess = higher - lower;
    assert!((0.0..1e-9).contains(&excess), "{higher} against {lower}");
}
