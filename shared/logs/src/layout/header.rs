//! Telling the row of headings from the titles, notes and units around it.

use super::head::{ClassifiedRow, without_brackets};
use crate::cells::kind::{CellKind, is_missing};
use crate::error::Error;
use crate::text::rows::Separator;

/// Rows of units and the like may stand between the headings and the data.
const MAX_HEADER_ROWS: usize = 6;

/// The position of the headings among the rows above an `example` of the data.
pub(super) fn position(above: &[ClassifiedRow], example: &ClassifiedRow) -> Option<usize> {
    let candidates = lowest_rows_of_words(above, example);
    let highest = *candidates.last()?;
    let lowest_that =
        |test: &dyn Fn(usize) -> bool| candidates.iter().copied().find(|&at| test(at));

    // Comments, and units under another candidate, are headings only if nothing else is.
    let is_aside = |at: usize| {
        above[at].row.is_comment() || (at != highest && holds_units(&above[at], &above[at - 1]))
    };
    let lowest_plain = lowest_that(&|at| !is_aside(at));

    // A note on the export, such as `Time zone,UTC`, is shorter than the headings below it.
    let least_words = lowest_plain.map_or(0, |at| above[at].count(CellKind::Word));
    let heads_times = |at: usize| {
        let row = &above[at];
        row.has_several_cells() && row.names_time() && row.count(CellKind::Word) >= least_words
    };

    lowest_that(&|at| heads_times(at) && !is_aside(at))
        .or_else(|| lowest_that(&heads_times))
        .or(lowest_plain)
        .or_else(|| lowest_that(&|at| above[at].has_several_cells()))
}

/// The positions, upwards, of the last few adjacent rows that have words, and no value where the
/// data have their first.
fn lowest_rows_of_words(above: &[ClassifiedRow], example: &ClassifiedRow) -> Vec<usize> {
    let column = example.first_value().unwrap_or(0);
    let is_of_words =
        |at: usize| above[at].count(CellKind::Word) > 0 && !above[at].kind(column).is_value();
    (0..above.len())
        .rev()
        .skip_while(|&at| !is_of_words(at))
        .take_while(|&at| is_of_words(at))
        .take(MAX_HEADER_ROWS)
        .collect()
}

/// Whether a row gives the units of the headings over it.
fn holds_units(row: &ClassifiedRow, over: &ClassifiedRow) -> bool {
    row.has_only_units()
        || (row.has_flow_unit() && over.row.width() == row.row.width() && over.names_time())
}

/// The headings in the first of `rows`, each with the cells under it in brackets.
pub(super) fn headings(
    rows: &[ClassifiedRow],
    example: &ClassifiedRow,
    separator: Separator,
) -> Result<Vec<String>, Error> {
    let Some((header, below)) = rows.split_first() else {
        return Ok(Vec::new());
    };
    let mut headings: Vec<String> = (0..header.row.width())
        .map(|column| joined_heading(header, below, column))
        .collect();

    let width = example.row.width();
    if matches!(separator, Separator::Spaces(_)) && headings.len() != width {
        // One heading often stands over a date and its time.
        let lacks_only_clock = headings.len() + 1 == width && example.kind(1) == CellKind::Stamp;
        if !lacks_only_clock {
            return Err(header.row.error(
                "spaces do not show which heading is over which column; separate them by commas, \
                 semicolons or tabs",
            ));
        }
        headings.insert(1, String::new());
    }
    Ok(headings)
}

fn joined_heading(header: &ClassifiedRow, below: &[ClassifiedRow], column: usize) -> String {
    let name = header.row.cell(column).trim_start_matches(['#', ' ']);
    let mut heading = name.replace('\n', " ");
    for ClassifiedRow { row, .. } in below {
        let cell = row.cell(column);
        if !row.is_comment() && !is_missing(cell) {
            heading = format!("{heading} ({})", without_brackets(cell));
        }
    }
    heading.trim().to_owned()
}

#[cfg(test)]
mod tests {
    use crate::layout::Layout;

    #[test]
    fn a_note_that_names_a_time_is_no_header() {
        let layout = Layout::of("Time zone,UTC\nWhen,North,South\n06:00,1,2\n");
        assert_eq!(layout.headings, ["When", "North", "South"]);
    }

    #[test]
    fn a_comment_may_be_the_header() {
        let layout = Layout::of("# Saved today\n# Time,Flow\n06:00,1\n");
        assert_eq!(layout.headings, ["Time", "Flow"]);
    }

    #[test]
    fn one_heading_may_stand_over_a_date_and_its_time() {
        let layout = Layout::of("Time Flow\n2024-03-04 06:00 1\n");
        assert_eq!(layout.headings, ["Time", "column 2", "Flow"]);
    }
}
