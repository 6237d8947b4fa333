//! Numbers as spreadsheets write them.
//!
//! `1,5` and `1.5` can mean only one thing. `1,500` can mean two, so it is read the way that the
//! file's other numbers are written, and is an error if they do not tell.

use std::borrow::Cow;

use num_traits::{Signed, pow};
use pumpsynth_exact::{Int, Rational, parse_number};

use super::decimal::Decimal;
use super::error::CellError;
use super::unit::{CURRENCIES, is_any_unit};
use crate::wording::quoted;

/// Either may come before decimals, or between thousands.
const MARKS: [char; 2] = ['.', ','];
/// These only ever separate thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
/// The most digits above or below the line of an exact number.
const MAX_DIGITS: usize = 40;

/// How a file writes its numbers. It learns from each cell, is settled, and then reads them.
#[derive(Debug, Clone, Default)]
pub(crate) struct NumberFormat {
    point: MarkUses,
    comma: MarkUses,
    /// The option that says which mark comes before decimals.
    key: String,
}

/// What a file surely uses one of the [`MARKS`] for.
#[derive(Debug, Clone, Copy, Default)]
struct MarkUses {
    decimals: bool,
    thousands: bool,
}

/// What follows a number's last mark, judging by that number alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum AfterMark {
    Decimals,
    Thousands,
    Either,
}

impl NumberFormat {
    fn uses(&self, mark: char) -> MarkUses {
        if mark == ',' { self.comma } else { self.point }
    }

    fn uses_mut(&mut self, mark: char) -> &mut MarkUses {
        if mark == ',' {
            &mut self.comma
        } else {
            &mut self.point
        }
    }

    /// Learns from one cell.
    pub(crate) fn note(&mut self, cell: &str) {
        let (number, _) = split_unit(cell);
        let number = with_leading_sign(number);
        let Some((mark, after)) = last_mark(&number) else {
            return;
        };
        let uses = self.uses(mark);
        let other_mark = if mark == ',' { '.' } else { ',' };
        let has_both = number.contains(other_mark);
        let is_news = match after {
            AfterMark::Decimals => !uses.decimals || has_both,
            AfterMark::Thousands => !uses.thousands,
            AfterMark::Either => false,
        };
        // Checking the whole cell is slow, so it is left until the cell would teach something.
        if is_news && is_number(cell) {
            self.uses_mut(mark).decimals |= after == AfterMark::Decimals;
            self.uses_mut(mark).thousands |= after == AfterMark::Thousands;
            self.uses_mut(other_mark).thousands |= has_both;
        }
    }

    /// Ends the learning. `key` names the option that gives the `stated` decimal mark.
    pub(crate) fn settle(
        &mut self,
        stated: Option<char>,
        has_commas_between_cells: bool,
        key: String,
    ) {
        // Where commas separate columns, decimals have a point unless the file shows otherwise.
        if has_commas_between_cells && !self.comma.decimals && !self.point.thousands {
            self.point.decimals = true;
        }
        if let Some(stated) = stated {
            let uses = |mark: char| MarkUses {
                decimals: mark == stated,
                thousands: mark != stated,
            };
            self.point = uses('.');
            self.comma = uses(',');
        }
        self.key = key;
    }

    /// Reads a number exactly.
    pub(crate) fn exact(&self, number: &str) -> Result<Rational, CellError> {
        if number.is_empty() {
            return Err(CellError::Missing);
        }
        let value = parse_number(&self.plain(number)?).map_err(|cause| CellError::BadNumber {
            cell: number.to_owned(),
            cause,
        })?;
        let greatest = pow(Int::from(10), MAX_DIGITS);
        if value.numer().abs() > greatest || *value.denom() > greatest {
            return Err(CellError::TooManyDigits {
                cell: number.to_owned(),
                max_digits: MAX_DIGITS,
            });
        }
        Ok(value)
    }

    /// The same to 18 digits, and quickly. What is no number at all gives nothing.
    pub(crate) fn decimal(&self, number: &str) -> Result<Option<Decimal>, CellError> {
        Ok(Decimal::parse(&self.plain(number)?))
    }

