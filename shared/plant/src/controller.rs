//! The controller: switch times as a piecewise linear function of the start volume.

use pumpsynth_optimize::{Rule, Span};
use pumpsynth_qe::{Rational, parse_fraction};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

/// The schedule for one range of start volumes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Law {
    /// The start volumes that it serves.
    #[serde(flatten)]
    pub span: Span,
    /// The switches in use: on, off, on, off and so on.
    pub switches: Vec<Switch>,
    /// The coefficients of 1, v0 and v0² in the mean volume over the cycle.
    #[serde(serialize_with = "write_cost", deserialize_with = "read_cost")]
    pub cost: [Rational; 3],
}

/// A switch at time `constant + slope * v0`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Switch {
    /// The time for a start volume of zero.
    #[serde(serialize_with = "write_fraction", deserialize_with = "read_fraction")]
    pub constant: Rational,
    /// How much later it is for each unit of start volume.
    #[serde(serialize_with = "write_fraction", deserialize_with = "read_fraction")]
    pub slope: Rational,
}

impl Switch {
    /// The time of the switch for a start volume.
    pub fn at(&self, start: &Rational) -> Rational {
        &self.constant + &self.slope * start
    }
}

impl Law {
    /// A rule's case is its number of runs.
    pub(crate) fn from_rule(rule: Rule) -> Law {
        let switches =
            rule.optimiser.into_iter().take(2 * rule.case).map(|[constant, slope]| Switch { constant, slope });
        Law { span: rule.span, switches: switches.collect(), cost: rule.cost }
    }
}

fn write_fraction<S: Serializer>(value: &Rational, out: S) -> Result<S::Ok, S::Error> {
    out.collect_str(value)
}

fn read_fraction<'de, D: Deserializer<'de>>(input: D) -> Result<Rational, D::Error> {
    parse_fraction(&String::deserialize(input)?).map_err(D::Error::custom)
}

fn write_cost<S: Serializer>(cost: &[Rational; 3], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(cost.iter().map(Rational::to_string))
}

fn read_cost<'de, D: Deserializer<'de>>(input: D) -> Result<[Rational; 3], D::Error> {
    let [c0, c1, c2] = <[String; 3]>::deserialize(input)?.map(|text| parse_fraction(&text).map_err(D::Error::custom));
    Ok([c0?, c1?, c2?])
}
