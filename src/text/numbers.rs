//! Numbers, units and formulas.

use num_traits::{One, Signed, Zero};
use pumpsynth_exact::{common_denominator, scaled};
use pumpsynth_optimize::Surd;
use pumpsynth_plant::Model;
use pumpsynth_qe::{Int, Rational, approximate, parse_fraction, readable, rounded};

use super::layout::escaped;

/// A person would not write down a number with more digits than this.
const MOST_DIGITS: usize = 6;
const HOURS_A_YEAR: f64 = 365.25 * 24.0;

/// Whether no number in a formula is too long to write down.
pub(crate) fn is_short(formula: &str) -> bool {
    let mut numbers = formula.split(|letter: char| !letter.is_ascii_digit());
    numbers.all(|digits| digits.len() <= MOST_DIGITS)
}

/// What a cost in each cycle comes to, as in "54600 EUR a year", if the period's length is known.
pub(crate) fn a_year(model: &Model, a_cycle: f64) -> Option<String> {
    let hour = model.units().hour().or_else(|| model.hour_of_day())?;
    let amount = a_cycle * HOURS_A_YEAR / approximate(&(model.period() / hour));
    let amount = rounded(format!("{amount:.2e}").parse().unwrap_or(amount));
    Some(match model.units().currency() {
        Some(currency) => format!("{amount} {} a year", escaped(currency)),
        None => format!("{amount} a year, in the tariff's currency"),
    })
}

/// The exact number as a fraction or a root if that is short, then as a decimal.
pub(super) fn exact_and_decimal(value: &Surd) -> String {
    match value.as_rational() {
        Some(whole) if whole.is_integer() => whole.to_string(),
        _ => {
            let exact = value.to_string().replace("+ -", "- ");
            match is_short(&exact) {
                true => format!("{exact} = {}", value.rounded()),
                false => value.rounded(),
            }
        }
    }
}

/// A measured figure, to five significant digits or to all those before the point.
pub(crate) fn measured(value: f64) -> String {
    if value.abs() < 1e5 {
        rounded(format!("{value:.4e}").parse().unwrap_or(value))
    } else {
        rounded(value.round())
    }
}

/// The level of the water at a volume, to about a thousandth of the tank's height. In a tank with no
/// shape, the volume stands for it.
pub(super) fn level_in_words(model: &Model, volume: f64) -> String {
    let tank = model.tank();
    let [bottom, top] = [&tank.min, &tank.max].map(|limit| level_at(model, approximate(limit)));
    let step = 10_f64.powf((top - bottom).log10().floor() - 2.0);
    rounded((level_at(model, volume) / step).round() * step)
}

/// That level itself.
pub(crate) fn level_at(model: &Model, volume: f64) -> f64 {
    model
        .shape()
        .map_or(volume, |shape| shape.level_near(volume))
}

/// A grid's step, from the fraction that a document or a status holds.
pub(super) fn grid_step(fraction: &str) -> String {
    match parse_fraction(fraction) {
        Ok(step) => readable(&step),
        Err(_) => escaped(fraction),
    }
}

/// Our own words for a quantity, followed by a user's for its unit, if there is one.
pub(crate) fn in_unit(name: &str, unit: Option<&str>) -> String {
    match unit {
        Some(unit) => format!("{name} ({})", escaped(unit)),
        None => name.to_owned(),
    }
}

/// A number followed by its unit, if there is one.
pub(crate) fn with_unit(number: &str, unit: Option<&str>) -> String {
    match unit {
        Some(unit) => format!("{number} {}", escaped(unit)),
        None => number.to_owned(),
    }
}

/// Coefficients of 1, v0 and v0² as a formula.
pub(crate) fn polynomial_in_v0([c0, c1, c2]: &[Rational; 3]) -> String {
    formula(&[(c2, "v0^2"), (c1, "v0"), (c0, "")])
}

/// A sum of coefficients times names, over one denominator: `(10 v0 - 25)/13`. The constant's name
/// is empty.
pub(super) fn formula(terms: &[(&Rational, &str)]) -> String {
    let mut terms = terms.to_vec();
    terms.retain(|(coefficient, _)| !coefficient.is_zero());
    match terms[..] {
        [] => return "0".to_owned(),
        [(constant, "")] => return readable(constant),
        _ => {}
    }

    let denominator = common_denominator(terms.iter().map(|(coefficient, _)| *coefficient));
    let mut sum = String::new();
    for &(coefficient, name) in &terms {
        let factor = scaled(coefficient, &denominator);
        sum += match (sum.is_empty(), factor.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        sum += &product(&factor.abs(), name);
    }

    if denominator.is_one() {
        sum
    } else if terms.len() == 1 {
        format!("{sum}/{denominator}")
    } else {
        format!("({sum})/{denominator}")
    }
}

/// As in `10 v0`, `v0` or `25`.
fn product(factor: &Int, name: &str) -> String {
    if factor.is_one() && !name.is_empty() {
        name.to_owned()
    } else {
        format!("{factor} {name}").trim_end().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_has_one_denominator_and_no_needless_factor() {
        let show = |coefficients: [&str; 3]| {
            polynomial_in_v0(&coefficients.map(|text| parse_fraction(text).unwrap()))
        };
        assert_eq!(show(["-25/13", "10/13", "0"]), "(10 v0 - 25)/13");
        assert_eq!(show(["1/4", "0", "-1/6"]), "(-2 v0^2 + 3)/12");
        assert_eq!(show(["0", "1/3", "0"]), "v0/3");
        assert_eq!(show(["1", "-1", "0"]), "-v0 + 1");
        assert_eq!(show(["1/2", "0", "0"]), "0.5");
        assert_eq!(show(["0", "0", "0"]), "0");
    }

    #[test]
    fn a_figure_keeps_its_whole_digits() {
        assert_eq!(
            [152.594_31, 0.000_123_456_7, 1_234_567.8].map(measured),
            ["152.59", "0.00012346", "1234568"]
        );
    }
}
