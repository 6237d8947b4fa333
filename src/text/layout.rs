//! Numbers, formulas, tables and users' own words, as they appear on a terminal.

use num_traits::{One, Signed, Zero};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational, readable};

/// The text with control and direction characters spelled out, so it can only be read.
pub(crate) fn inert(text: &str) -> String {
    let acts =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| {
            if acts(c) {
                c.escape_default().to_string()
            } else {
                c.to_string()
            }
        })
        .collect()
}

/// Our own words, to begin a heading.
pub(crate) fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// The exact number as a fraction or a root, then as a decimal.
pub(crate) fn both(value: &Surd) -> String {
    match value.as_rational() {
        Some(whole) if whole.is_integer() => whole.to_string(),
        _ => format!(
            "{} = {}",
            value.to_string().replace("+ -", "- "),
            value.rounded()
        ),
    }
}

/// A sum of coefficients times names, over one denominator: `(10 v0 - 25)/13`.
pub(super) fn formula(terms: &[(&Rational, &str)]) -> String {
    let terms: Vec<_> = terms
        .iter()
        .filter(|(coefficient, _)| !coefficient.is_zero())
        .collect();
    if let [(constant, "")] = terms[..] {
        return readable(constant);
    }
    let denominator = terms.iter().fold(Int::one(), |common, (coefficient, _)| {
        (*coefficient * &common).denom() * &common
    });
    let mut sum = String::new();
    for (coefficient, name) in &terms {
        let factor = (*coefficient * &denominator).to_integer();
        sum += [["", "-"], [" + ", " - "]][usize::from(!sum.is_empty())]
            [usize::from(factor.is_negative())];
        sum += &match *name {
            name if !name.is_empty() && factor.abs().is_one() => name.to_owned(),
            name => format!("{} {name}", factor.abs()).trim_end().to_owned(),
        };
    }
    match terms.len() {
        0 => "0".to_owned(),
        _ if denominator.is_one() => sum,
        1 => format!("{sum}/{denominator}"),
        _ => format!("({sum})/{denominator}"),
    }
}

/// Coefficients of 1, v0 and v0² as a formula.
pub(crate) fn in_start([c0, c1, c2]: &[Rational; 3]) -> String {
    formula(&[(c2, "v0^2"), (c1, "v0"), (c0, "")])
}

/// Rows with their columns lined up, each after `indent`.
pub(super) fn table<const N: usize>(indent: &str, rows: &[[String; N]]) -> String {
    // A row's last cell may run long without pushing the others' columns out.
    let width = |column: usize| {
        rows.iter()
            .filter(|row| row[column + 1..].iter().any(|cell| !cell.is_empty()))
            .map(|row| row[column].chars().count())
            .max()
    };
    let widths: [usize; N] = std::array::from_fn(|column| width(column).unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells: Vec<String> = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}"))
            .collect();
        format!("{indent}{}\n", cells.join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}
