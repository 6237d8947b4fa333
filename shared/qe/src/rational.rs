//! Fractions, and their written forms.

use num_integer::Integer;
use num_rational::{BigRational, Ratio};
use num_traits::{One, Signed, ToPrimitive, Zero, pow};

use crate::Int;

/// An exact fraction.
pub type Rational = Ratio<Int>;

/// The most digits in a number that a person wrote.
const MAX_DIGITS: usize = 100;
/// The largest power of ten, up or down, in a number that a person wrote.
const MAX_EXPONENT: u32 = 100;
/// The most characters in a computed fraction read back from a file or a message.
const MAX_FRACTION_LENGTH: usize = 20_000;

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
/// assert_eq!(pumpsynth_qe::parse_number("0.1")?.to_string(), "1/10");
/// # Ok::<(), pumpsynth_qe::NumberError>(())
/// ```
pub fn parse_number(text: &str) -> Result<Rational, NumberError> {
    let Some((top, bottom)) = text.split_once('/') else {
        return parse_decimal(text.trim());
    };
    let (top, bottom) = (parse_decimal(top.trim())?, parse_decimal(bottom.trim())?);
    if bottom.is_zero() {
        Err(NumberError::ZeroDenominator)
    } else {
        Ok(top / bottom)
    }
}

/// Reads back the `Display` form of a [`Rational`], which may be far longer than anything typed.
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

fn parse_decimal(text: &str) -> Result<Rational, NumberError> {
    let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if ["nan", "inf", "infinity"]
        .iter()
        .any(|word| unsigned.eq_ignore_ascii_case(word))
    {
        return Err(NumberError::NotFinite);
    }
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let power = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let digits = whole.len() + fraction.len();
    if digits == 0 || power.is_empty() || ![whole, fraction, power].into_iter().all(all_digits) {
        return Err(NumberError::Malformed);
    }
    if digits > MAX_DIGITS {
        return Err(NumberError::TooLong(MAX_DIGITS));
    }
    let power = power
        .parse::<u32>()
        .ok()
        .filter(|power| *power <= MAX_EXPONENT);
    let scale = Rational::from(ten_to(
        power.ok_or(NumberError::Exponent(MAX_EXPONENT))? as usize
    ));
    let digits: Int = format!("{whole}{fraction}")
        .parse()
        .map_err(|_| NumberError::Malformed)?;
    let value = Rational::new(digits, ten_to(fraction.len()));
    let value = if exponent.starts_with('-') {
        value / scale
    } else {
        value * scale
    };
    Ok(if text.starts_with('-') { -value } else { value })
}

fn ten_to(power: usize) -> Int {
    pow(Int::from(10), power)
}

/// The nearest float.
pub fn approximate(value: &Rational) -> f64 {
    const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
    match (value.numer().to_i64(), value.denom().to_u64()) {
        (Some(top), Some(bottom)) if top.unsigned_abs() <= EXACT && bottom <= EXACT => {
            top as f64 / bottom as f64
        }
        _ => BigRational::new_raw(
            value.numer().big().into_owned(),
            value.denom().big().into_owned(),
        )
        .to_f64()
        .unwrap_or(f64::NAN),
    }
}

/// The exact value as a person would write it: a decimal if one is exact, else a fraction.
pub fn readable(value: &Rational) -> String {
    let places = (0..=24).find(|places| ten_to(*places).is_multiple_of(value.denom()));
    let Some(places) = places.filter(|_| !value.denom().is_one()) else {
        return value.to_string();
    };
    let digits = (value.numer().abs() * ten_to(places) / value.denom()).to_string();
    let digits = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!(
        "{}{whole}.{fraction}",
        if value.is_negative() { "-" } else { "" }
    )
}

/// A float to seven significant digits, or to all those before the point.
pub fn rounded(value: f64) -> String {
    const SIGNIFICANT_DIGITS: i32 = 7;
    let whole_digits = if value.is_normal() {
        value.abs().log10().floor() as i32 + 1
    } else {
        1
    };
    let text = format!(
        "{value:.*}",
        (SIGNIFICANT_DIGITS - whole_digits).max(0) as usize
    );
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}
