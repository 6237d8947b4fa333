//! A cursor in a cell's text, with which dates and clock times are read.

/// The text that is still to be read.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Scanner<'a> {
        Scanner(text)
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn is_at_letter(&self) -> bool {
        self.0.starts_with(char::is_alphabetic)
    }

    /// Moves on only if `read` succeeds.
    pub(super) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        let found = read(&mut trial)?;
        *self = trial;
        Some(found)
    }

    pub(super) fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let remaining = self.0.trim_start_matches(belongs);
        let taken = &self.0[..self.0.len() - remaining.len()];
        self.0 = remaining;
        taken
    }

    /// Passes over spaces and any of these marks, and returns what it passed.
    pub(super) fn skip(&mut self, marks: &str) -> &'a str {
        // Most calls stop at a digit, so that is tried first.
        self.take_while(|c| {
            !c.is_ascii_digit() && (marks.chars().any(|mark| mark == c) || c.is_whitespace())
        })
    }

    pub(super) fn skip_spaces(&mut self) {
        self.skip("");
    }

    pub(super) fn take_digits(&mut self) -> &'a str {
        let count = self.0.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, remaining) = self.0.split_at(count);
        self.0 = remaining;
        digits
    }

    /// Passes over this mark, and says whether it was there.
    pub(super) fn take(&mut self, mark: char) -> bool {
        let Some(remaining) = self.0.strip_prefix(mark) else {
            return false;
        };
        self.0 = remaining;
        true
    }

    /// The same for a word, in capitals or not.
    pub(super) fn take_word(&mut self, word: &str) -> bool {
        match self.0.split_at_checked(word.len()) {
            Some((start, remaining)) if start.eq_ignore_ascii_case(word) => {
                self.0 = remaining;
                true
            }
            _ => false,
        }
    }
}
