//! A row as cells that can be rewritten.

use crate::cells::stamp::Stamp;
use crate::cells::written_date::WrittenDate;
use crate::error::{Error, FileLine};
use crate::text::rows::Row;

/// Such a file is held in memory, with at most so many cells.
const MAX_CELLS: usize = 4_000_000;

/// The cells of one row, and the number of the line that they came from.
#[derive(Clone)]
pub(super) struct Cells {
    pub(super) number: usize,
    pub(super) cells: Vec<String>,
}

impl Cells {
    pub(super) fn of(row: &Row) -> Cells {
        Cells {
            number: row.line.number,
            cells: row.cells().map(str::to_owned).collect(),
        }
    }

    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The first cell that is a date with no time of day, and its column.
    pub(super) fn date(&self) -> Option<(usize, WrittenDate)> {
        self.cells.iter().enumerate().find_map(|(column, cell)| {
            let stamp = Stamp::parse_in_time_column(cell)?;
            let date = stamp.date.filter(|_| stamp.clock.unwrap_or(0) == 0)?;
            Some((column, date))
        })
    }

    pub(super) fn line(&self) -> FileLine {
        FileLine {
            number: self.number,
            text: self.cells.join(";"),
            span: 0..0,
        }
    }
}

pub(super) fn check_size(cells: usize) -> Result<(), Error> {
    if cells <= MAX_CELLS {
        return Ok(());
    }
    Err(Error::new(format!(
        "a file of numbered periods may have at most {MAX_CELLS} cells; export fewer days or areas"
    )))
}
