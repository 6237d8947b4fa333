//! The controller: switch times that are linear in the reading, piece by piece.

use num_traits::{Signed, Zero};
use pumpsynth_exact::{Int, Rational};

use crate::line::{Line, Range, common_denominator, intersection, scaled};

/// One end of a piece.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Border {
    /// A reading that belongs to the piece.
    Closed(Rational),
    /// A reading that does not.
    Open(Rational),
    /// An irrational number between these two. The proof covers the piece as far as the outer one,
    /// and a failing run uses it only as far as the inner one.
    Between(Rational, Rational),
}

impl Border {
    /// A fraction at or below the border.
    fn below(&self) -> &Rational {
        match self {
            Border::Closed(at) | Border::Open(at) | Border::Between(at, _) => at,
        }
    }

    /// A fraction at or above it.
    fn above(&self) -> &Rational {
        match self {
            Border::Closed(at) | Border::Open(at) | Border::Between(_, at) => at,
        }
    }

    fn is_closed_at(&self, reading: &Rational) -> bool {
        matches!(self, Border::Closed(at) if at == reading)
    }
}

/// An interval of readings, and the pieces that cover it.
#[derive(Debug, Clone)]
pub struct Controller {
    pub(crate) interval: Range,
    pub(crate) pieces: Vec<Piece>,
    /// For readings outside the interval, which they take unclamped.
    pub(crate) recovery: Vec<Piece>,
}

/// A range of readings, with its law.
#[derive(Debug, Clone)]
pub(crate) struct Piece {
    ends: [Border; 2],
    /// On, off, on, off and so on, as the coefficients of 1 and of the reading.
    switches: Vec<[Rational; 2]>,
    /// The same, times `denominator`.
    pub(crate) commands: Vec<Line>,
    pub(crate) denominator: Int,
}

impl Controller {
    /// A controller for the interval from `low` to `high`, with no piece yet.
    pub fn new(low: Rational, high: Rational) -> Controller {
        Controller {
            interval: [low, high],
            pieces: Vec::new(),
            recovery: Vec::new(),
        }
    }

    /// Adds the piece for the readings between two ends. Its switches are on, off, on, off and so
    /// on, each as the coefficients of 1 and of the reading, and count from the reading.
    pub fn add_piece(&mut self, ends: [Border; 2], switches: Vec<[Rational; 2]>) {
        self.pieces.push(Piece::new(ends, switches));
    }

    /// Likewise, for readings outside the interval that one cycle is claimed to lead back into it.
    pub fn add_recovery_piece(&mut self, ends: [Border; 2], switches: Vec<[Rational; 2]>) {
        self.recovery.push(Piece::new(ends, switches));
    }

    /// Whether there are pieces, and each commands whole runs, in order and within the cycle.
    pub(crate) fn is_orderly(&self, period: &Rational) -> bool {
        let mut all = self.pieces.iter().chain(&self.recovery);
        self.interval.is_sorted()
            && !self.pieces.is_empty()
            && all.all(|piece| piece.is_orderly(period))
    }

    pub(crate) fn clamped(&self, volume: Rational) -> Rational {
        let [low, high] = self.interval.clone();
        volume.clamp(low, high)
    }

    pub(crate) fn piece_at(&self, reading: &Rational) -> Option<&Piece> {
        self.pieces.iter().find(|piece| piece.holds(reading))
    }
}

impl Piece {
    fn new(ends: [Border; 2], switches: Vec<[Rational; 2]>) -> Piece {
        let denominator = common_denominator(switches.iter().flatten());
        let whole = |[constant, slope]: &[Rational; 2]| Line {
            constant: scaled(constant, &denominator),
            slope: scaled(slope, &denominator),
        };
        let commands = switches.iter().map(whole).collect();
        Piece {
            ends,
            switches,
            commands,
            denominator,
        }
    }

    /// A closed range that has all its readings.
    pub(crate) fn range(&self) -> Range {
        let [from, to] = &self.ends;
        [from.below().clone(), to.above().clone()]
    }

    /// Whether a reading is surely one of its own.
    pub(crate) fn holds(&self, reading: &Rational) -> bool {
        let [from, to] = &self.ends;
        let is_inside = from.above() < reading && reading < to.below();
        is_inside || from.is_closed_at(reading) || to.is_closed_at(reading)
    }

    /// The commanded times for a reading.
    pub(crate) fn times(&self, reading: &Rational) -> Vec<Rational> {
        self.switches
            .iter()
            .map(|[constant, slope]| constant + slope * reading)
            .collect()
    }

    /// The readings for which the last switch is commanded from one time to another, unless it is
    /// never after the first of them.
    pub(crate) fn ending_between(&self, [earliest, latest]: &Range) -> Option<Range> {
        let [constant, slope] = self.switches.last()?;
        let range = self.range();
        let is_early = |reading: &Rational| constant + slope * reading <= *earliest;
        if range.iter().all(is_early) {
            return None;
        }
        if slope.is_zero() {
            return (constant <= latest).then_some(range);
        }
        let mut readings = [earliest, latest].map(|time| (time - constant) / slope);
        readings.sort();
        intersection(&range, &readings)
    }

    /// The latest time for which it commands a switch.
    pub(crate) fn latest_switch(&self) -> Option<Rational> {
        let [constant, slope] = self.switches.last()?;
        let [from, to] = self.range();
        Some(constant + slope * if slope.is_positive() { to } else { from })
    }

    /// The times are linear in the reading, so the two ends of the piece decide.
    fn is_orderly(&self, period: &Rational) -> bool {
        let is_orderly_at = |reading: &Rational| {
            let times = Vec::from_iter(self.commands.iter().map(|command| command.at(reading)));
            let end = period.numer() * &self.denominator * reading.denom();
            let is_in_cycle = |time: &Int| !time.is_negative() && time * period.denom() <= end;
            times.is_sorted() && times.iter().all(is_in_cycle)
        };
        self.commands.len().is_multiple_of(2) && self.range().iter().all(is_orderly_at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn whole(number: i32) -> Rational {
        Int::from(number).into()
    }

    #[test]
    fn an_irrational_border_is_proved_beyond_and_used_short_of() {
        let ends = [
            Border::Closed(whole(0)),
            Border::Between(whole(2), whole(4)),
        ];
        let piece = Piece::new(ends, Vec::new());
        assert_eq!(piece.range(), [0, 4].map(whole));
        assert_eq!(
            [0, 1, 3].map(|reading| piece.holds(&whole(reading))),
            [true, true, false]
        );
    }

    #[test]
    fn the_readings_that_end_late_are_those_where_a_falling_law_is_high() {
        // The last switch is at 10 - v, for v from 0 to 4.
        let ends = [0, 4].map(|end| Border::Closed(whole(end)));
        let piece = Piece::new(ends, vec![[1, 0].map(whole), [10, -1].map(whole)]);
        assert_eq!(
            piece.ending_between(&[8, 9].map(whole)),
            Some([1, 2].map(whole))
        );
        assert_eq!(piece.ending_between(&[10, 11].map(whole)), None);
    }
}
