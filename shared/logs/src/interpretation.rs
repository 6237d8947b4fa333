//! What was made of a file, for the user to check.

use crate::cells::unit::Unit;
use crate::options::Holds;

/// How a file was read.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interpretation {
    /// The sheet, if the file is a workbook.
    pub sheet: Option<String>,
    /// The heading of the values.
    pub column: String,
    /// If those are levels, the headings of their pumps.
    #[doc(hidden)]
    pub pumps: Vec<String>,
    /// The headings of the times.
    pub time_columns: Vec<String>,
    /// Whether those are dates or clock times, and not plain numbers.
    pub is_on_clock: bool,
    /// What the values are.
    pub holds: Holds,
    /// Their unit, if the file or the options name one.
    pub unit: Option<Unit>,
    /// How many rows were used.
    pub rows: usize,
    /// What else was found, in words.
    pub remarks: Vec<String>,
    /// What is probably not meant.
    pub warnings: Vec<String>,
}
