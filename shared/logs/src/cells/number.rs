//! Numbers as spreadsheets write them.
//!
//! `1,5` and `1.5` can mean only one thing. `1,500` can mean two, so it is read the way that the
//! file's other numbers are written, and is an error if they do not tell.

use std::borrow::Cow;

use num_traits::{Signed, pow};
use pumpsynth_qe::{Int, Rational, parse_number};

use super::heading::{CURRENCIES, is_other_unit, is_price_unit};
use crate::Unit;
use crate::error::quoted;

const MARKS: [char; 2] = ['.', ','];
/// These only ever separate thousands.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
/// The most digits above or below the line of an exact number.
const MAX_DIGITS: usize = 40;

/// How a file writes its numbers.
#[derive(Debug, Clone, Default)]
pub(crate) struct Numerals {
    /// Whether each of [`MARKS`] is surely used before decimals, and whether between thousands.
    decimal: [bool; 2],
    grouping: [bool; 2],
    /// The option that says which mark comes before decimals.
    key: String,
}

/// `digits` times ten to the `exponent`, and a little more in size if further digits were cut off.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub(crate) digits: i64,
    pub(crate) exponent: i32,
    pub(crate) is_cut: bool,
}

pub(crate) fn looks_numeric(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '−', '.', ','])
        .starts_with(|c: char| c.is_ascii_digit())
}

/// The currency in a cell like `-$0.02` or `($0.02)`. It stays part of the number.
fn currency_after_sign(cell: &str) -> Option<&str> {
    let unsigned = cell.strip_prefix(['-', '−', '('])?;
    unsigned.strip_suffix(unsigned.strip_prefix(CURRENCIES)?)
}

/// A cell's number, and the unit that is written with it.
pub(crate) fn split_unit(cell: &str) -> (&str, &str) {
    if cell
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.' || byte == b',')
    {
        return (cell, "");
    }
    if let Some(number) = cell.strip_prefix(CURRENCIES) {
        return (number.trim_start(), &cell[..cell.len() - number.len()]);
    }
    if let Some(currency) = currency_after_sign(cell) {
        return (cell, currency);
    }
    let is_of_number = |(at, c): &(usize, char)| match c {
        'e' | 'E' | '/' | '(' => looks_numeric(&cell[at + 1..]),
        _ => c.is_ascii_digit() || "+-−)".contains(*c) || MARKS.contains(c) || GAPS.contains(c),
    };
    let end = cell
        .char_indices()
        .find(|found| !is_of_number(found))
        .map_or(cell.len(), |(at, _)| at);
    (cell[..end].trim_end(), &cell[end..])
}

/// Whether a cell is a number under either decimal mark, with or without a unit.
pub(crate) fn is_number(cell: &str) -> bool {
    let (number, unit) = split_unit(cell);
    let lenient = Numerals {
        decimal: [true; 2],
        ..Numerals::default()
    };
    let is_plain = |text: Cow<'_, str>| {
        text.splitn(2, '/')
            .all(|part| Decimal::parse(part).is_some())
    };
    lenient.plain(number).is_ok_and(is_plain)
        && (unit.is_empty()
            || Unit::parse(unit).is_some()
            || is_price_unit(unit)
            || is_other_unit(unit))
}

/// Whether these marks split a whole number into thousands.
fn is_grouped(whole: &str, is_mark: impl Fn(char) -> bool) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole
        .trim_start_matches(['+', '-'])
        .split(is_mark)
        .peekable();
    let lead = groups.next().unwrap_or_default();
    let leads = (1..=3).contains(&lead.len()) && !lead.starts_with('0') && is_digits(lead);
    leads && groups.peek().is_some() && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// What a cell's last mark is, judging by the cell alone.
enum Mark {
    Decimal(usize),
    Grouping(usize),
    Either(usize),
}

fn last_mark(number: &str) -> Option<Mark> {
    let at = number
        .bytes()
        .rposition(|byte| byte == b'.' || byte == b',')?;
    let index = usize::from(number.as_bytes()[at] == b',');
    Some(
        match at + 4 == number.len() && is_grouped(number, |c| c == MARKS[index]) {
            false => Mark::Decimal(index),
            true if number[..at].contains(MARKS) => Mark::Grouping(index),
            true => Mark::Either(index),
        },
    )
}

/// With a plain minus in front, in place of a typographic one, one behind, or an accountant's brackets.
fn signed(number: &str) -> Cow<'_, str> {
    if let Some(currency) = currency_after_sign(number) {
        let size = number.split_once(currency).map_or("", |(_, size)| size);
        return format!("-{}", size.trim_end_matches(')').trim_start()).into();
    }
    if let Some(size) = number
        .strip_suffix('-')
        .or_else(|| number.strip_prefix('(')?.strip_suffix(')'))
    {
        return format!("-{size}").into();
    }
    if number.is_ascii() {
        number.into()
    } else {
        number.replace('−', "-").into()
    }
}

impl Numerals {
    /// Learns from one cell.
    pub(crate) fn note(&mut self, cell: &str) {
        let number = signed(split_unit(cell).0);
        let Some(Mark::Decimal(index) | Mark::Grouping(index)) = last_mark(&number) else {
            return;
        };
        let is_grouping = matches!(last_mark(&number), Some(Mark::Grouping(_)));
        let has_both = number.contains(MARKS[1 - index]);
        let is_news = if is_grouping {
            !self.grouping[index]
        } else {
            !self.decimal[index] || has_both
        };
        if is_news && is_number(cell) {
            self.grouping[index] |= is_grouping;
            self.decimal[index] |= !is_grouping;
            self.grouping[1 - index] |= has_both;
        }
    }

