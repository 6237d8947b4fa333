//! A saved result, and how far its controller is checked before use.

use std::path::Path;

use pumpsynth_plant::{Controller, Document, LevelController, Model, Violation};
use pumpsynth_qe::{Int, Rational, readable};

use crate::error::Error;
use crate::input::PumpResult;
use crate::notice::{Notice, Notify, warn_all};
use crate::verified::SafetyVerdict;

/// A controller of either policy.
#[derive(Clone, Copy)]
pub(super) enum AnyController<'a> {
    Plan(Controller<'a>),
    Levels(LevelController<'a>),
}

impl<'a> AnyController<'a> {
    pub(super) fn model(self) -> &'a Model {
        match self {
            AnyController::Plan(plan) => plan.model,
            AnyController::Levels(levels) => levels.model,
        }
    }

    /// The table, which some command or flag needs.
    pub(super) fn levels(self, needed_by: &str) -> Result<LevelController<'a>, Error> {
        match self {
            AnyController::Levels(levels) => Ok(levels),
            AnyController::Plan(_) => Err(Error::bad_input(format!(
                "{needed_by} needs a table of levels, but this result is a plan; solve with --policy levels"
            ))),
        }
    }

    pub(super) fn verify(self) -> Result<(), Box<Violation>> {
        match self {
            AnyController::Plan(plan) => plan.verify(),
            AnyController::Levels(levels) => levels.verify(),
        }
    }

    /// The verdict on a verified controller. A guard is verified only under the stated errors.
    pub(super) fn safety(self) -> SafetyVerdict {
        match self {
            AnyController::Plan(plan) => plan.covers_errors(),
            AnyController::Levels(_) => Ok(()),
        }
    }

    /// The volume that was asked for, or else the middle of the interval or of the guard's levels.
    pub(super) fn start(self, asked: Option<&Rational>) -> Result<Rational, Error> {
        let start = asked.cloned().unwrap_or_else(|| match self {
            AnyController::Plan(plan) => (plan.low + plan.high) / Int::from(2),
            AnyController::Levels(levels) => levels.middle(),
        });
        let tank = self.model().tank();
        if start < tank.min || start > tank.max {
            let [start, min, max] = [&start, &tank.min, &tank.max].map(readable);
            return Err(Error::bad_input(format!(
                "--start {start} is outside the tank, which holds {min} to {max}"
            )));
        }
        Ok(start)
    }
}

/// A result that a call is about to use.
pub(super) struct SavedResult<'a> {
    pub(super) document: &'a Document,
    pub(super) path: &'a Path,
}

impl<'a> SavedResult<'a> {
    /// Gives the warnings that a result deserves.
    pub(super) fn open(result: &'a PumpResult, notify: Notify<'_>) -> SavedResult<'a> {
        let PumpResult { document, path } = result;
        // With no controller, the reason goes into the call's error instead.
        if let Some(reason) = &document.reason
            && claims_a_controller(document)
        {
            notify(Notice::Warning(reason.clone()));
        }
        warn_all(&document.model.warnings(), notify);
        SavedResult { document, path }
    }

    /// The controller as the file claims it, with nothing checked.
    pub(super) fn unverified_controller(&self) -> Result<AnyController<'a>, Error> {
        let file = self.path.display();
        let plan = Controller::of(self.document).map(AnyController::Plan);
        let levels = || LevelController::of(self.document).map(AnyController::Levels);
        plan.or_else(levels).ok_or_else(|| match &self.document.reason {
            Some(reason) if !claims_a_controller(self.document) => {
                Error::no(format!("{file} holds no controller. {reason}"))
            }
            _ if self.document.policy.is_some() => {
                Error::bad_input(format!("{file} lacks its `levels` or its `guard`"))
            }
            _ => Error::bad_input(format!(
                "{file} lacks a rational `interval`, or its `value`, `attained` or `worst_start`"
            )),
        })
    }

    /// The controller, if it passes the independent check.
    pub(super) fn verified_controller(&self) -> Result<AnyController<'a>, Error> {
        let controller = self.unverified_controller()?;
        let file = self.path.display();
        controller
            .verify()
            .map_err(|violation| Error::no(format!("{file} fails verification. {violation}")))?;
        Ok(controller)
    }

    /// The verified controller, with a warning unless it is proved safe under its model's errors.
    pub(super) fn controller_to_run(&self, notify: Notify<'_>) -> Result<AnyController<'a>, Error> {
        let controller = self.verified_controller()?;
        if let Err(uncovered) = controller.safety() {
            notify(Notice::Warning(uncovered.to_string()));
        }
        Ok(controller)
    }
}

/// Whether a document has an interval or a table, sound or not.
pub(super) fn claims_a_controller(document: &Document) -> bool {
    document.interval.is_some() || !document.levels.is_empty()
}
