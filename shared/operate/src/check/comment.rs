//! A user's text in a comment of generated code.

const MAX_CHARS: usize = 200;

/// The text as one line of ASCII that can end no comment, in SMT-LIB or in any exported language.
pub(crate) fn escape_for_comment(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars().take(MAX_CHARS) {
        if c.is_ascii_alphanumeric() || " !#%&'()+,-./:;<=>@[]^_~".contains(c) {
            escaped.push(c);
        } else {
            escaped += &format!("<U+{:04X}>", u32::from(c));
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_could_end_a_comment_is_spelled_out() {
        assert_eq!(escape_for_comment("a */\nb"), "a <U+002A>/<U+000A>b");
    }
}
