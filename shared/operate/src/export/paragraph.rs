//! Prose as the lines of a comment, and times as text.

use pumpsynth_control::Language;

const LINE_WIDTH: usize = 96;

/// Paragraphs as lines. One that begins with a dash is an item of a list, and hangs from it.
pub(super) fn wrapped(text: &str) -> Vec<String> {
    text.split('\n').flat_map(wrapped_paragraph).collect()
}

fn wrapped_paragraph(paragraph: &str) -> Vec<String> {
    let indent = if paragraph.starts_with("- ") {
        "  "
    } else {
        ""
    };
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LINE_WIDTH => *line += &format!(" {word}"),
            Some(_) => lines.push(format!("{indent}{word}")),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

/// A text whose lines are already broken.
pub(super) fn lines_of(text: &str) -> Vec<String> {
    text.split('\n').map(String::from).collect()
}

/// Some lines as one text, with a prefix on each.
pub(super) fn commented(lines: &[String], prefix: &str) -> String {
    let line = |line: &String| format!("{prefix}{line}").trim_end().to_owned() + "\n";
    lines.iter().map(line).collect()
}

/// Some lines as the comment that opens a source file, with the space that follows it.
pub(super) fn opening_comment(lines: &[String], language: Language) -> String {
    match language {
        Language::C => format!("/*\n{} */\n\n", commented(lines, " * ")),
        Language::StructuredText => format!("(*\n{}*)\n", commented(lines, "   ")),
        Language::Python => format!("{}\n\n", commented(lines, "# ")),
    }
}

/// Seconds as in `06:30:00`.
pub(super) fn on_clock(seconds: u64) -> String {
    let [hours, minutes] = [seconds / 3600, seconds / 60 % 60];
    format!("{hours:02}:{minutes:02}:{:02}", seconds % 60)
}
