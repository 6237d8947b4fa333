//! One piece of a controller: a range of readings, the law that is used there, and its cost.

use num_traits::Zero;
use pumpsynth_optimize::{PolicyPiece, Span};
use pumpsynth_qe::{Rational, parse_fraction};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

/// The schedule for one range of start volumes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ControllerPiece {
    /// The start volumes that it serves.
    #[serde(flatten)]
    pub span: Span,
    /// The switches in use: on, off, on, off and so on, counted from the reading.
    pub switches: Vec<Switch>,
    /// The coefficients of 1, v0 and v0² in the cost of the cycle.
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

    /// The time as coefficients of 1, v0 and v0².
    pub fn polynomial(&self) -> [Rational; 3] {
        [self.constant.clone(), self.slope.clone(), Rational::zero()]
    }
}

impl ControllerPiece {
    /// The times of its switches for a start volume.
    #[doc(hidden)]
    pub fn times(&self, start: &Rational) -> Vec<Rational> {
        self.switches
            .iter()
            .map(|switch| switch.at(start))
            .collect()
    }

    /// The solver's piece without its unused runs, which come last and sit at the end of the
    /// period.
    pub(super) fn from_policy_piece(piece: PolicyPiece, period: &Rational) -> ControllerPiece {
        let as_switch = |[constant, slope]: [Rational; 2]| Switch { constant, slope };
        let is_unused = |switch: &Switch| switch.slope.is_zero() && switch.constant == *period;
        let mut switches: Vec<Switch> = piece.optimiser.into_iter().map(as_switch).collect();
        while let [.., on, off] = &switches[..]
            && is_unused(on)
            && is_unused(off)
        {
            switches.truncate(switches.len() - 2);
        }
        ControllerPiece {
            span: piece.span,
            switches,
            cost: piece.cost,
        }
    }

    /// The piece in the solver's form, with only the switches in use. Its case is its number of
    /// runs.
    pub(crate) fn to_policy_piece(&self) -> PolicyPiece {
        let coefficients = |switch: &Switch| [switch.constant.clone(), switch.slope.clone()];
        PolicyPiece {
            span: self.span.clone(),
            case: self.switches.len() / 2,
            optimiser: self.switches.iter().map(coefficients).collect(),
            cost: self.cost.clone(),
        }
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
    let [constant, linear, square] = <[String; 3]>::deserialize(input)?;
    let parse = |text: &str| parse_fraction(text).map_err(D::Error::custom);
    Ok([parse(&constant)?, parse(&linear)?, parse(&square)?])
}
