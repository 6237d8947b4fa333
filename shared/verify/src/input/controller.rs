//! The controller: switch times that are linear in the reading, piece by piece.

use num_traits::{Signed, Zero};
use pumpsynth_exact::{Int, Range, Rational, common_denominator, scaled};

use crate::line::Line;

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
    pub(crate) from: Border,
    pub(crate) to: Border,
    pub(crate) law: Law,
}

/// The times of the switches, counted from the reading and linear in it.
#[derive(Debug, Clone)]
pub struct Law {
    /// On, off, on, off and so on, times `denominator`.
    pub(crate) commands: Vec<Line>,
    pub(crate) denominator: Int,
}

impl Law {
    /// From switches as [`Controller::add_piece`] takes them.
    pub fn new(switches: &[[Rational; 2]]) -> Law {
        let denominator = common_denominator(switches.iter().flatten());
        let commands = switches.iter().map(|[constant, slope]| Line {
            constant: scaled(constant, &denominator),
            slope: scaled(slope, &denominator),
        });
        Law {
            commands: commands.collect(),
            denominator,
        }
    }

    /// The commanded times for a reading.
    pub(crate) fn times(&self, reading: &Rational) -> Vec<Rational> {
        let time = |command| self.time(command, reading);
        self.commands.iter().map(time).collect()
    }

    fn time(&self, command: &Line, reading: &Rational) -> Rational {
        Rational::new(command.at(reading), &self.denominator * reading.denom())
    }
}

impl Controller {
    /// A controller for the interval from `low` to `high`, with no piece yet.
    pub fn new(low: Rational, high: Rational) -> Controller {
        Controller {
            interval: Range::new(low, high),
            pieces: Vec::new(),
            recovery: Vec::new(),
        }
    }

    /// Adds the piece for the readings between two ends. Its switches are on, off, on, off and so
    /// on, each as the coefficients of 1 and of the reading, and count from the reading.
    pub fn add_piece(&mut self, ends: [Border; 2], switches: Vec<[Rational; 2]>) {
        self.pieces.push(Piece::new(ends, &switches));
    }

    /// Likewise, for readings outside the interval that one cycle is claimed to lead back into it.
    pub fn add_recovery_piece(&mut self, ends: [Border; 2], switches: Vec<[Rational; 2]>) {
        self.recovery.push(Piece::new(ends, &switches));
    }

    /// Whether there are pieces, and each commands whole runs, in order and within the cycle.
    pub(crate) fn is_orderly(&self, period: &Rational) -> bool {
        let mut all = self.pieces.iter().chain(&self.recovery);
        self.interval.is_in_order()
            && !self.pieces.is_empty()
            && all.all(|piece| piece.is_orderly(period))
    }

    pub(crate) fn piece_at(&self, reading: &Rational) -> Option<&Piece> {
        self.pieces.iter().find(|piece| piece.holds(reading))
    }
}

impl Piece {
    fn new([from, to]: [Border; 2], switches: &[[Rational; 2]]) -> Piece {
        let law = Law::new(switches);
        Piece { from, to, law }
    }

    /// A closed range that has all its readings.
    pub(crate) fn range(&self) -> Range {
        Range::new(self.from.below().clone(), self.to.above().clone())
    }

    /// Whether a reading is surely one of its own.
    pub(crate) fn holds(&self, reading: &Rational) -> bool {
        let is_inside = self.from.above() < reading && reading < self.to.below();
        is_inside || self.from.is_closed_at(reading) || self.to.is_closed_at(reading)
    }

    /// The readings for which the last switch is commanded at one of some times, unless it is never
    /// after the first of them.
    pub(crate) fn ending_between(&self, times: &Range) -> Option<Range> {
        let last = self.law.commands.last()?;
        let range = self.range();
        let ends = range.ends().map(|reading| self.law.time(last, reading));
        if ends.iter().all(|time| *time <= times.least) {
            return None;
        }
        if last.slope.is_zero() {
            return (ends[0] <= times.most).then_some(range);
        }
        let reading_for =
            |time: &Rational| (time * &self.law.denominator - &last.constant) / &last.slope;
        let mut readings = times.ends().map(reading_for);
        readings.sort();
        range.intersection(&Range::from(&readings))
    }

    /// The latest time for which it commands a switch.
    pub(crate) fn latest_switch(&self) -> Option<Rational> {
        let last = self.law.commands.last()?;
        let Range { least, most } = self.range();
        let reading = if last.slope.is_positive() {
            most
        } else {
            least
        };
        Some(self.law.time(last, &reading))
    }

    /// The times are linear in the reading, so the two ends of the piece decide.
    fn is_orderly(&self, period: &Rational) -> bool {
        let law = &self.law;
        let is_orderly_at = |reading: &Rational| {
            let times = Vec::from_iter(law.commands.iter().map(|command| command.at(reading)));
            let end = period.numer() * &law.denominator * reading.denom();
            let is_in_cycle = |time: &Int| !time.is_negative() && time * period.denom() <= end;
            times.is_sorted() && times.iter().all(is_in_cycle)
        };
        law.commands.len().is_multiple_of(2) && self.range().ends().into_iter().all(is_orderly_at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn whole(number: i32) -> Rational {
        Int::from(number).into()
    }

    fn range(least: i32, most: i32) -> Range {
        Range::new(whole(least), whole(most))
    }

    #[test]
    fn an_irrational_border_is_proved_beyond_and_used_short_of() {
        let ends = [
            Border::Closed(whole(0)),
            Border::Between(whole(2), whole(4)),
        ];
        let piece = Piece::new(ends, &[]);
        assert_eq!(piece.range(), range(0, 4));
        assert_eq!(
            [0, 1, 3].map(|reading| piece.holds(&whole(reading))),
            [true, true, false]
        );
    }

    #[test]
    fn the_readings_that_end_late_are_those_where_a_falling_law_is_high() {
        // The last switch is at 10 - v, for v from 0 to 4.
        let ends = [0, 4].map(|end| Border::Closed(whole(end)));
        let piece = Piece::new(ends, &[[1, 0].map(whole), [10, -1].map(whole)]);
        assert_eq!(piece.ending_between(&range(8, 9)), Some(range(1, 2)));
        assert_eq!(piece.ending_between(&range(10, 11)), None);
    }
}