    /// The number with a point before its decimals and nothing between its thousands. The only
    /// error is that it may mean two things.
    fn plain<'a>(&self, number: &'a str) -> Result<Cow<'a, str>, CellError> {
        let signed = with_leading_sign(number);
        let decimal_mark = match last_mark(&signed) {
            None | Some((_, AfterMark::Thousands)) => None,
            Some((mark, AfterMark::Decimals)) => Some(mark),
            Some((mark, AfterMark::Either)) => {
                let uses = self.uses(mark);
                if uses.decimals == uses.thousands {
                    return Err(self.ambiguous(number, &signed));
                }
                uses.decimals.then_some(mark)
            }
        };
        Ok(with_decimal_point(signed, decimal_mark))
    }

    fn ambiguous(&self, number: &str, signed: &str) -> CellError {
        let whole = signed.replace(MARKS, "");
        let fraction = signed.replace(',', ".");
        CellError::Ambiguous(format!(
            "{} may mean {whole} or {fraction}. Write it as {whole} or as {signed}0, or set {} to \
             \".\" or \",\"",
            quoted(number),
            self.key
        ))
    }
}

/// Whether a cell begins as a number does. This is far quicker than [`is_number`].
pub(crate) fn looks_numeric(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '−', '.', ','])
        .starts_with(|c: char| c.is_ascii_digit())
}

/// Whether a cell is a number under either decimal mark, with or without a unit.
pub(crate) fn is_number(cell: &str) -> bool {
    let (number, unit) = split_unit(cell);
    let signed = with_leading_sign(number);
    let decimal_mark = match last_mark(&signed) {
        None | Some((_, AfterMark::Thousands)) => None,
        Some((mark, _)) => Some(mark),
    };
    let plain = with_decimal_point(signed, decimal_mark);
    let mut parts_of_fraction = plain.splitn(2, '/');
    if !parts_of_fraction.all(|part| Decimal::parse(part).is_some()) {
        return false;
    }
    unit.is_empty() || is_any_unit(unit)
}

/// A cell's number, and the unit that is written with it.
pub(crate) fn split_unit(cell: &str) -> (&str, &str) {
    let is_plain = |byte: u8| byte.is_ascii_digit() || byte == b'.' || byte == b',';
    if cell.bytes().all(is_plain) {
        return (cell, "");
    }
    if let Some(number) = cell.strip_prefix(CURRENCIES) {
        let currency = &cell[..cell.len() - number.len()];
        return (number.trim_start(), currency);
    }
    if let Some(currency) = currency_after_sign(cell) {
        return (cell, currency);
    }
    let is_of_number = |at: usize, c: char| match c {
        // An exponent, a fraction or an accountant's bracket, if digits follow.
        'e' | 'E' | '/' | '(' => looks_numeric(&cell[at + 1..]),
        _ => c.is_ascii_digit() || "+-−)".contains(c) || MARKS.contains(&c) || SPACERS.contains(&c),
    };
    let end = cell
        .char_indices()
        .find(|&(at, c)| !is_of_number(at, c))
        .map_or(cell.len(), |(at, _)| at);
    (cell[..end].trim_end(), &cell[end..])
}

/// The currency in a cell like `-$0.02` or `($0.02)`. It stays part of the number.
fn currency_after_sign(cell: &str) -> Option<&str> {
    let unsigned = cell.strip_prefix(['-', '−', '('])?;
    let size = unsigned.strip_prefix(CURRENCIES)?;
    unsigned.strip_suffix(size)
}

/// With a plain minus in front, in place of a typographic one, one behind, or an accountant's
/// brackets.
fn with_leading_sign(number: &str) -> Cow<'_, str> {
    if let Some(currency) = currency_after_sign(number) {
        let size = number.split_once(currency).map_or("", |(_, size)| size);
        return format!("-{}", size.trim_end_matches(')').trim_start()).into();
    }
    let in_brackets = || number.strip_prefix('(')?.strip_suffix(')');
    if let Some(size) = number.strip_suffix('-').or_else(in_brackets) {
        return format!("-{size}").into();
    }
    if number.is_ascii() {
        number.into()
    } else {
        number.replace('−', "-").into()
    }
}

