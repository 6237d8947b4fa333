//! Columns that say whether a row's value can be trusted.

use super::columns::Columns;
use crate::cells::words::has_word;
use crate::text::rows::Row;
use crate::wording::quoted;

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
/// In OPC DA and Ignition, a code is good only with both these bits. It is also their usual code.
const GOOD_BITS: u32 = 0xC0;
/// In OPC UA, a code is uncertain or bad with either of these.
const SEVERITY_BITS: u32 = 0xC000_0000;

/// All of a table's columns of quality flags.
pub(super) struct QualityFlags(Vec<QualityColumn>);

#[derive(Default)]
struct QualityColumn {
    column: usize,
    /// Whether any row has the usual code of OPC DA, or a severity of OPC UA.
    is_classic: bool,
    is_unified: bool,
    first_code: Option<u32>,
    has_other_codes: bool,
}

impl QualityFlags {
    pub(super) fn find(columns: &Columns) -> QualityFlags {
        let has_flags = |column: &usize| {
            let heading = columns.layout.heading(*column);
            has_word(heading, &QUALITY_WORDS) && !has_word(heading, &["pump"])
        };
        let new = |column| QualityColumn {
            column,
            ..QualityColumn::default()
        };
        QualityFlags(columns.others().filter(has_flags).map(new).collect())
    }

    /// Learns from one row which standard the codes follow.
    pub(super) fn note(&mut self, row: &Row) {
        for flags in &mut self.0 {
            if let Some(code) = code_in(row.cell(flags.column)) {
                flags.is_classic |= code == GOOD_BITS;
                flags.is_unified |= code & SEVERITY_BITS != 0;
                flags.has_other_codes |= *flags.first_code.get_or_insert(code) != code;
            }
        }
    }

    /// A warning if the codes of a quality differ, and follow no standard.
    pub(super) fn doubt(&self, columns: &Columns) -> Option<String> {
        let is_unknown =
            |it: &&QualityColumn| it.has_other_codes && !it.is_classic && !it.is_unified;
        let unknown = self.0.iter().filter(is_unknown);
        let mut headings = unknown.map(|flags| columns.layout.heading(flags.column));
        let name = quoted(headings.find(|heading| has_word(heading, &["quality"]))?);
        Some(format!(
            "the codes in {name} are not those of OPC, so no row was left out for them"
        ))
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
        match code_in(cell) {
            Some(code) => {
                code & SEVERITY_BITS != 0 || (self.is_classic && code & GOOD_BITS != GOOD_BITS)
            }
            None => BAD_QUALITY.iter().any(begins_with),
        }
    }
}

/// A code of 32 bits, in decimal or hexadecimal. Some programs give it a sign, but a small negative
/// number is no such code.
fn code_in(cell: &str) -> Option<u32> {
    if let Some(digits) = cell.strip_prefix("0x") {
        return u32::from_str_radix(digits, 16).ok();
    }
    let digits = cell.strip_suffix(".0").unwrap_or(cell);
    let signed = || digits.parse::<i32>().ok().filter(|code| *code < -(1 << 30));
    digits
        .parse()
        .ok()
        .or_else(|| Some(signed()?.cast_unsigned()))
}
