//! Turning bytes into text, however an editor or a spreadsheet saved them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a file in UTF-8, UTF-16 or a legacy code page, with every line ending as `\n`.
///
/// The second value names the code page if it had to be guessed. Digits and punctuation are the
/// same in all of them, so a wrong guess can garble only names and comments.
pub fn decode(bytes: &[u8]) -> (String, Option<&'static str>) {
    let (encoding, guessed_name) = detect(bytes, false);
    let (text, ..) = encoding.decode(bytes);
    // Tools that join or resave files leave second byte-order marks and DOS end-of-file marks.
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\u{1a}', '\0']);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    (text, guessed_name)
}

/// The encoding that some bytes seem to be in, with its name if it had to be guessed. If more bytes
/// follow, these may end inside a character.
pub(crate) fn detect(bytes: &[u8], has_more: bool) -> (&'static Encoding, Option<&'static str>) {
    if let Some(encoding) = unicode_encoding(bytes, has_more) {
        return (encoding, None);
    }
    let guess = guess_code_page(bytes, has_more);
    (guess, Some(guess.name()))
}

fn unicode_encoding(bytes: &[u8], has_more: bool) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return Some(marked);
    }
    // In UTF-16, every digit and Latin letter has a zero as its high byte.
    let has_zeros_from = |first: usize| {
        let every_other = bytes.iter().skip(first).step_by(2);
        every_other.filter(|byte| **byte == 0).count() > bytes.len() / 4
    };
    if has_zeros_from(1) {
        return Some(UTF_16LE);
    }
    if has_zeros_from(0) {
        return Some(UTF_16BE);
    }
    let is_utf8 = match std::str::from_utf8(bytes) {
        Ok(_) => true,
        Err(fault) => has_more && fault.error_len().is_none(),
    };
    is_utf8.then_some(UTF_8)
}

fn guess_code_page(bytes: &[u8], has_more: bool) -> &'static Encoding {
    // A few letters are too little to go by, and another code page would garble the unit `m³`.
    let is_cubic_metres = |three: &[u8]| three.starts_with(b"m\xb3") && three[2] < b'a';
    if bytes.windows(3).any(is_cubic_metres) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, !has_more);
    detector.guess(None, Utf8Detection::Deny)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_code_page_is_a_guess() {
        assert_eq!(decode(b"1\0\r\0\n\0"), ("1\n".into(), None));
        assert_eq!(decode(b"m\xb3/h"), ("m³/h".into(), Some("windows-1252")));
    }

    #[test]
    fn the_start_of_a_file_may_end_inside_a_character() {
        let start = &"flow in m³".as_bytes()[..10];
        assert_eq!(unicode_encoding(start, true), Some(UTF_8));
        assert_eq!(unicode_encoding(start, false), None);
    }
}
