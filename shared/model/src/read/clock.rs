//! Times written as on a clock, such as `06:30`. They count in hours.

use pumpsynth_qe::{Int, Rational};

/// The hours in `06:30`, `30:00:15` or `6:30 PM`.
pub(super) fn parse(text: &str) -> Option<Rational> {
    let text = text.to_lowercase().replace(',', ".").replace(".m.", "m");
    let (digits, half_day_begins) = if let Some(digits) = text.strip_suffix("am") {
        (digits, Some(0))
    } else if let Some(digits) = text.strip_suffix("pm") {
        (digits, Some(12))
    } else {
        (text.as_str(), None)
    };

    let fields = without_zero_fraction(digits.trim()).split(':');
    let fields: Vec<u32> = fields.map(unsigned).collect::<Option<_>>()?;
    let (hours, seconds_past) = match fields[..] {
        [hours, minutes @ ..60] => (hours, minutes * 60),
        [hours, minutes @ ..60, seconds @ ..60] => (hours, minutes * 60 + seconds),
        _ => return None,
    };
    let hours = match half_day_begins {
        None => hours,
        Some(begins) if (1..=12).contains(&hours) => begins + hours % 12,
        Some(_) => return None,
    };
    let seconds = u64::from(hours) * 3600 + u64::from(seconds_past);
    Some(Rational::new(Int::from(seconds), 3600.into()))
}

/// `06:30:00` for `06:30:00.000`.
fn without_zero_fraction(digits: &str) -> &str {
    match digits.split_once('.') {
        Some((whole, fraction)) if fraction.bytes().all(|byte| byte == b'0') => whole,
        _ => digits,
    }
}

fn unsigned(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|_| !digits.starts_with('+'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clock_times_count_in_hours() {
        for (text, hours) in [
            ("06:30", "13/2"),
            ("30:00:36", "3001/100"),
            ("12:15 a.m.", "1/4"),
            ("6:30 PM", "37/2"),
            ("01:00:00,000", "1"),
        ] {
            assert_eq!(parse(text).unwrap().to_string(), hours, "{text}");
        }
    }

    #[test]
    fn other_texts_are_no_clock_times() {
        for text in ["6", "06:60", "13:00 pm", "+6:30", "06:30:00.5"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
