//! Numbers and clock times as spreadsheets write them.
//!
//! `1,5` and `1.5` can mean only one thing. `1,500` can mean two, so it is read the way that the
//! file's other numbers are written, and is an error if they do not tell.

use pumpsynth_qe::{Rational, parse_number};

use super::header::Role;
use super::sheet::{Sheet, quoted};
use crate::clock;
use crate::field::oversized;

const MARKS: [char; 2] = ['.', ','];
/// These only ever separate thousands.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// How a file writes its numbers.
pub(super) struct Numerals {
    /// Whether each of [`MARKS`] is surely used before decimals, and whether between thousands.
    decimal: [bool; 2],
    grouping: [bool; 2],
}

/// Whether `marks` split a whole number into thousands.
fn is_grouped(whole: &str, marks: &[char]) -> bool {
    let groups: Vec<&str> = whole.trim_start_matches(['+', '-']).split(marks).collect();
    let is_digits = groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
    let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
    is_digits && leads && groups.len() > 1 && groups[1..].iter().all(|group| group.len() == 3)
}

/// What a cell's last mark is, judging by the cell alone.
enum Mark {
    Decimal(usize),
    Grouping(usize),
    Either(usize),
}

fn last_mark(cell: &str) -> Option<Mark> {
    let index = usize::from(cell[cell.rfind(MARKS)?..].starts_with(MARKS[1]));
    Some(match is_grouped(cell, &MARKS[index..=index]) {
        false => Mark::Decimal(index),
        true if cell.matches(MARKS).count() > 1 => Mark::Grouping(index),
        true => Mark::Either(index),
    })
}

/// A cell's date, if one comes before a clock time, and the rest.
pub(super) fn date(cell: &str) -> (&str, &str) {
    let before_clock = cell.split_once(':').and_then(|(head, _)| head.rfind([' ', 'T']));
    before_clock.map_or(("", cell), |gap| (&cell[..gap], &cell[gap + 1..]))
}

impl Numerals {
    pub(super) fn new(sheet: &Sheet<'_>, columns: &[(Role, usize)]) -> Numerals {
        let mut numerals = Numerals { decimal: [false; 2], grouping: [false; 2] };
        for cell in sheet.rows.iter().flat_map(|row| columns.iter().map(|(_, column)| row.cell(*column))) {
            match last_mark(cell).filter(|_| !cell.contains(':')) {
                Some(Mark::Decimal(index)) => {
                    numerals.decimal[index] = true;
                    numerals.grouping[1 - index] |= cell.contains(MARKS[1 - index]);
                }
                Some(Mark::Grouping(index)) => numerals.grouping[index] = true,
                _ => {}
            }
        }
        // Where commas separate columns, decimals have a point unless the file shows otherwise.
        numerals.decimal[0] |= sheet.delimiter == b',' && !numerals.decimal[1] && !numerals.grouping[0];
        numerals
    }

    /// An error reads on from the name of the cell.
    pub(super) fn number(&self, cell: &str) -> Result<Rational, String> {
        if cell.is_empty() {
            return Err("is missing".into());
        }
        let text = cell.replace('−', "-");
        let decimal = match last_mark(&text) {
            None | Some(Mark::Grouping(_)) => None,
            Some(Mark::Decimal(index)) => Some(MARKS[index]),
            Some(Mark::Either(index)) if self.decimal[index] != self.grouping[index] => {
                self.decimal[index].then_some(MARKS[index])
            }
            Some(Mark::Either(_)) => {
                let (whole, fraction) = (text.replace(MARKS, ""), text.replace(',', "."));
                return Err(format!(
                    "{} may mean {whole} or {fraction}. Write it as {whole}, or as {text}0",
                    quoted(cell)
                ));
            }
        };
        let (whole, fraction) = decimal.and_then(|mark| text.rsplit_once(mark)).unwrap_or((&text, ""));
        let separators: Vec<char> = MARKS.into_iter().filter(|mark| Some(*mark) != decimal).chain(GAPS).collect();
        let whole = if is_grouped(whole, &separators) { whole.replace(&separators[..], "") } else { whole.to_owned() };
        let plain = if decimal.is_some() { format!("{whole}.{fraction}") } else { whole };
        let value = parse_number(&plain).map_err(|cause| format!("{} is {cause}", quoted(cell)))?;
        oversized(&value).map_or(Ok(value), |cause| Err(format!("{} is {cause}", quoted(cell))))
    }

    /// A number, or a clock time as hours.
    pub(super) fn time(&self, cell: &str) -> Result<Rational, String> {
        if !cell.contains(':') {
            return self.number(cell);
        }
        clock::parse(cell).ok_or_else(|| format!("{} is not a clock time like 06:30 or 6:30:00 PM", quoted(cell)))
    }
}
