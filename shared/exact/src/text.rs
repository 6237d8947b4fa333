//! Reading and writing numbers.

use num_integer::Integer;
use num_traits::{One, Signed, Zero, pow};

use crate::int::Int;
use crate::rational::Rational;

/// The most digits in a number that a person wrote.
const MAX_DIGITS: usize = 100;
/// The largest power of ten, up or down, in a number that a person wrote.
const MAX_EXPONENT: u32 = 100;
/// The most characters in a computed fraction read back from a file or a message.
const MAX_FRACTION_LENGTH: usize = 20_000;
/// The most places after the point that [`readable`] writes.
const MAX_PLACES: usize = 24;

/// Why a text is not a usable number.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// It is not written as a number at all.
    #[error("not a number; write it like 2, 0.25, 1e-3 or 1/3")]
    Malformed,
    /// It is `nan` or an infinity.
    #[error("not a finite number")]
    NotFinite,
    /// It is a fraction over zero.
    #[error("a fraction over zero")]
    ZeroDenominator,
    /// It has more digits than the given limit.
    #[error("longer than {0} digits")]
    TooLong(usize),
    /// Its power of ten is beyond the given limit.
    #[error("out of range: the exponent must be between -{0} and {0}")]
    Exponent(u32),
}

/// Reads `2`, `-0.25`, `1e-3` or `1/3` exactly, never through a float.
///
/// ```
/// assert_eq!(pumpsynth_exact::parse_number("0.1")?.to_string(), "1/10");
/// # Ok::<(), pumpsynth_exact::NumberError>(())
/// ```
///
/// # Errors
/// If the text is no number, divides by zero, or is too long.
pub fn parse_number(text: &str) -> Result<Rational, NumberError> {
    let Some((top, bottom)) = text.split_once('/') else {
        return parse_decimal(text.trim());
    };
    let top = parse_decimal(top.trim())?;
    let bottom = parse_decimal(bottom.trim())?;
    if bottom.is_zero() {
        Err(NumberError::ZeroDenominator)
    } else {
        Ok(top / bottom)
    }
}

/// Reads back the `Display` form of a [`Rational`], which may be far longer than anything typed.
///
/// # Errors
/// If the text is no fraction, divides by zero, or is too long.
pub fn parse_fraction(text: &str) -> Result<Rational, NumberError> {
    if text.len() > MAX_FRACTION_LENGTH {
        return Err(NumberError::TooLong(MAX_FRACTION_LENGTH));
    }
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    match (top.parse::<Int>(), bottom.parse::<Int>()) {
        (Ok(_), Ok(bottom)) if bottom.is_zero() => Err(NumberError::ZeroDenominator),
        (Ok(top), Ok(bottom)) => Ok(Rational::new(top, bottom)),
        _ => parse_number(text),
    }
}

/// Reads `-12.5e-3`, of which the sign, either side of the point and the exponent may be missing.
fn parse_decimal(text: &str) -> Result<Rational, NumberError> {
    let unsigned = without_sign(text);
    let is_spelled = |word: &&str| unsigned.eq_ignore_ascii_case(word);
    if ["nan", "inf", "infinity"].iter().any(is_spelled) {
        return Err(NumberError::NotFinite);
    }

    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let power = without_sign(exponent);
    let length = whole.len() + fraction.len();
    let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if length == 0 || power.is_empty() || ![whole, fraction, power].into_iter().all(all_digits) {
        return Err(NumberError::Malformed);
    }
    if length > MAX_DIGITS {
        return Err(NumberError::TooLong(MAX_DIGITS));
    }
    let scale = match power.parse::<u32>() {
        Ok(power) if power <= MAX_EXPONENT => Rational::from(ten_to(power as usize)),
        _ => return Err(NumberError::Exponent(MAX_EXPONENT)),
    };

    let digits = format!("{whole}{fraction}");
    let digits: Int = digits.parse().map_err(|_| NumberError::Malformed)?;
    let mantissa = Rational::new(digits, ten_to(fraction.len()));
    let value = if exponent.starts_with('-') {
        mantissa / scale
    } else {
        mantissa * scale
    };
    Ok(if text.starts_with('-') { -value } else { value })
}

fn without_sign(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn ten_to(power: usize) -> Int {
    pow(Int::from(10), power)
}

/// The exact value as a person would write it: a decimal if one is exact, else a fraction.
pub fn readable(value: &Rational) -> String {
    if value.denom().is_one() {
        return value.to_string();
    }
    let is_exact = |places: &usize| ten_to(*places).is_multiple_of(value.denom());
    let Some(places) = (0..=MAX_PLACES).find(is_exact) else {
        return value.to_string();
    };
    let digits = (value.numer().abs() * ten_to(places) / value.denom()).to_string();
    let padded = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = padded.split_at(padded.len() - places);
    let sign = if value.is_negative() { "-" } else { "" };
    format!("{sign}{whole}.{fraction}")
}

/// A float to seven significant digits, or to all those before the point.
pub fn rounded(value: f64) -> String {
    const SIGNIFICANT_DIGITS: i32 = 7;
    let whole_digits = if value.is_normal() {
        value.abs().log10().floor() as i32 + 1
    } else {
        1
    };
    let places = (SIGNIFICANT_DIGITS - whole_digits).max(0) as usize;
    let text = format!("{value:.places$}");
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_keeps_seven_digits_or_the_whole_part() {
        assert_eq!(rounded(0.000123456789), "0.0001234568");
        assert_eq!(rounded(123456789.4), "123456789");
        assert_eq!(rounded(2.5), "2.5");
        assert_eq!(rounded(100.0), "100");
    }
}
