//! A small plant for the unit tests.

use pumpsynth_qe::{Rational, parse_number};

use crate::model::Model;
use crate::read::Source;

/// A tank from 0 to 20 and a pump of rate 3, with the keys that are given.
pub(super) fn model(keys: &str) -> Model {
    let text = format!(
        "tank.min = 0
        tank.max = 20
        pump = {{ rate = 3, power = 1, activations = 2, min_on = 1, min_off = 1 }}
        {keys}"
    );
    Model::read(&Source::new(&text)).unwrap()
}

pub(super) fn number(text: &str) -> Rational {
    parse_number(text).unwrap()
}