    /// Ends the learning. `key` names the option that gives `stated`.
    pub(crate) fn settle(
        &mut self,
        stated: Option<char>,
        has_commas_between_cells: bool,
        key: String,
    ) {
        // Where commas separate columns, decimals have a point unless the file shows otherwise.
        self.decimal[0] |= has_commas_between_cells && !self.decimal[1] && !self.grouping[0];
        if let Some(stated) = stated {
            self.decimal = MARKS.map(|mark| mark == stated);
            self.grouping = MARKS.map(|mark| mark != stated);
        }
        self.key = key;
    }

    /// The number with a point before its decimals and nothing between its thousands. The only error is
    /// that it may mean two things, and it reads on from the name of the cell.
    fn plain<'a>(&self, number: &'a str) -> Result<Cow<'a, str>, String> {
        let text = signed(number);
        let decimal = match last_mark(&text) {
            None | Some(Mark::Grouping(_)) => None,
            Some(Mark::Decimal(index)) => Some(MARKS[index]),
            Some(Mark::Either(index)) if self.decimal[index] != self.grouping[index] => {
                self.decimal[index].then_some(MARKS[index])
            }
            Some(Mark::Either(_)) => {
                let whole = text.replace(MARKS, "");
                let fraction = text.replace(',', ".");
                return Err(format!(
                    "{} may mean {whole} or {fraction}. Write it as {whole} or as {text}0, or set {} to \".\" or \",\"",
                    quoted(number),
                    self.key
                ));
            }
        };
        let (whole, fraction) = decimal
            .and_then(|mark| text.rsplit_once(mark))
            .unwrap_or((&text, ""));
        let separates = |c: char| (MARKS.contains(&c) && Some(c) != decimal) || GAPS.contains(&c);
        let has_thousands = whole.len() > 4 && is_grouped(whole, separates);
        if !has_thousands && decimal != Some(',') {
            return Ok(text);
        }
        let whole: Cow<'_, str> = if has_thousands {
            whole.replace(separates, "").into()
        } else {
            whole.into()
        };
        Ok(
            [&*whole, if decimal.is_some() { "." } else { "" }, fraction]
                .concat()
                .into(),
        )
    }

    /// An error reads on from the name of the cell.
    pub(crate) fn exact(&self, number: &str) -> Result<Rational, String> {
        if number.is_empty() {
            return Err("is missing".into());
        }
        let value = parse_number(&self.plain(number)?)
            .map_err(|cause| format!("{} is {cause}", quoted(number)))?;
        let limit = pow(Int::from(10), MAX_DIGITS);
        if value.numer().abs() > limit || *value.denom() > limit {
            return Err(format!(
                "{} is out of range: as a fraction it may have at most {MAX_DIGITS} digits above and below the line",
                quoted(number)
            ));
        }
        Ok(value)
    }

    /// The same to 18 digits, and quickly. What is no number at all gives nothing.
    pub(crate) fn decimal(&self, number: &str) -> Result<Option<Decimal>, String> {
        Ok(Decimal::parse(&self.plain(number)?))
    }
}

impl Decimal {
    fn parse(text: &str) -> Option<Decimal> {
        const FULL: i64 = 10_i64.pow(17);
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let mut number = Decimal::default();
        let mut is_past_point = false;
        let mut has_digit = false;
        for (at, byte) in unsigned.bytes().enumerate() {
            match byte {
                b'0'..=b'9' if number.digits < FULL => {
                    number.digits = number.digits * 10 + i64::from(byte - b'0');
                    number.exponent -= i32::from(is_past_point);
                }
                b'0'..=b'9' => {
                    number.is_cut |= byte != b'0';
                    number.exponent += i32::from(!is_past_point);
                }
                b'.' if !is_past_point => is_past_point = true,
                b'e' | b'E' => {
                    number.exponent += i32::from(unsigned[at + 1..].parse::<i16>().ok()?);
                    break;
                }
                _ => return None,
            }
            has_digit |= byte.is_ascii_digit();
        }
        number.digits *= if text.starts_with('-') { -1 } else { 1 };
        has_digit.then_some(number)
    }

    /// The nearest whole number to this times `top / bottom`, unless it is huge.
    pub(crate) fn times(self, top: i128, bottom: i128) -> Option<i64> {
        const MAX: i128 = 10_i128.pow(17);
        let power = 10_i128.checked_pow(self.exponent.unsigned_abs());
        let mut top = top.checked_mul(self.digits.into())?;
        let mut bottom = bottom;
        match self.exponent {
            0.. => top = top.checked_mul(power?)?,
            _ => {
                bottom = power
                    .and_then(|power| bottom.checked_mul(power))
                    .unwrap_or(i128::MAX)
            }
        }
        let nearest = top.checked_add(bottom / 2)?.div_euclid(bottom);
        (nearest.abs() < MAX).then_some(nearest as i64)
    }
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
    fn quick_and_exact_readings_agree() {
        let mut numerals = Numerals::default();
        numerals.settle(Some(','), false, String::new());
        for cell in [
            "0", "-1,5", "1.250", "1,250", "2.500,25", "1'000", "3,5-", "−2e-3", "0,00012", ",5",
            "7E+2",
        ] {
            let quick = numerals.decimal(cell).unwrap().unwrap();
            assert_eq!(
                Ok(parse_number(&format!("{}e{}", quick.digits, quick.exponent)).unwrap()),
                numerals.exact(cell)
            );
        }
        let long = Decimal::parse("12.34567890123456789012").unwrap();
        assert_eq!(
            long,
            Decimal {
                digits: 123456789012345678,
                exponent: -16,
                is_cut: true
            }
        );
    }
}
