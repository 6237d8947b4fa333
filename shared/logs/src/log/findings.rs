//! What is found in a log on the way, in words for the user.

use crate::options::Subject;
use crate::text::rows::Row;
use crate::wording::{counted, quoted};

#[derive(Default)]
pub(super) struct Findings {
    pub(super) subject: Subject,
    /// What is normal in a log.
    pub(super) remarks: Vec<String>,
    /// What is probably not meant.
    pub(super) warnings: Vec<String>,
}

impl Findings {
    /// Remarks on a tally, if it counted anything.
    pub(super) fn remark(&mut self, tally: &Tally, noun: &str, what: &str) {
        self.remarks.extend(tally.text(noun, what));
    }

    /// Warns that each thing that a tally counted has become a gap.
    pub(super) fn warn_of_gaps(&mut self, tally: &Tally, noun: &str, what: &str) {
        if let Some(found) = tally.text(noun, what) {
            let file = self.subject.log_noun();
            self.warnings
                .push(format!("the {file} has {found}; each is a gap"));
        }
    }

    /// All of them in one line.
    pub(super) fn joined(&self) -> String {
        [&self.remarks[..], &self.warnings[..]].concat().join("; ")
    }
}

/// How often something happened, and the first time that it did.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) count: usize,
    pub(super) first: String,
}

impl Tally {
    /// Counts one more. Only the first `place` is put into words.
    pub(super) fn add(&mut self, place: impl FnOnce() -> String) {
        if self.count == 0 {
            self.first = place();
        }
        self.count += 1;
    }

    /// Counts a cell that cannot be used.
    pub(super) fn add_cell(&mut self, cell: &str, row: &Row) {
        self.add(|| format!("{} in row {}", quoted(cell), row.line.number));
    }

    /// As in "3 rows with no value, first in row 7".
    pub(super) fn text(&self, noun: &str, what: &str) -> Option<String> {
        let first = match self.count {
            0 => return None,
            1 => "",
            _ => "first ",
        };
        Some(format!(
            "{}{what}, {first}{}",
            counted(self.count, noun),
            self.first
        ))
    }
}
