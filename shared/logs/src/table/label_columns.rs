//! Recognising the columns that say whose each row is, and in what unit.

use crate::cells::kind::CellKind;
use crate::cells::words::{has_word, is_one_of};
use crate::layout::Layout;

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

pub(super) struct TagColumn<'a> {
    pub(super) column: usize,
    pub(super) heading: &'a str,
    /// The name in its first row.
    pub(super) first: &'a str,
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
}
