//! Choosing the separator, by trying each on the first rows.

use super::classified::Head;
use crate::cells::number::looks_numeric;
use crate::error::Error;
use crate::options::Options;
use crate::text::Text;
use crate::text::rows::Separator;

/// A comma comes late, because it also occurs inside the cells of the others.
const SEPARATORS: [Separator; 7] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b','),
    Separator::Byte(b'|'),
    Separator::Nothing,
    Separator::Spaces(2),
    Separator::Spaces(1),
];

/// The first separator that makes about as many rows look like data as any other does.
pub(super) fn best_cut(text: &Text<'_>, options: &Options) -> Result<Head, Error> {
    let lines = Head::read(text, Separator::Nothing)?;
    let mut cuts = Vec::new();
    for separator in SEPARATORS {
        if is_worth_trying(separator, &lines, options) {
            cuts.push(Head::read(text, separator)?);
        }
    }
    let most = cuts.iter().map(count_full_rows).max().unwrap_or(0);
    let best = match most {
        0 => cuts.iter().position(cuts_off_any_value),
        _ => cuts.iter().position(|cut| 2 * count_full_rows(cut) >= most),
    };
    Ok(cuts.swap_remove(best.unwrap_or(0)))
}

fn is_worth_trying(separator: Separator, lines: &Head, options: &Options) -> bool {
    let occurs = |byte: u8| {
        let mut texts = lines.rows.iter().map(|line| &line.row.line.text);
        texts.any(|text| text.as_bytes().contains(&byte))
    };
    match separator {
        // Only quotes would tell a comma before decimals from one between cells.
        Separator::COMMA if options.decimal == Some(',') && !occurs(b'"') => false,
        Separator::Byte(byte) => occurs(byte),
        Separator::Spaces(_) => !has_header_with_commas(lines),
        Separator::Nothing => true,
    }
}

/// Whether a line of words like `Date,Hours,Price` has as many commas as the numbers below it. Those
/// commas then stand between cells, whatever spaces the cells have.
fn has_header_with_commas(lines: &Head) -> bool {
    let commas = |text: &str| text.matches(',').count();
    lines.rows.windows(2).any(|pair| {
        let [header, below] = [0, 1].map(|at| pair[at].row.line.text.as_str());
        let is_header = commas(header) >= 2 && !header.contains(", ");
        is_header
            && header.starts_with(char::is_alphabetic)
            && looks_numeric(below)
            && commas(below) == commas(header)
    })
}

fn count_full_rows(cut: &Head) -> usize {
    cut.rows
        .iter()
        .filter(|row| row.is_full(cut.separator))
        .count()
}

fn cuts_off_any_value(cut: &Head) -> bool {
    cut.rows
        .iter()
        .any(|row| row.has_value() && row.row.width() > 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comma_separates_only_where_nothing_else_does() {
        for (text, separator) in [
            ("0;1,5\n1;2,5", Separator::Byte(b';')),
            ("0,5 1,5\n1,5 2,5", Separator::Spaces(1)),
            ("0,1.5\n1,2.5", Separator::COMMA),
            ("1.5\n2.5", Separator::Nothing),
        ] {
            let cut = best_cut(&Text::InMemory(text.into()), &Options::default());
            assert_eq!(cut.unwrap().separator, separator, "{text:?}");
        }
    }
}
