//! Columns that say whether a row's value can be trusted.

use super::columns::Columns;
use crate::cells::words::has_word;
use crate::text::rows::Row;

const QUALITY_WORDS: [&str; 6] = ["quality", "status", "flag", "flags", "validity", "valid"];
/// How the flags of bad values begin.
const BAD_QUALITY: [&str; 11] = [
    "bad",
    "invalid",
    "error",
    "fault",
    "fail",
    "uncertain",
    "questionable",
    "suspect",
    "missing",
    "comm",
    "offline",
];
/// In OPC, a quality from this number up is good.
const GOOD_QUALITY: u32 = 192;

/// All of a table's columns of quality flags.
pub(super) struct QualityFlags(Vec<QualityColumn>);

struct QualityColumn {
    column: usize,
    has_opc_codes: bool,
}

impl QualityFlags {
    pub(super) fn find(columns: &Columns) -> QualityFlags {
        let layout = &columns.layout;
        let mut found = Vec::new();
        for column in columns.others() {
            let heading = layout.heading(column);
            if has_word(heading, &QUALITY_WORDS) && !has_word(heading, &["pump"]) {
                let has_opc_codes = layout
                    .cells(column)
                    .any(|cell| cell.parse() == Ok(GOOD_QUALITY));
                found.push(QualityColumn {
                    column,
                    has_opc_codes,
                });
            }
        }
        QualityFlags(found)
    }

    /// Whether any of them speaks against a row's value.
    pub(super) fn is_bad(&self, row: &Row) -> bool {
        self.0.iter().any(|flags| flags.is_bad(row))
    }
}

impl QualityColumn {
    fn is_bad(&self, row: &Row) -> bool {
        let cell = row.cell(self.column);
        let begins_with = |word: &&str| {
            let start = cell.get(..word.len());
            start.is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        BAD_QUALITY.iter().any(begins_with)
            || (self.has_opc_codes && cell.parse().is_ok_and(|code: u32| code < GOOD_QUALITY))
    }
}
