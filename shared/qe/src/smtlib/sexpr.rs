//! S-expressions, read without recursion into one flat list.
//!
//! SMT-LIB parser crates follow the standard's grammar to the letter. Real files do not: they have
//! `get-qe`, `minimize`, and numbers such as `-1`. The syntax under that grammar is only this.

use std::ops::Range;

use super::ScriptError;
use crate::Budget;

const MAX_DEPTH: usize = 50_000;
const MAX_QUOTED_CHARS: usize = 70;

/// Every expression in order of its first byte, so a list is followed by all that it contains.
pub(super) struct Tree<'a> {
    text: &'a str,
    entries: Vec<Entry>,
}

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

pub(super) fn parse<'a>(text: &'a str, budget: &Budget) -> Result<Tree<'a>, ScriptError> {
    let (mut entries, mut open, mut at) = (Vec::<Entry>::new(), Vec::<usize>::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let (rest, here) = (&text[at..], at..at + first.len_utf8());
        budget
            .check()
            .map_err(|stopped| ScriptError::new(stopped.to_string(), &here))?;
        let unclosed = || ScriptError::new(format!("this `{first}` is never closed"), &here);
        let length = match first {
            ';' => rest.find('\n').unwrap_or(rest.len()),
            '|' => rest[1..].find('|').ok_or_else(unclosed)? + 2,
            '"' => string_length(rest).ok_or_else(unclosed)?,
            _ if is_delimiter(first) => here.len(),
            _ => rest.find(is_delimiter).unwrap_or(rest.len()),
        };
        match first {
            ')' => {
                let list = open
                    .pop()
                    .ok_or_else(|| ScriptError::new("this `)` closes nothing", &here))?;
                (entries[list].span.end, entries[list].after) = (here.end, entries.len());
            }
            '(' if open.len() == MAX_DEPTH => {
                return Err(ScriptError::new(
                    format!("nested deeper than the limit of {MAX_DEPTH}"),
                    &here,
                ));
            }
            _ if first == ';' || first.is_whitespace() => {}
            _ => {
                open.extend((first == '(').then_some(entries.len()));
                entries.push(Entry {
                    span: at..at + length,
                    after: entries.len() + 1,
                });
            }
        }
        at += length;
    }
    match open.first() {
        Some(list) => Err(ScriptError::new(
            "this `(` is never closed",
            &entries[*list].span,
        )),
        None => Ok(Tree { text, entries }),
    }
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

impl<'a> Tree<'a> {
    pub(super) fn top_level(&'a self) -> Vec<Sexpr<'a>> {
        self.siblings(0..self.entries.len())
    }

    fn siblings(&'a self, within: Range<usize>) -> Vec<Sexpr<'a>> {
        let indices = std::iter::successors(Some(within.start), |index| {
            Some(self.entries.get(*index)?.after)
        });
        indices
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

    pub(super) fn list(self) -> Option<Vec<Sexpr<'a>>> {
        self.text().starts_with('(').then(|| {
            self.tree
                .siblings(self.index + 1..self.tree.entries[self.index].after)
        })
    }

    /// `x` and `|x|` are the same symbol.
    pub(super) fn symbol(self) -> Option<&'a str> {
        match self.text() {
            quoted if quoted.starts_with('|') => Some(&quoted[1..quoted.len() - 1]),
            other if other.starts_with(|c: char| c.is_ascii_digit() || "(\":#".contains(c)) => None,
            simple => Some(simple),
        }
    }

    /// An error that reads as the start of this expression followed by `complaint`.
    pub(super) fn error(self, complaint: impl std::fmt::Display) -> ScriptError {
        let start: String = self.text().chars().take(4 * MAX_QUOTED_CHARS).collect();
        let mut shown = start.split_whitespace().collect::<Vec<_>>().join(" ");
        if shown.chars().count() > MAX_QUOTED_CHARS || start.len() < self.text().len() {
            shown = shown
                .chars()
                .take(MAX_QUOTED_CHARS)
                .chain("...".chars())
                .collect();
        }
        ScriptError::new(format!("`{shown}` {complaint}"), &self.span())
    }
}
