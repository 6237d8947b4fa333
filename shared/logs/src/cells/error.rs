//! Why one cell cannot be read.

use pumpsynth_exact::NumberError;

use super::calendar::DateOrder;
use crate::wording::quoted;

/// Each message reads on from the name of the cell, as in "the rate is missing".
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum CellError {
    #[error("is missing")]
    Missing,
    #[error("is flagged as bad")]
    Flagged,
    #[error("{} is not {expected}", quoted(.cell))]
    Unexpected { cell: String, expected: Expected },
    #[error("{} is {cause}", quoted(.cell))]
    BadNumber { cell: String, cause: NumberError },
    #[error(
        "{} is out of range: as a fraction it may have at most {max_digits} digits above and \
         below the line",
        quoted(.cell)
    )]
    TooManyDigits { cell: String, max_digits: usize },
    /// A number like `1,500`, in a file whose other numbers do not tell what the mark means.
    #[error("{0}")]
    Ambiguous(String),
    #[error("{} has no date", quoted(.cell))]
    NoDate { cell: String },
    #[error(
        "{} is not a date in the order \"{}\"; write all dates in one way",
        quoted(.cell),
        .order.name()
    )]
    OtherDateOrder { cell: String, order: DateOrder },
    #[error("{} is not in {unit}, as the column is; use one unit", quoted(.cell))]
    OtherUnit { cell: String, unit: Box<str> },
    #[error("is a clock time, but the other times are plain numbers")]
    ClockAmongNumbers,
}

/// What a cell should have been.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Expected {
    #[error("a number")]
    Number,
    #[error("a number of a likely size")]
    LikelyNumber,
    #[error("a date")]
    Date,
    #[error("a date and a time like 2021-03-04 06:30")]
    DateAndTime,
    #[error("a clock time like 06:30 or 6:30:00 PM")]
    Clock,
    #[error("a clock time like 0630 or 06.30")]
    ClockInDigits,
    #[error("a share of a day")]
    DayShare,
    #[error("an hour of the day")]
    HourOfDay,
}

impl CellError {
    /// For a cell that is not what was expected.
    pub(crate) fn unexpected(cell: &str, expected: Expected) -> CellError {
        CellError::Unexpected {
            cell: cell.to_owned(),
            expected,
        }
    }

    /// The same, but an empty cell is called missing.
    pub(crate) fn missing_or_unexpected(cell: &str, expected: Expected) -> CellError {
        if cell.is_empty() {
            CellError::Missing
        } else {
            CellError::unexpected(cell, expected)
        }
    }
}
