//! Cutting a stream of bytes into lines, a chunk at a time.

use std::io::Read;

use encoding_rs::Decoder;

use crate::error::{Error, FileLine};

const CHUNK_BYTES: u64 = 1 << 16;
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;

/// The lines of a stream, which may end in CR, LF or both.
pub(super) struct Lines<'a> {
    source: Box<dyn Read + 'a>,
    decoder: Decoder,
    /// Decoded text, of which `used` bytes have been handed out.
    text: String,
    used: usize,
    /// The bytes of text that came before.
    dropped: usize,
    /// How many lines have been handed out.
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
    pub(super) fn next(&mut self, line: &mut FileLine) -> Result<bool, Error> {
        let length = loop {
            match self.next_length() {
                Some(length) => break length,
                None if self.has_ended => return Ok(false),
                None => self.refill()?,
            }
        };
        let start = self.used;
        let end = start + length;
        self.used = match self.text.as_bytes()[end..] {
            [] => end,
            [b'\r', b'\n', ..] => end + 2,
            _ => end + 1,
        };
        self.count += 1;

        line.number = self.count;
        line.span = self.dropped + start..self.dropped + end;
        line.text.clear();
        line.text.push_str(&self.text[start..end]);
        Ok(true)
    }

    /// The bytes in the next line without its ending, if all of it has been decoded.
    fn next_length(&self) -> Option<usize> {
        let unused = &self.text.as_bytes()[self.used..];
        match memchr::memchr2(b'\n', b'\r', unused) {
            // A CR at the end of what is decoded may be half of a CR LF.
            Some(length) if length + 1 < unused.len() || self.has_ended => Some(length),
            None if self.has_ended && !unused.is_empty() => Some(unused.len()),
            _ => None,
        }
    }

    /// Drops the lines that have been handed out, and decodes one more chunk.
    fn refill(&mut self) -> Result<(), Error> {
        self.text.drain(..self.used);
        self.dropped += self.used;
        self.used = 0;
        if self.text.len() > MAX_LINE_BYTES {
            return Err(Error::new(format!(
                "row {} is longer than 1 MiB, so this is no table",
                self.count + 1
            )));
        }

        let mut chunk = Vec::with_capacity(CHUNK_BYTES as usize);
        let mut source = self.source.by_ref().take(CHUNK_BYTES);
        source.read_to_end(&mut chunk).map_err(Error::from_io)?;
        self.has_ended = chunk.is_empty();

        let room = self.decoder.max_utf8_buffer_length(chunk.len());
        self.text.reserve(room.unwrap_or_default());
        // With that much room, the whole chunk is decoded.
        let _ = self
            .decoder
            .decode_to_string(&chunk, &mut self.text, self.has_ended);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::UTF_8;

    use super::*;

    #[test]
    fn an_ending_or_a_character_may_straddle_two_chunks() {
        for padding in CHUNK_BYTES as usize - 4..CHUNK_BYTES as usize + 2 {
            let text = format!("{}³\r\nb\rc\n\nd", "a".repeat(padding));
            let mut lines = Lines::new(Box::new(text.as_bytes()), UTF_8.new_decoder());
            let mut line = FileLine::default();
            let mut found = Vec::new();
            while lines.next(&mut line).unwrap() {
                assert_eq!(text[line.span.clone()], line.text);
                found.push(line.text.replace('a', ""));
            }
            assert_eq!(found, ["³", "b", "c", "", "d"]);
        }
    }
}
