//! What a plan's file holds, in no language yet: above all its pieces, in double precision.
//!
//! A law can be so steep that its constant and its slope cancel to nothing but rounding. So each
//! time is computed from the start of its piece, and clamped to the range that it has there. The
//! times are then those of a start within a few floats of the reading, each within a few floats of
//! the truth.

use pumpsynth_control::{Settings, literal};
use pumpsynth_model::{ControllerPiece, Switch};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{approximate, parse_number};

use super::header::header;
use crate::controller::Controller;

/// All that differs from one controller to the next. Its texts are the same in every language.
pub(super) struct Contents {
    pub(super) header: Vec<String>,
    /// The least and the greatest valid reading.
    pub(super) readings: [String; 2],
    pub(super) interval: [String; 2],
    pub(super) pieces: Vec<SchedulePiece>,
    pub(super) max_switches: usize,
    pub(super) settings: Settings,
}

impl Contents {
    pub(super) fn new(controller: &Controller<'_>) -> Contents {
        Contents {
            header: header(controller),
            readings: controller.readings().map(|end| literal(approximate(&end))),
            interval: [controller.low, controller.high].map(|end| literal(approximate(end))),
            pieces: pieces(controller),
            max_switches: 2 * controller.model.pump().activations,
            settings: controller.settings(),
        }
    }
}

/// One piece as text. The pieces are tried in order, and the last has no condition.
pub(super) struct SchedulePiece {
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
    /// A switch for one start.
    fn at(switch: &Switch, start: &Surd) -> Time {
        Time::Fixed(literal(start.apply(&switch.polynomial()).approximate()))
    }

    /// A switch for all the starts of a piece.
    fn over(switch: &Switch, piece: &ControllerPiece) -> Time {
        let span = &piece.span;
        let first = span.from.apply(&switch.polynomial()).approximate();
        let last = span.to.apply(&switch.polynomial()).approximate();
        if first == last {
            return Time::Fixed(literal(first));
        }
        let slope = signed(approximate(&switch.slope));
        let offset = signed(-span.from.approximate());
        let law = format!("{} {slope} * (v0 {offset})", literal(first));
        Time::Clamped([literal(first.min(last)), law, literal(first.max(last))])
    }

    /// As an expression, given how the language clamps.
    pub(super) fn write(&self, clamp: impl Fn(&[String; 3]) -> String) -> String {
        match self {
            Time::Fixed(time) => time.clone(),
            Time::Clamped(parts) => clamp(parts),
        }
    }
}

/// A term that is added or taken away.
fn signed(value: f64) -> String {
    let sign = if value.is_sign_negative() { '-' } else { '+' };
    format!("{sign} {}", literal(value.abs()))
}

/// The interval's pieces, less those that no float stands for.
///
/// A border's float stands for the border. If it is that of several, it stands for the decimal that
/// it prints as, which is what a person would type for it.
fn pieces(controller: &Controller<'_>) -> Vec<SchedulePiece> {
    let in_floats =
        |piece: &ControllerPiece| [piece.span.from.approximate(), piece.span.to.approximate()];
    let ends: Vec<[f64; 2]> = controller.laws.iter().map(in_floats).collect();
    let mut pieces = Vec::new();
    for (piece, &[from, to]) in controller.laws.iter().zip(&ends) {
        let span = &piece.span;
        let is_shared = ends.contains(&[to, to]);
        let typed = as_typed(controller, to).filter(|_| is_shared);

        let switches = piece.switches.iter();
        let times = match &typed {
            // The whole piece is one float, which is its own or else another piece's.
            Some(typed) if from == to => {
                if !span.contains(typed) {
                    continue;
                }
                switches.map(|switch| Time::at(switch, typed)).collect()
            }
            _ => switches.map(|switch| Time::over(switch, piece)).collect(),
        };

        let holds_end = match &typed {
            Some(typed) if *typed != span.to => *typed < span.to,
            _ => span.to_closed,
        };
        let relation = if holds_end { "<=" } else { "<" };
        pieces.push(SchedulePiece {
            condition: Some(format!("v0 {relation} {}", literal(to))),
            times,
        });
    }
    if let Some(last) = pieces.last_mut() {
        last.condition = None;
    }
    pieces
}

/// The decimal that a float prints as, clamped into the interval.
fn as_typed(controller: &Controller<'_>, reading: f64) -> Option<Surd> {
    let decimal = parse_number(&format!("{reading:e}")).ok()?;
    Some(controller.clamped(&decimal).clone().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_has_its_sign_apart() {
        assert_eq!([2.0, -2.0].map(signed), ["+ 2.0", "- 2.0"]);
    }
}
