//! Cells, lists and numbers as they appear in messages.

const MAX_QUOTED_CHARS: usize = 60;
const MAX_LISTED: usize = 12;

/// A cell's text in quotes, cut short if it is long.
pub(crate) fn quoted(cell: &str) -> String {
    let start: String = cell.chars().take(MAX_QUOTED_CHARS).collect();
    format!("{start:?}")
}

/// Names for a message, as in `"a", "b" and "c"`.
pub(crate) fn listed(names: &[impl AsRef<str>]) -> String {
    let mut names: Vec<String> = names.iter().map(|name| quoted(name.as_ref())).collect();
    // "1 more" would be no shorter than the name itself.
    if names.len() > MAX_LISTED + 1 {
        let others = names.len() - MAX_LISTED;
        names.truncate(MAX_LISTED);
        names.push(format!("{others} more"));
    }
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// As in "1 row" or "2 rows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// To three digits, for people.
pub(crate) fn roughly(number: f64) -> String {
    let rounded: f64 = format!("{number:.2e}").parse().unwrap_or(number);
    rounded.to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_cut_short_only_if_that_saves_two_names() {
        assert_eq!(listed(&["a"]), r#""a""#);
        assert_eq!(listed(&["a", "b", "c"]), r#""a", "b" and "c""#);
        assert!(listed(&["a"; 13]).ends_with(r#""a" and "a""#));
        assert!(listed(&["a"; 14]).ends_with(r#""a" and 2 more"#));
    }
}
