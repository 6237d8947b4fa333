//! Exact curves in floats.

use pumpsynth_control::Curve;
use pumpsynth_qe::{Rational, approximate};

/// The curve through some times and values. Of those that share a float for their time, the highest
/// stands for all.
pub(super) fn in_floats<'a>(corners: impl Iterator<Item = [&'a Rational; 2]>) -> Curve {
    let mut times: Vec<f64> = Vec::new();
    let mut values: Vec<f64> = Vec::new();
    for [time, value] in corners.map(|corner| corner.map(approximate)) {
        match values.last_mut() {
            Some(last) if times.last() == Some(&time) => *last = value.max(*last),
            _ => {
                times.push(time);
                values.push(value);
            }
        }
    }
    Curve { times, values }
}
