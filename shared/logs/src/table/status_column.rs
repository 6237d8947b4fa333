//! Telling a column of a pump's status from others.

use super::value_column::unit_of;
use crate::cells::status::says_running;
use crate::cells::words::{has_word, name_words};
use crate::layout::Layout;

/// Whether nearly all its cells are words for a status, or 0 and 1 under a heading that fits.
pub(super) fn is_status(layout: &Layout, column: usize) -> bool {
    let heading = layout.heading(column);
    if has_word(
        heading,
        &["alarm", "fault", "trip", "auto", "valve", "valid"],
    ) {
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
