//! Turning bytes into lines of text, however an editor or a spreadsheet saved them.

use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::unreadable;
use crate::{Error, Line};

const CHUNK_BYTES: u64 = 1 << 16;
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;

/// The text of a file in UTF-8, UTF-16 or a legacy code page, with every line ending as `\n`.
///
/// The second value names the code page if it had to be guessed. Digits and punctuation are the
/// same in all of them, so a wrong guess can garble only names and comments.
pub fn decode(bytes: &[u8]) -> (String, Option<&'static str>) {
    let (encoding, is_guess) = encoding(bytes, false);
    let (text, ..) = encoding.decode(bytes);
    // Tools that join or resave files leave second byte-order marks and DOS end-of-file marks.
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\u{1a}', '\0']);
    (
        text.replace("\r\n", "\n").replace('\r', "\n"),
        is_guess.then(|| encoding.name()),
    )
}

/// The encoding, and whether it is a guess. If more bytes follow, these may end inside a character.
pub(super) fn encoding(bytes: &[u8], has_more: bool) -> (&'static Encoding, bool) {
    let zeros = |parity: usize| {
        bytes
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
    };
    let is_utf8 = || {
        std::str::from_utf8(bytes)
            .err()
            .is_none_or(|fault| has_more && fault.error_len().is_none())
    };
    let has_cubic_metres = || {
        bytes
            .windows(3)
            .any(|three| three.starts_with(b"m\xb3") && three[2] < b'a')
    };
    match Encoding::for_bom(bytes) {
        Some((marked, _)) => (marked, false),
        None if zeros(1) > bytes.len() / 4 => (UTF_16LE, false),
        None if zeros(0) > bytes.len() / 4 => (UTF_16BE, false),
        None if is_utf8() => (UTF_8, false),
        // A few letters are too little to go by, and another code page would garble the unit.
        None if has_cubic_metres() => (WINDOWS_1252, true),
        None => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, !has_more);
            (detector.guess(None, Utf8Detection::Deny), true)
        }
    }
}

/// The lines of a stream, which may end in CR, LF or both.
pub(super) struct Lines<'a> {
    source: Box<dyn Read + 'a>,
    decoder: Decoder,
    /// Decoded text, of which `used` bytes have been handed out.
    text: String,
    used: usize,
    /// The bytes of text that came before.
    dropped: usize,
    count: usize,
    has_ended: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: Box<dyn Read + 'a>, decoder: Decoder) -> Lines<'a> {
        Lines {
            source,
            decoder,
            text: String::new(),
            used: 0,
            dropped: 0,
            count: 0,
            has_ended: false,
        }
    }

    /// Fills `line`, or returns false at the end.
    pub(super) fn next(&mut self, line: &mut Line) -> Result<bool, Error> {
        loop {
            let rest = &self.text.as_bytes()[self.used..];
            // A CR at the end of what is decoded may be half of a CR LF.
            let end = memchr::memchr2(b'\n', b'\r', rest)
                .filter(|end| end + 1 < rest.len() || self.has_ended);
            let Some(length) = end.or((self.has_ended && !rest.is_empty()).then_some(rest.len()))
            else {
                if self.has_ended {
                    return Ok(false);
                }
                self.refill()?;
                continue;
            };
            let ending = if rest[length..].starts_with(b"\r\n") {
                2
            } else {
                usize::from(length < rest.len())
            };
            self.count += 1;
            line.number = self.count;
            line.span = self.dropped + self.used..self.dropped + self.used + length;
            line.text.clear();
            line.text
                .push_str(&self.text[self.used..self.used + length]);
            self.used += length + ending;
            return Ok(true);
        }
    }

    fn refill(&mut self) -> Result<(), Error> {
        self.text.drain(..self.used);
        self.dropped += std::mem::take(&mut self.used);
        if self.text.len() > MAX_LINE_BYTES {
            return Err(Error::new(format!(
                "row {} is longer than 1 MiB, so this is no table",
                self.count + 1
            )));
        }
        let mut chunk = Vec::with_capacity(CHUNK_BYTES as usize);
        self.source
            .by_ref()
            .take(CHUNK_BYTES)
            .read_to_end(&mut chunk)
            .map_err(unreadable)?;
        self.has_ended = chunk.is_empty();
        self.text.reserve(
            self.decoder
                .max_utf8_buffer_length(chunk.len())
                .unwrap_or_default(),
        );
        // With that much room, the whole chunk is decoded.
        let _ = self
            .decoder
            .decode_to_string(&chunk, &mut self.text, self.has_ended);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_ending_or_a_character_may_straddle_two_chunks() {
        for padding in CHUNK_BYTES as usize - 4..CHUNK_BYTES as usize + 2 {
            let text = format!("{}³\r\nb\rc\n\nd", "a".repeat(padding));
            let mut lines = Lines::new(Box::new(text.as_bytes()), UTF_8.new_decoder());
            let mut line = Line::default();
            let mut found = Vec::new();
            while lines.next(&mut line).unwrap() {
                assert_eq!(text[line.span.clone()], line.text);
                found.push(line.text.replace('a', ""));
            }
            assert_eq!(found, ["³", "b", "c", "", "d"]);
        }
    }
}
