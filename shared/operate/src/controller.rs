//! The controller: switch times as a piecewise linear function of the start volume.

use pumpsynth_model::{ControllerPiece, Document, GuardLevels, Model, Overview, Policy};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Budget, Rational, readable};

/// A result's controller, and what the result claims for it. Until [`Controller::verify`] has
/// passed, these are only claims.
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
#[error(
    "fault: the reading {} is out of range; this controller takes readings from {} to {}",
    readable(.reading),
    readable(.least),
    readable(.greatest)
)]
pub struct Fault {
    reading: Rational,
    least: Rational,
    greatest: Rational,
}

impl<'a> Controller<'a> {
    /// `None` if the document has no plan, or only parts of one.
    pub fn of(document: &'a Document) -> Option<Controller<'a>> {
        let is_plan = document.model.policy() == Policy::Plan;
        let interval = document.interval.as_ref().filter(|_| is_plan)?;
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
        let error = &self.model.uncertainty().volume;
        [self.low - error, self.high + error]
    }

    /// The switch times for a reading. One outside the interval by no more than the volume error is
    /// clamped, which can only bring it closer to the truth.
    ///
    /// # Errors
    /// The reading is further out, or no piece serves it.
    pub fn schedule(&self, reading: &Rational) -> Result<Schedule, Box<Fault>> {
        let [least, greatest] = self.readings();
        let is_in_range = least <= *reading && *reading <= greatest;
        let start = self.clamped(reading);
        match self.piece_at(start) {
            Some(piece) if is_in_range => Ok(Schedule::by(piece, start)),
            _ => Err(Box::new(Fault {
                reading: reading.clone(),
                least,
                greatest,
            })),
        }
    }

    /// The same, but a reading that has a recovery piece gets that piece's times, and is not
    /// clamped.
    ///
    /// # Errors
    /// As for [`Controller::schedule`], if it has none.
    pub fn schedule_or_recovery(&self, reading: &Rational) -> Result<Schedule, Box<Fault>> {
        match find_piece(self.recovery, reading) {
            Some(piece) => Ok(Schedule::by(piece, reading)),
            None => self.schedule(reading),
        }
    }

    /// Solves the model again on a coarse grid. `None` if that would take more than some seconds.
    pub fn overview(&self, budget: &Budget) -> Option<Overview> {
        Overview::of(self.model, self.value, budget)
    }

    /// The point of the interval that is nearest to a reading.
    pub(crate) fn clamped<'b>(&'b self, reading: &'b Rational) -> &'b Rational {
        reading.max(self.low).min(self.high)
    }

    /// The piece that serves a start volume in the interval.
    pub(crate) fn piece_at(&self, start: &Rational) -> Option<&'a ControllerPiece> {
        find_piece(self.laws, start)
    }
}

fn find_piece<'a>(pieces: &'a [ControllerPiece], start: &Rational) -> Option<&'a ControllerPiece> {
    let start = Surd::from(start.clone());
    pieces.iter().find(|piece| piece.span.contains(&start))
}

impl Schedule {
    fn by(piece: &ControllerPiece, start: &Rational) -> Schedule {
        Schedule {
            switches: piece.times(start),
            cost: Surd::from(start.clone()).apply(&piece.cost),
            start: start.clone(),
        }
    }
}
