//! S-expressions, read without recursion into one flat list.
//!
//! SMT-LIB parser crates follow the standard's grammar to the letter. Real files do not: they have
//! `get-qe`, `minimize`, and numbers such as `-1`. The syntax under that grammar is only this.

use std::ops::Range;

use pumpsynth_exact::Budget;

use crate::smtlib::source::{Located, ScriptError};

/// The most lists that may be open at once.
const MAX_DEPTH: usize = 50_000;
/// The most that an error quotes of an expression.
const MAX_QUOTED_CHARS: usize = 70;
/// The most that an error quotes of a name.
const MAX_QUOTED_NAME_CHARS: usize = 60;

/// Every expression in order of its first byte, so a list is followed by all that it contains.
pub(super) struct Tree<'a> {
    text: &'a str,
    entries: Vec<Entry>,
}

/// Where one expression is, in the text and among the entries.
struct Entry {
    span: Range<usize>,
    /// The position of the first entry that is not inside this one.
    after: usize,
}

/// One expression.
#[derive(Clone, Copy)]
pub(super) struct Sexpr<'a> {
    tree: &'a Tree<'a>,
    index: usize,
}

/// Reads all the expressions of a text.
pub(super) fn parse<'a>(text: &'a str, budget: &Budget) -> Result<Tree<'a>, ScriptError> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut open_lists: Vec<usize> = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let here = at..at + first.len_utf8();
        let error = |message: String| ScriptError::new(message, &here);
        budget
            .check()
            .map_err(|stopped| error(stopped.to_string()))?;
        let Some(length) = token_length(first, &text[at..]) else {
            return Err(error(format!("this `{first}` is never closed")));
        };
        match first {
            ')' => {
                let Some(list) = open_lists.pop() else {
                    return Err(error("this `)` closes nothing".to_owned()));
                };
                entries[list].span.end = here.end;
                entries[list].after = entries.len();
            }
            '(' if open_lists.len() == MAX_DEPTH => {
                return Err(error(format!(
                    "nested deeper than the limit of {MAX_DEPTH}"
                )));
            }
            _ if first == ';' || first.is_whitespace() => {}
            _ => {
                if first == '(' {
                    open_lists.push(entries.len());
                }
                entries.push(Entry {
                    span: at..at + length,
                    after: entries.len() + 1,
                });
            }
        }
        at += length;
    }
    if let Some(outermost) = open_lists.first() {
        let span = &entries[*outermost].span;
        return Err(ScriptError::new("this `(` is never closed", span));
    }
    Ok(Tree { text, entries })
}

/// The bytes of the token, comment or space that a text starts with, where `first` is its first
/// character. `None` if that opens a quotation which is never closed.
fn token_length(first: char, text: &str) -> Option<usize> {
    Some(match first {
        ';' => text.find('\n').unwrap_or(text.len()),
        '|' => text[1..].find('|')? + 2,
        '"' => string_length(text)?,
        _ if is_delimiter(first) => first.len_utf8(),
        _ => text.find(is_delimiter).unwrap_or(text.len()),
    })
}

fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || "();|\"".contains(c)
}

/// Inside a string, a quote is written twice.
fn string_length(text: &str) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with('"') {
        length += text[length + 1..].find('"')? + 2;
    }
    Some(length)
}

/// As much of a name as an error should quote.
pub(super) fn shortened(name: &str) -> String {
    name.chars().take(MAX_QUOTED_NAME_CHARS).collect()
}

impl<'a> Tree<'a> {
    /// The expressions that are in no list.
    pub(super) fn top_level(&'a self) -> Vec<Sexpr<'a>> {
        self.siblings(0..self.entries.len())
    }

    /// The outermost expressions among some entries.
    fn siblings(&'a self, within: Range<usize>) -> Vec<Sexpr<'a>> {
        let next = |index: &usize| self.entries.get(*index).map(|entry| entry.after);
        std::iter::successors(Some(within.start), next)
            .take_while(|index| *index < within.end)
            .map(|index| Sexpr { tree: self, index })
            .collect()
    }
}

impl<'a> Sexpr<'a> {
    pub(super) fn span(self) -> Range<usize> {
        self.tree.entries[self.index].span.clone()
    }

    /// As written.
    pub(super) fn text(self) -> &'a str {
        &self.tree.text[self.span()]
    }

    /// Its items, if it is a list.
    pub(super) fn list(self) -> Option<Vec<Sexpr<'a>>> {
        let inside = self.index + 1..self.tree.entries[self.index].after;
        self.text()
            .starts_with('(')
            .then(|| self.tree.siblings(inside))
    }

    /// `x` and `|x|` are the same symbol.
    pub(super) fn symbol(self) -> Option<&'a str> {
        match self.text() {
            quoted if quoted.starts_with('|') => Some(&quoted[1..quoted.len() - 1]),
            other if other.starts_with(|c: char| c.is_ascii_digit() || "(\":#".contains(c)) => None,
            simple => Some(simple),
        }
    }

    /// Its symbol, where nothing else may stand.
    pub(super) fn name(self) -> Result<&'a str, ScriptError> {
        self.symbol().ok_or_else(|| self.error("is not a name"))
    }

    /// Something that came from this expression.
    pub(super) fn locate<T>(self, value: T) -> Located<T> {
        Located {
            value,
            span: self.span(),
        }
    }

    /// An error that reads as the start of this expression followed by `complaint`.
    pub(super) fn error(self, complaint: impl std::fmt::Display) -> ScriptError {
        // Runs of spaces shrink to one, so more is taken than can be shown.
        let start: String = self.text().chars().take(4 * MAX_QUOTED_CHARS).collect();
        let mut shown = start.split_whitespace().collect::<Vec<_>>().join(" ");
        if shown.chars().count() > MAX_QUOTED_CHARS || start.len() < self.text().len() {
            shown = shown.chars().take(MAX_QUOTED_CHARS).collect();
            shown += "...";
        }
        ScriptError::new(format!("`{shown}` {complaint}"), &self.span())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_comments_and_quotations_do_not_count() {
        let text = "(a ; )\n |b )| \"c\"\")\" (d)) e";
        let tree = parse(text, &Budget::unlimited()).unwrap();
        let [list, last] = tree.top_level()[..] else {
            panic!("there are two expressions");
        };
        let items: Vec<&str> = list.list().unwrap().into_iter().map(Sexpr::text).collect();
        assert_eq!(items, ["a", "|b )|", "\"c\"\")\"", "(d)"]);
        assert_eq!(last.text(), "e");
    }
}
