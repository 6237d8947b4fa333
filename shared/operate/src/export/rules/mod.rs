//! A table and its guard as rules for EPANET or SWMM.
//!
//! Each pump stands for one stage, and each rule for one level in one band of time.
//!
//! | File | Job |
//! |---|---|
//! | `network` | What the user says of the network, checked against the model |
//! | `calendar` | Times in seconds, and the premises that name them |
//! | `steps` | A level that changes in steps |
//! | `fold` | The table and the guard together, as such levels |
//! | `writer`, `header` | The rules, and their opening comment |

mod calendar;
mod fold;
mod header;
mod network;
mod steps;
mod writer;

pub use self::network::{Engine, Network, RulesError};
use self::writer::Writer;
use crate::levels::LevelController;

impl LevelController<'_> {
    /// A text to paste into a network's file. The controller must have been verified.
    ///
    /// # Errors
    /// If the network's IDs, unit or days do not suit the model or the engine, or the model lacks the
    /// tank's shape or the unit of time that rules need.
    pub fn to_rules(&self, network: &Network) -> Result<String, RulesError> {
        let writer = Writer::new(self.model, network)?;
        self.as_filling(|filling| {
            let header = header::header(&writer, filling.guard);
            let sections = writer.sections(&fold::fold(filling, &writer.times))?;
            Ok(format!("{header}\n{sections}"))
        })
    }
}