/// Turns the decimal mark into a point, and drops what stands between thousands.
fn with_decimal_point(number: Cow<'_, str>, decimal_mark: Option<char>) -> Cow<'_, str> {
    let (whole, decimals) = decimal_mark
        .and_then(|mark| number.rsplit_once(mark))
        .unwrap_or((&number, ""));
    let separates =
        |c: char| (MARKS.contains(&c) && Some(c) != decimal_mark) || SPACERS.contains(&c);
    let has_thousands = whole.len() > 4 && is_grouped(whole, separates);
    if !has_thousands && decimal_mark != Some(',') {
        return number;
    }
    let whole: Cow<'_, str> = if has_thousands {
        whole.replace(separates, "").into()
    } else {
        whole.into()
    };
    let point = if decimal_mark.is_some() { "." } else { "" };
    [&*whole, point, decimals].concat().into()
}

/// The last of the [`MARKS`] in a number.
fn last_mark(number: &str) -> Option<(char, AfterMark)> {
    let at = number
        .bytes()
        .rposition(|byte| byte == b'.' || byte == b',')?;
    let mark = char::from(number.as_bytes()[at]);
    let may_be_thousands = at + 4 == number.len() && is_grouped(number, |c| c == mark);
    let after = if !may_be_thousands {
        AfterMark::Decimals
    } else if number[..at].contains(MARKS) {
        AfterMark::Thousands
    } else {
        AfterMark::Either
    };
    Some((mark, after))
}

/// Whether these marks split a whole number into thousands.
fn is_grouped(whole: &str, is_mark: impl Fn(char) -> bool) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = whole.trim_start_matches(['+', '-']);
    let mut groups = unsigned.split(is_mark).peekable();
    let first = groups.next().unwrap_or_default();
    if !(1..=3).contains(&first.len()) || first.starts_with('0') || !is_digits(first) {
        return false;
    }
    groups.peek().is_some() && groups.all(|group| group.len() == 3 && is_digits(group))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_told_from_an_exponent_and_a_fraction() {
        for (cell, parts) in [
            ("5 m3/h", ("5", "m3/h")),
            ("1e3", ("1e3", "")),
            ("5/4h", ("5/4", "h")),
            ("0,21 EUR", ("0,21", "EUR")),
            ("€ 0.21", ("0.21", "€")),
            ("1 250,5 L", ("1 250,5", "L")),
        ] {
            assert_eq!(split_unit(cell), parts);
        }
        assert!(
            is_number("(3.5)") && is_number("1,200") && !is_number("3 Town") && !is_number("1.2.3")
        );
    }

    #[test]
    fn quick_and_exact_numbers_agree() {
        let mut format = NumberFormat::default();
        format.settle(Some(','), false, String::new());
        for cell in [
            "0", "-1,5", "1.250", "1,250", "2.500,25", "1'000", "3,5-", "−2e-3", "0,00012", ",5",
            "7E+2",
        ] {
            let quick = format.decimal(cell).unwrap().unwrap();
            let quick = parse_number(&format!("{}e{}", quick.digits, quick.exponent)).unwrap();
            assert_eq!(Ok(quick), format.exact(cell));
        }
    }

    #[test]
    fn the_other_numbers_tell_what_a_mark_means() {
        let read_beside = |other: &str| {
            let mut format = NumberFormat::default();
            format.note(other);
            format.settle(None, false, "`decimal`".into());
            format.plain("1,500")
        };
        assert_eq!(read_beside("2,5").unwrap(), "1.500");
        assert_eq!(read_beside("1,000,000").unwrap(), "1500");
        assert_eq!(read_beside("1,000.5").unwrap(), "1500");
        assert_eq!(
            read_beside("2,250").unwrap_err().to_string(),
            "\"1,500\" may mean 1500 or 1.500. Write it as 1500 or as 1,5000, or set `decimal` to \
             \".\" or \",\""
        );
    }
}
