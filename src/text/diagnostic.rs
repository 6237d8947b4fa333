//! Errors and warnings that point at a place in a user's file.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use pumpsynth_plant::ModelError;

/// What is wrong in a file. It prints as `FILE:LINE:COLUMN: message`, followed by that line with
/// the place underlined, or as `FILE: message` if no line is at fault.
#[derive(Debug)]
pub(crate) struct Diagnostic {
    file: String,
    message: String,
    line: Option<MarkedLine>,
}

/// The line at fault.
#[derive(Debug)]
struct MarkedLine {
    /// From 1.
    number: usize,
    /// From 1, in characters.
    column: usize,
    text: String,
    /// In bytes of `text`.
    underline: Range<usize>,
}

impl Diagnostic {
    /// For an error in the bytes `span` of a file's text.
    pub(crate) fn at(message: &str, file: &str, text: &str, span: Range<usize>) -> Diagnostic {
        Diagnostic {
            line: Some(MarkedLine::around(text, span)),
            ..Diagnostic::in_whole_file(message, file)
        }
    }

    /// For an error that belongs to no line.
    pub(crate) fn in_whole_file(message: &str, file: &str) -> Diagnostic {
        Diagnostic {
            file: file.to_owned(),
            message: message.to_owned(),
            line: None,
        }
    }

    /// For an error in a file of demand or prices, which brings its own line.
    pub(crate) fn in_data_file(error: &ModelError, file: &str) -> Diagnostic {
        let mut diagnostic = Diagnostic::in_whole_file(&error.message, file);
        if let Some(line) = &error.line {
            let mut marked = MarkedLine::around(&line.text, 0..line.text.len());
            marked.number = line.number;
            diagnostic.line = Some(marked);
        }
        diagnostic
    }
}

impl MarkedLine {
    /// The line on which `span` begins. A span past the end is put right after the last word.
    fn around(text: &str, span: Range<usize>) -> MarkedLine {
        let start = text.floor_char_boundary(span.start.min(text.trim_end().len()));
        let end = span.end.max(start);
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line = text[line_start..].lines().next().unwrap_or_default();
        let in_line = |offset: usize| line.floor_char_boundary(offset.saturating_sub(line_start));
        MarkedLine {
            number: line_of(text, start),
            column: text[line_start..start].chars().count() + 1,
            text: line.to_owned(),
            underline: in_line(start)..in_line(end),
        }
    }

    fn picture(&self) -> String {
        let snippet = Snippet::source(self.text.as_str())
            .line_start(self.number)
            .annotation(AnnotationKind::Primary.span(self.underline.clone()));
        Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = &self.file;
        let message = &self.message;
        let Some(line) = &self.line else {
            return write!(out, "{file}: {message}");
        };
        writeln!(out, "{file}:{}:{}: {message}", line.number, line.column)?;
        out.write_str(&line.picture())
    }
}

/// The number, from 1, of the line that has the byte at `offset`.
pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    let before = &text.as_bytes()[..offset];
    before.iter().filter(|byte| **byte == b'\n').count() + 1
}

/// `FILE:LINE`, for a warning.
pub(crate) fn file_and_line(file: &str, text: &str, offset: usize) -> String {
    format!("{file}:{}", line_of(text, offset))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_counts_characters_and_an_underline_stays_on_its_line() {
        // The second line begins at byte 6, and its `é` takes two bytes.
        let line = MarkedLine::around("a = 1\né = x\nb = 2\n", 11..16);
        assert_eq!(line.number, 2);
        assert_eq!(line.column, 5);
        assert_eq!(line.text, "é = x");
        assert_eq!(line.underline, 5..6);
    }

    #[test]
    fn an_error_at_the_end_of_a_file_points_after_its_last_word() {
        let diagnostic = Diagnostic::at("unclosed", "a.smt2", "(assert\n\n", 9..9);
        assert!(diagnostic.to_string().starts_with("a.smt2:1:8: unclosed\n"));
    }
}
