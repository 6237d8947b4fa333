//! Recognising the columns that say whose each row is, in what unit, and whether a pump runs.

use super::value_column::unit_of;
use crate::cells::kind::{CellKind, is_missing, says_running};
use crate::cells::words::{has_word, is_one_of, name_words, words};
use crate::error::Error;
use crate::layout::Layout;
use crate::options::Options;
use crate::text::rows::Row;
use crate::wording::quoted;

/// A column with one of these in its heading says which meter a row is from.
const TAG_WORDS: [&str; 18] = [
    "tag",
    "tagname",
    "sensor",
    "meter",
    "device",
    "point",
    "channel",
    "station",
    "site",
    "variable",
    "parameter",
    "signal",
    "name",
    "id",
    "dma",
    "zone",
    "district",
    "location",
];

/// A column with one of these in its heading gives each row's unit.
pub(super) const UNIT_WORDS: [&str; 7] = [
    "unit", "units", "uom", "einheit", "unité", "unidad", "eenheid",
];

/// Under one of these, a status is not whether a pump runs.
const OTHER_STATUS_WORDS: [&str; 6] = ["alarm", "fault", "trip", "auto", "valve", "valid"];

/// A column that names each row's meter.
pub(super) struct TagColumn<'a> {
    column: usize,
    heading: &'a str,
    /// The name in its first row.
    first: &'a str,
}

impl<'a> TagColumn<'a> {
    pub(super) fn recognise(layout: &'a Layout, column: usize) -> Option<TagColumn<'a>> {
        let heading = layout.heading(column);
        if !has_word(heading, &TAG_WORDS) || has_word(heading, &["time", "day", "status"]) {
            return None;
        }
        let mut cells = layout.cells(column);
        let first = cells.next()?;
        // In German, `Tag` is the day.
        if is_one_of(heading, &["tag"]) && first.len() <= 2 {
            return None;
        }
        // Numbers may name meters too, but if they all differ they count the rows.
        let has_names = CellKind::of(first) == CellKind::Word
            || (has_word(heading, &["id", "tag"]) && cells.any(|cell| cell == first));
        has_names.then_some(TagColumn {
            column,
            heading,
            first,
        })
    }

    /// Refuses a row of another meter than the first row's.
    pub(super) fn refuse_other_meter(&self, row: &Row, options: &Options) -> Result<(), Error> {
        let cell = row.cell(self.column);
        if cell == self.first || is_missing(cell) || words(cell) == words(self.first) {
            return Ok(());
        }
        let [heading, first, other] = [self.heading, self.first, cell].map(quoted);
        Err(row.error(format!(
            "the column {heading} has both {first} and {other}, so the log mixes several meters; \
             name one in {}",
            options.key("tag")
        )))
    }
}

/// Whether nearly all its cells are words for a status, or 0 and 1 under a heading that fits.
pub(super) fn is_status(layout: &Layout, column: usize) -> bool {
    let heading = layout.heading(column);
    if has_word(heading, &OTHER_STATUS_WORDS) {
        return false;
    }
    let is_headed = (names_pump(heading) || has_word(heading, &["status", "state", "running"]))
        && !unit_of(layout, column).has_volume();
    let is_bit = |cell: &str| matches!(cell.replace(',', ".").parse(), Ok(0.0 | 1.0_f64));
    let fits = |cell: &&str| says_running(cell).is_some() || (is_headed && is_bit(cell));
    let fitting = layout.cells(column).filter(fits).count();
    fitting > 0 && 10 * fitting >= 9 * layout.cells(column).count()
}

/// As in `Pump flow`, `Pump2`, `P1` or `S_PU4`.
pub(super) fn names_pump(heading: &str) -> bool {
    name_words(heading).iter().any(|word| {
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        stem.starts_with("pump") || (stem != word && ["p", "pu", "pmp"].contains(&stem))
    })
}
