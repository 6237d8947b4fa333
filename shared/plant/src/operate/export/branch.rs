//! A controller's pieces in double precision.
//!
//! A law can be so steep that its constant and its slope cancel to nothing but rounding. So each time
//! is computed from the start of its piece, and clamped to the range that it has there. The times are
//! then those of a start within a few floats of the reading, each within a few floats of the truth.

use pumpsynth_optimize::Surd;
use pumpsynth_qe::{approximate, parse_number, readable};

use crate::{Controller, ControllerPiece, Switch};

/// Bounds the rounding of a reading or a time, as a share of the largest. No more than four
/// operations and constants round either, each by half of `f64::EPSILON`, so this has room to spare.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// One piece. The branches are tried in order, and the last has no condition.
pub(super) struct Branch {
    pub(super) condition: Option<String>,
    pub(super) times: Vec<Time>,
}

/// The time of one switch, as text in the variable `v0`.
pub(super) enum Time {
    Fixed(String),
    /// The least time, the law, and the greatest time.
    Clamped([String; 3]),
}

impl Time {
    fn of(switch: &Switch, law: &ControllerPiece) -> Time {
        let [first, last] =
            [&law.span.from, &law.span.to].map(|end| end.apply(&switch.polynomial()).approximate());
        if first == last {
            return Time::Fixed(literal(first));
        }
        let offset = format!("v0 {}", signed(-law.span.from.approximate()));
        let line = format!(
            "{} {} * ({offset})",
            literal(first),
            signed(approximate(&switch.slope))
        );
        Time::Clamped([literal(first.min(last)), line, literal(first.max(last))])
    }

    /// As an expression, given how the language clamps.
    pub(super) fn write(&self, clamp: impl Fn(&[String; 3]) -> String) -> String {
        match self {
            Time::Fixed(time) => time.clone(),
            Time::Clamped(parts) => clamp(parts),
        }
    }
}

/// The shortest literal that reads back as this double. Structured Text needs a point in each.
pub(super) fn literal(value: f64) -> String {
    let text = format!("{value:?}");
    if text.contains('.') {
        text
    } else {
        text.replace('e', ".0e")
    }
}

/// A term that is added or taken away.
fn signed(value: f64) -> String {
    format!(
        "{} {}",
        if value.is_sign_negative() { '-' } else { '+' },
        literal(value.abs())
    )
}

impl Controller<'_> {
    /// A border's float stands for the border. If it is that of several, it stands for the decimal
    /// that it prints as, which is what a person would type for it.
    pub(super) fn branches(&self) -> Vec<Branch> {
        let ends = self
            .laws
            .iter()
            .map(|law| [law.span.from.approximate(), law.span.to.approximate()]);
        let ends: Vec<[f64; 2]> = ends.collect();
        let mut branches = Vec::new();
        for (law, [from, to]) in self.laws.iter().zip(&ends) {
            let typed = self.as_typed(*to).filter(|_| ends.contains(&[*to; 2]));
            let holds_end = match &typed {
                Some(typed) if *typed != law.span.to => *typed < law.span.to,
                _ => law.span.to_closed,
            };
            let times = match typed.as_ref().filter(|_| from == to) {
                Some(typed) if !law.span.contains(typed) => continue,
                Some(typed) => {
                    let time = |switch: &Switch| {
                        Time::Fixed(literal(typed.apply(&switch.polynomial()).approximate()))
                    };
                    law.switches.iter().map(time).collect()
                }
                None => law
                    .switches
                    .iter()
                    .map(|switch| Time::of(switch, law))
                    .collect(),
            };
            let condition = format!("v0 {} {}", if holds_end { "<=" } else { "<" }, literal(*to));
            branches.push(Branch {
                condition: Some(condition),
                times,
            });
        }
        if let Some(last) = branches.last_mut() {
            last.condition = None;
        }
        branches
    }

    /// The decimal that a float prints as, clamped into the interval.
    fn as_typed(&self, reading: f64) -> Option<Surd> {
        let decimal = parse_number(&format!("{reading:e}")).ok()?;
        Some(self.clamped(&decimal).clone().into())
    }

    /// A sentence for each error in the model that is too small to cover the rounding of exported code.
    pub fn rounding_warnings(&self) -> Vec<String> {
        let errors = &self.model.uncertainty;
        let largest_reading = self
            .readings()
            .iter()
            .map(|end| approximate(end).abs())
            .fold(0.0, f64::max);
        let kinds = [
            ("a reading", "volume", largest_reading, &errors.volume),
            (
                "a switch",
                "time",
                approximate(self.model.period()),
                &errors.time,
            ),
        ];
        let exceeded = kinds
            .into_iter()
            .filter(|(_, _, largest, allowed)| ROUNDING * largest > approximate(allowed));
        let warning = |(what, key, largest, allowed)| {
            format!(
                "rounding in this code can move {what} by {:.1e}, which is more than `uncertainty.{key}`, {}, allows.",
                ROUNDING * largest,
                readable(allowed)
            )
        };
        exceeded.map(warning).collect()
    }
}
