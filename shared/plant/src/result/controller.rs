//! The controller: switch times as a piecewise linear function of the start volume.

use num_traits::Zero;
use pumpsynth_optimize::{PolicyPiece, Span, Surd};
use pumpsynth_qe::{Rational, parse_fraction, readable};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::{Document, GuardLevels, Model};

/// A result's controller, and what the result claims for it. Until [`Controller::verify`] has passed,
/// these are only claims.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Controller<'a> {
    /// The plant.
    pub model: &'a Model,
    /// L.
    pub low: &'a Rational,
    /// U.
    pub high: &'a Rational,
    /// Its pieces.
    pub laws: &'a [ControllerPiece],
    /// Its pieces for readings outside the interval, if it has any.
    pub recovery: &'a [ControllerPiece],
    /// The levels of its guard, if it has one.
    pub guard: Option<&'a GuardLevels>,
    /// The supremum of the cost of a cycle.
    pub value: &'a Surd,
    /// Whether some start costs exactly that.
    pub attained: bool,
    /// Where it is reached or approached.
    pub worst_start: &'a Surd,
}

/// What to do in one cycle.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Schedule {
    /// The reading, clamped into the interval.
    pub start: Rational,
    /// On, off, on, off and so on, counted from the reading.
    pub switches: Vec<Rational>,
    /// The cost of the cycle, without errors.
    pub cost: Surd,
}

/// A reading that the controller has no schedule for.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("fault: the reading {} is out of range; this controller takes readings from {} to {}", readable(.reading), readable(&.limits[0]), readable(&.limits[1]))]
pub struct Fault {
    reading: Rational,
    limits: [Rational; 2],
}

impl<'a> Controller<'a> {
    /// `None` if the document has no controller, or only parts of one.
    pub fn of(document: &'a Document) -> Option<Controller<'a>> {
        let interval = document.interval.as_ref()?;
        Some(Controller {
            model: &document.model,
            low: interval.low.as_rational()?,
            high: interval.high.as_rational()?,
            laws: &document.controller,
            recovery: &document.recovery,
            guard: document.guard.as_ref(),
            value: document.value.as_ref()?,
            attained: document.attained?,
            worst_start: document.worst_start.as_ref()?,
        })
    }

    /// The least and the greatest reading that a true volume in the interval can give.
    pub fn readings(&self) -> [Rational; 2] {
        [
            self.low - &self.model.uncertainty.volume,
            self.high + &self.model.uncertainty.volume,
        ]
    }

    /// The switch times for a reading. One outside the interval by no more than the volume error is
    /// clamped, which can only bring it closer to the truth.
    pub fn schedule(&self, reading: &Rational) -> Result<Schedule, Box<Fault>> {
        let (limits, start) = (self.readings(), self.clamped(reading));
        match self
            .law_at(start)
            .filter(|_| (&limits[0]..=&limits[1]).contains(&reading))
        {
            Some(law) => Ok(Schedule {
                switches: law.times(start),
                cost: Surd::from(start.clone()).apply(&law.cost),
                start: start.clone(),
            }),
            None => Err(Box::new(Fault {
                reading: reading.clone(),
                limits,
            })),
        }
    }

    /// The same, but a reading that has a recovery law gets that law's times, and is not clamped.
    pub fn schedule_or_recovery(&self, reading: &Rational) -> Result<Schedule, Box<Fault>> {
        let start = Surd::from(reading.clone());
        match self.recovery.iter().find(|law| law.span.contains(&start)) {
            Some(law) => Ok(Schedule {
                switches: law.times(reading),
                cost: start.apply(&law.cost),
                start: reading.clone(),
            }),
            None => self.schedule(reading),
        }
    }

    pub(crate) fn clamped<'b>(&'b self, reading: &'b Rational) -> &'b Rational {
        reading.max(self.low).min(self.high)
    }

    pub(crate) fn law_at(&self, start: &Rational) -> Option<&'a ControllerPiece> {
        let start = Surd::from(start.clone());
        self.laws.iter().find(|law| law.span.contains(&start))
    }
}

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
    pub(crate) fn times(&self, start: &Rational) -> Vec<Rational> {
        self.switches
            .iter()
            .map(|switch| switch.at(start))
            .collect()
    }

    /// Runs that are not in use come last in a rule, and sit at the end of the period.
    pub(crate) fn from_rule(rule: PolicyPiece, period: &Rational) -> ControllerPiece {
        let as_switch = |[constant, slope]: [Rational; 2]| Switch { constant, slope };
        let mut switches: Vec<Switch> = rule.optimiser.into_iter().map(as_switch).collect();
        let is_parked = |switch: &Switch| switch.slope.is_zero() && switch.constant == *period;
        while switches
            .last_chunk::<2>()
            .is_some_and(|run| run.iter().all(is_parked))
        {
            switches.truncate(switches.len() - 2);
        }
        ControllerPiece {
            span: rule.span,
            switches,
            cost: rule.cost,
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
    let [c0, c1, c2] = <[String; 3]>::deserialize(input)?
        .map(|text| parse_fraction(&text).map_err(D::Error::custom));
    Ok([c0?, c1?, c2?])
}
