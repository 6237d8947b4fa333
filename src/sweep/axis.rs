//! A key of a model and the values to try for it.

use std::str::FromStr;

use num_traits::{Signed, Zero};
use pumpsynth_proto::latest::Sweep;
use pumpsynth_qe::{Int, Rational, approximate, parse_number};

use crate::error::Error;
use crate::text::quoted;

const FORMS: &str = "write KEY=A,B,C or KEY=FROM:TO:STEP, as in tank.max=2000:6000:500";

/// A numeric key of a model, and the values that a [`sweep`](crate::sweep()) tries for it.
///
/// It is parsed from what `--set` takes: numbers and ranges with commas between, as in
/// `tank.max=1500,2000:4000:1000`. A range includes its end if a step lands on it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Axis {
    pub(crate) key: String,
    pub(crate) values: Vec<Rational>,
}

impl FromStr for Axis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Axis, Error> {
        let (key, items) = text.split_once('=').ok_or(Error::bad_input(FORMS))?;
        let key = key.trim();
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"._[]".contains(&byte);
        if !key.contains('.') || !key.bytes().all(is_allowed) {
            let key = quoted(key);
            return Err(Error::bad_input(format!(
                "{key} is no numeric key of a model, like tank.max or cost.tariff[1].price"
            )));
        }
        let mut values = Vec::new();
        for item in items.split(',') {
            let room = Sweep::MAX_POINTS as usize - values.len();
            values.extend(values_of(item, room).map_err(Error::bad_input)?);
        }
        let key = key.to_owned();
        Ok(Axis { key, values })
    }
}

/// A number or a range, of at most `room` values.
fn values_of(item: &str, room: usize) -> Result<Vec<Rational>, String> {
    let numbers: Vec<Rational> = item.split(':').map(number).collect::<Result<_, _>>()?;
    let (first, step, steps) = match &numbers[..] {
        [only] => (only, only, Rational::zero()),
        [_, _, step] if step.is_zero() => return Err("a range's step cannot be zero".into()),
        [from, to, step] => (from, step, (to - from) / step),
        _ => {
            return Err(format!(
                "{} is no number and no range; {FORMS}",
                quoted(item)
            ));
        }
    };
    if steps.is_negative() {
        return Err(format!(
            "the steps of {} lead away from its end",
            quoted(item)
        ));
    }
    let count = approximate(&steps.floor()) + 1.0;
    if count > room as f64 {
        return Err(Sweep::too_many(
            count + f64::from(Sweep::MAX_POINTS) - room as f64,
        ));
    }
    Ok(Vec::from_iter(
        (0..count as u64).map(|index| first + step * Int::from(index)),
    ))
}

fn number(text: &str) -> Result<Rational, String> {
    // Such as the second half of "2,000".
    if let [b'0', b'0'..=b'9', b'0'..=b'9'] = text.as_bytes() {
        return Err(format!(
            "commas part the values, so write thousands without one: ,{text}"
        ));
    }
    parse_number(text).map_err(|cause| format!("{} is {cause}; {FORMS}", quoted(text)))
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::readable;

    use super::*;

    fn values(text: &str) -> Result<String, String> {
        let axis =
            Axis::from_str(&format!("tank.max={text}")).map_err(|error| error.to_string())?;
        Ok(Vec::from_iter(axis.values.iter().map(readable)).join(" "))
    }

    #[test]
    fn a_range_is_exact_and_may_fall_or_stop_short() {
        assert_eq!(values("0.1:0.3:0.1").unwrap(), "0.1 0.2 0.3");
        assert_eq!(values("9, 3:1:-1,1/3").unwrap(), "9 3 2 1 1/3");
        assert_eq!(values("1:2:0.4").unwrap(), "1 1.4 1.8");
    }

    #[test]
    fn what_is_doubtful_or_absurd_is_refused() {
        for (text, cause) in [
            ("2,000,4,000", "thousands"),
            ("1:2", "no range"),
            ("1:2:0", "zero"),
            ("2:1:1", "away"),
            ("1,,2", "KEY=A,B,C"),
            ("0:1:1e-9", "1000000001 points"),
            ("1:30000:1,1:30000:1", "60000 points"),
        ] {
            let refusal = values(text).unwrap_err();
            assert!(refusal.contains(cause), "{text}: {refusal}");
        }
    }
}
