//! A number to 18 digits, which is quick enough to read in each of millions of rows.

/// `digits` times ten to the `exponent`, and a little more in size if further digits were cut off.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub(crate) digits: i64,
    pub(crate) exponent: i32,
    pub(crate) is_cut: bool,
}

impl Decimal {
    /// The nearest float, or nearly.
    pub(crate) fn to_float(self) -> f64 {
        self.digits as f64 * 10_f64.powi(self.exponent.clamp(-300, 280))
    }

    /// Reads a number with a point before its decimals and nothing between its thousands.
    pub(super) fn parse(text: &str) -> Option<Decimal> {
        /// From here on there is no room for another digit.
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
                    let exponent: i16 = unsigned[at + 1..].parse().ok()?;
                    number.exponent += i32::from(exponent);
                    break;
                }
                _ => return None,
            }
            has_digit |= byte.is_ascii_digit();
        }
        if text.starts_with('-') {
            number.digits = -number.digits;
        }
        has_digit.then_some(number)
    }

    /// The nearest whole number to this times `numerator / denominator`, unless it is huge.
    pub(crate) fn scaled(self, numerator: i128, mut denominator: i128) -> Option<i64> {
        const HUGE: i128 = 10_i128.pow(17);
        let power = 10_i128.checked_pow(self.exponent.unsigned_abs());
        let mut numerator = numerator.checked_mul(self.digits.into())?;
        if self.exponent >= 0 {
            numerator = numerator.checked_mul(power?)?;
        } else {
            // If this overflows, the number is tiny, and rounds to zero.
            let product = power.and_then(|power| denominator.checked_mul(power));
            denominator = product.unwrap_or(i128::MAX);
        }
        let nearest = numerator
            .checked_add(denominator / 2)?
            .div_euclid(denominator);
        (nearest.abs() < HUGE).then_some(nearest as i64)
    }

    /// Whether its size is less than ten to this power.
    pub(crate) fn is_below_ten_to(self, power: i32) -> bool {
        let log = self.digits.unsigned_abs().checked_ilog10();
        log.is_none_or(|log| log as i32 + self.exponent < power)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_beyond_the_eighteenth_are_cut_off() {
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

    #[test]
    fn scaling_rounds_to_the_nearest_and_refuses_what_is_huge() {
        let sixtieths = |text| Decimal::parse(text).unwrap().scaled(60, 1);
        assert_eq!(sixtieths("0.3333"), Some(20));
        assert_eq!(sixtieths("-1.5e1"), Some(-900));
        assert_eq!(sixtieths("1e-50"), Some(0));
        assert_eq!(sixtieths("1e16"), None);
    }
}
