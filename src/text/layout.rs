//! Tables and users' own words, as they appear on a terminal.

/// A user's text with control and direction characters spelled out, so that it can only be read.
pub fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        let moves_text = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || moves_text {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// A user's name for something, escaped and in quotes.
pub(crate) fn quoted(name: &str) -> String {
    format!("\"{}\"", escaped(name))
}

/// Our own words, to begin a heading.
pub(crate) fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    match letters.next() {
        Some(first) => format!("{}{}", first.to_uppercase(), letters.as_str()),
        None => String::new(),
    }
}

/// As in "1 to 2", or only "1" if both ends show the same.
pub(super) fn from_to([from, to]: [String; 2]) -> String {
    if from == to {
        from
    } else {
        format!("{from} to {to}")
    }
}

/// A row of a table of names and values. With no name, it continues the row above.
pub(super) fn row(name: &str, value: impl Into<String>) -> [String; 2] {
    [name.to_owned(), value.into()]
}

/// Rows with their columns lined up, each after `indent`.
pub(super) fn table(indent: &str, rows: &[impl AsRef<[String]>]) -> String {
    let columns = rows.first().map_or(0, |row| row.as_ref().len());
    let widths = Vec::from_iter((0..columns).map(|column| column_width(rows, column)));
    let mut text = String::new();
    for row in rows {
        let entries = row.as_ref().iter().zip(&widths);
        let padded = Vec::from_iter(entries.map(|(entry, width)| format!("{entry:width$}")));
        text += &format!("{indent}{}\n", padded.join("  ").trim_end());
    }
    text
}

/// A row's last entry does not count, so it may run long without pushing the others' columns out.
fn column_width(rows: &[impl AsRef<[String]>], column: usize) -> usize {
    let goes_on = |row: &&[String]| row[column + 1..].iter().any(|entry| !entry.is_empty());
    let rows = rows.iter().map(AsRef::as_ref).filter(goes_on);
    let widths = rows.map(|row| row[column].chars().count());
    widths.max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_could_drive_a_terminal_is_escaped() {
        assert_eq!(escaped("é\u{1b}[2J\n\u{202e}"), r"é\u{1b}[2J\n\u{202e}");
    }

    #[test]
    fn a_long_last_entry_widens_no_column() {
        let rows = [row("a", "1"), row("bcd", "2"), row("a long remark", "")];
        assert_eq!(table("> ", &rows), "> a    1\n> bcd  2\n> a long remark\n");
    }
}
