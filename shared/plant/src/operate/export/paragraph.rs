//! Prose as the lines of a comment.

const LINE_WIDTH: usize = 96;

/// A paragraph as lines.
pub(super) fn wrapped(paragraph: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LINE_WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// A text whose lines are already broken.
pub(super) fn lines_of(text: &str) -> Vec<String> {
    text.split('\n').map(String::from).collect()
}
