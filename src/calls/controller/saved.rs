//! A saved result, and how far its controller is checked before use.

use std::path::Path;

use pumpsynth_plant::{Controller, Document};

use crate::error::Error;
use crate::input::PumpResult;
use crate::notice::{Notice, Notify, warn_all};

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
            && document.interval.is_some()
        {
            notify(Notice::Warning(reason.clone()));
        }
        warn_all(&document.model.warnings(), notify);
        SavedResult { document, path }
    }

    /// The controller as the file claims it, with nothing checked.
    pub(super) fn unverified_controller(&self) -> Result<Controller<'a>, Error> {
        let file = self.path.display();
        Controller::of(self.document).ok_or_else(|| match &self.document.reason {
            Some(reason) if self.document.interval.is_none() => {
                Error::no(format!("{file} holds no controller. {reason}"))
            }
            _ => Error::bad_input(format!(
                "{file} lacks a rational `interval`, or its `value`, `attained` or `worst_start`"
            )),
        })
    }

    /// The controller, if it passes the independent check.
    pub(super) fn verified_controller(&self) -> Result<Controller<'a>, Error> {
        let controller = self.unverified_controller()?;
        let file = self.path.display();
        controller
            .verify()
            .map_err(|violation| Error::no(format!("{file} fails verification. {violation}")))?;
        Ok(controller)
    }

    /// The verified controller, with a warning unless it is proved safe under its model's errors.
    pub(super) fn controller_to_run(&self, notify: Notify<'_>) -> Result<Controller<'a>, Error> {
        let controller = self.verified_controller()?;
        if let Err(uncovered) = controller.covers_errors() {
            notify(Notice::Warning(uncovered.to_string()));
        }
        Ok(controller)
    }
}
