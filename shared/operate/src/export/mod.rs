//! A controller as source code. Every language gets the same header, and then two things.
//!
//! One is the *schedule*, a function that gives a cycle's switch times. The other is the *whole
//! controller*: [`crate::settings`], set into a loop of `pumpsynth-control`.
//!
//! | File | Job |
//! |---|---|
//! | `header`, `guarantee`, `paragraph` | The opening comment: what is assumed and proved |
//! | `schedule` | All that is written for a plan, with its pieces in floats, in no language yet |
//! | `c`, `python`, `structured_text` | The file in one language each |
//! | `levels`, `csv` | The file for a table, which has no schedule; and the table alone |
//! | `rules` | A table and its guard for EPANET or SWMM |
//!
//! A new language is a [`Language`], a file like `python.rs`, and a loop.

mod c;
mod csv;
mod guarantee;
mod header;
mod levels;
mod paragraph;
mod python;
pub(crate) mod rules;
mod schedule;
mod structured_text;

use self::schedule::Contents;
use crate::controller::Controller;
use crate::levels::LevelController;

/// A language to export to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// C99, with no allocation and no library.
    C,
    /// IEC 61131-3 Structured Text.
    StructuredText,
    /// Python 3.
    Python,
}

impl Controller<'_> {
    /// One source file that computes [`Controller::schedule`] in double precision, and holds a
    /// whole controller that takes the reading, times the runs and guards the tank.
    pub fn export(&self, language: Language) -> String {
        let contents = Contents::new(self);
        match language {
            Language::C => c::write(&contents),
            Language::StructuredText => structured_text::write(&contents),
            Language::Python => python::write(&contents),
        }
    }
}

impl LevelController<'_> {
    /// One source file with the whole controller. It must have been verified.
    pub fn export(&self, language: Language) -> String {
        self.source_file(match language {
            Language::C => pumpsynth_control::Language::C,
            Language::StructuredText => pumpsynth_control::Language::StructuredText,
            Language::Python => pumpsynth_control::Language::Python,
        })
    }
}
