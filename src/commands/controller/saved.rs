//! A saved result, and how far its controller is checked before use.

use std::path::Path;

use pumpsynth_plant::{Controller, Document};

use crate::cli::ResultArgs;
use crate::exit::Failure;
use crate::input::read_result;
use crate::output;

/// A result document from a file. Anyone may have edited it.
pub(super) struct SavedResult<'a> {
    pub(super) document: Document,
    pub(super) path: &'a Path,
}

impl SavedResult<'_> {
    /// Reads a result, and shows the warnings that it deserves.
    pub(super) fn read(args: &ResultArgs) -> Result<SavedResult<'_>, Failure> {
        let path = &args.result;
        let document = read_result(path)?;
        // With no controller, the reason goes into the command's error instead.
        if let Some(reason) = &document.reason
            && document.interval.is_some()
        {
            output::warn(reason);
        }
        output::warn_all(&document.model.warnings());
        Ok(SavedResult { document, path })
    }

    /// The controller as the file claims it, with nothing checked.
    pub(super) fn unverified_controller(&self) -> Result<Controller<'_>, Failure> {
        let file = self.path.display();
        Controller::of(&self.document).ok_or_else(|| match &self.document.reason {
            Some(reason) if self.document.interval.is_none() => {
                Failure::no(format!("{file} holds no controller. {reason}"))
            }
            _ => Failure::bad_input(format!(
                "{file} lacks a rational `interval`, or its `value`, `attained` or `worst_start`"
            )),
        })
    }

    /// The controller, if it passes the independent check.
    pub(super) fn verified_controller(&self) -> Result<Controller<'_>, Failure> {
        let controller = self.unverified_controller()?;
        let file = self.path.display();
        controller
            .verify()
            .map_err(|violation| Failure::no(format!("{file} fails verification. {violation}")))?;
        Ok(controller)
    }

    /// The verified controller, with a warning unless it is proved safe under its model's errors.
    pub(super) fn controller_to_run(&self) -> Result<Controller<'_>, Failure> {
        let controller = self.verified_controller()?;
        if let Err(uncovered) = controller.covers_errors() {
            output::warn(&uncovered.to_string());
        }
        Ok(controller)
    }
}
